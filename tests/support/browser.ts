// Chromium with a file of speech for a microphone, and the steps that many tests share.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { BrowserContext, BrowserType } from "@playwright/test";
import { findChromium, findHeadlessShell } from "../../scripts/test-tools.ts";
import { test as base, expect } from "./fixtures.ts";
import { Line } from "./line.ts";
import { makeSpeech } from "./sound.ts";
import { readWav } from "./wav.ts";

export { inspect } from "./inspect.ts";
export { expect };

export const test = base.extend({
  speech: [
    async ({ playwright: _ }, use) => {
      const folder = mkdtempSync(join(tmpdir(), "sayso-speech-"));
      await use(makeSpeech(join(folder, "speech.wav")));
      rmSync(folder, { recursive: true });
    },
    { scope: "worker" },
  ],

  /**
   * With `lifelike`, this is the whole browser with all that it does about an open microphone: it heeds the permission,
   * pulses a sign on the tab and moves the level meter. That is most of a recording page's CPU time.
   */
  launchOptions: [
    async ({ playwright, speech, lifelike }, use, { project }) => {
      const microphone = ["--use-fake-device-for-media-stream", `--use-file-for-fake-audio-capture=${speech.path}`];
      if (!lifelike) microphone.push("--use-fake-ui-for-media-stream");
      const shell = lifelike ? undefined : findHeadlessShell();
      const windows = shell ? [] : [await withoutAddressBar(playwright.chromium, project.outputDir)];
      await use({ executablePath: shell ?? findChromium(), args: [...microphone, ...windows] });
    },
    { scope: "worker" },
  ],

  permissions: ["microphone", "clipboard-read", "clipboard-write"],

  context: async ({ context, lifelike }, use) => {
    if (!lifelike) await emptyMeter(context);
    await use(context);
  },

  /** Fails the test on a script error, a breach of the page's policy or a request to another site. */
  page: async ({ page }, use) => {
    const faults = watchForFaults(page);
    await use(page);
    expect(faults).toEqual([]);
  },

  /** Opens a `Line` to a program. */
  connect: async ({ playwright: _ }, use) => {
    const lines = [];
    await use((program) => lines[lines.push(new Line()) - 1].open(program));
    for (const line of lines) line.close();
  },
});

/**
 * Even headless, each window loads two pages for its address bar's suggestions, which takes a second of CPU time, and
 * starts a spare renderer.
 * Chromium heeds only the last `--disable-features`, so this one repeats Playwright's own, read from a launch.
 */
async function withoutAddressBar(chromium: BrowserType, outputDir: string): Promise<string> {
  // The workers of one run share this folder, which each run starts empty.
  const known = join(outputDir, "disabled-features.txt");
  if (existsSync(known)) return readFileSync(known, "utf8");
  const server = await chromium.launchServer({ executablePath: findChromium(), host: "127.0.0.1" });
  const own = server.process().spawnargs.findLast((given) => given.startsWith("--disable-features="));
  await server.close();
  const flag = `${own ?? "--disable-features="},WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess`;
  mkdirSync(outputDir, { recursive: true });
  writeFileSync(`${known}.${process.pid}`, flag);
  renameSync(`${known}.${process.pid}`, known);
  return flag;
}

/**
 * Leaves the level meter empty, so that a page whose microphone is open has nothing to draw.
 * With reduced motion the page's own styles stand, so that a test of that still sees them.
 */
export async function emptyMeter(context: BrowserContext): Promise<void> {
  await context.addInitScript(() => {
    const sheet = new CSSStyleSheet({ media: "(prefers-reduced-motion: no-preference)" });
    sheet.replaceSync("#level { display: none !important }");
    document.adoptedStyleSheets.push(sheet);
  });
}

export function watchForFaults(page, faults = []) {
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
  page.on("request", (request) => /^https?:\/\/(?!127\.0\.0\.1:)/.test(request.url()) && faults.push(request.url()));
  return faults;
}

export const button = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" });
export const heading = (page, name) => page.getByRole("heading", { name, level: 1 });
export const link = (page, name) => page.getByRole("link", { name });

export function signInAs(context, person) {
  const [name, value] = person.headers.cookie.split("=");
  return context.addCookies([{ name, value, domain: "127.0.0.1", path: "/", secure: true, httpOnly: true }]);
}

/** `via` is a `Line`, if the browser is not to reach the program directly. */
export async function openAs(page, person, path, via = person) {
  await signInAs(page.context(), person);
  await page.goto(via.url + path);
}

/** Playwright would otherwise look at every frame, and so keep the page making sixty a second. */
const POLLED = { polling: 50 };

/** Waits until the page's own timer shows `seconds`. */
export function speakFor(page, seconds = 1) {
  const hasReached = (wanted) => Number(document.getElementById("timer").textContent.replace(":", "")) >= wanted;
  return page.waitForFunction(hasReached, seconds, POLLED);
}

/** `during` runs once the take has begun. */
export async function record(page, seconds = 1, during = () => {}) {
  const recorder = page.locator("#recorder");
  await page.locator("#main").click();
  await expect(recorder).toHaveAttribute("data-phase", "recording");
  await during();
  await speakFor(page, seconds);
  await page.locator("#main").click();
  // The announcement is emptied as a take starts, and made once it is stored.
  await page.waitForFunction(() => document.getElementById("announcement").textContent !== "", undefined, POLLED);
}

/**
 * The person's recordings, once the page says that all are sent. Only the page that sent them says so: before a
 * reload or a link, keep the page that is being left from sending.
 */
export async function stored(page, program, person) {
  await expect(page.getByText("All your recordings have been sent.")).toBeVisible();
  return program.owner.all(`/recordings?speaker_id=${person.speaker}`);
}

export async function audioOf(program, { id }) {
  return readWav((await program.owner.get(`/recordings/${id}/audio`)).bytes);
}

export async function downloadFrom(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return readFileSync(await download.path());
}

/** Each file's name and bytes. The console's ZIPs are not compressed, so the directory says where those are. */
export function unzip(zip: Buffer): [string, Buffer][] {
  const files: [string, Buffer][] = [];
  for (let at = zip.readUInt32LE(zip.length - 6); zip.readUInt32LE(at) === 0x02014b50; ) {
    const [size, header] = [zip.readUInt32LE(at + 20), zip.readUInt32LE(at + 42)];
    const nameLength = zip.readUInt16LE(at + 28);
    const start = header + 30 + nameLength + zip.readUInt16LE(header + 28);
    files.push([zip.toString("utf8", at + 46, at + 46 + nameLength), zip.subarray(start, start + size)]);
    at += 46 + nameLength + zip.readUInt16LE(at + 30);
  }
  return files;
}

/** Waits until the service worker has this page, and the page's script in particular. */
export async function keptOffline(page) {
  const isKept = async () =>
    (await (await caches.match(location.pathname))?.text())?.includes(
      document.querySelector("script[src]").getAttribute("src"),
    );
  await expect.poll(() => page.evaluate(isKept)).toBe(true);
}

export async function sign(page, name = "Typed Name") {
  await page.getByLabel("Your full name").fill(name);
  await button(page, "I agree").click();
}
