// Chromium with a file of speech for a microphone, and the steps that many tests share.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { findChromium } from "../../scripts/test-tools.ts";
import { test as base, expect } from "./fixtures.ts";
import { readWav } from "./wav.ts";

export { expect };

export const test = base.extend({
  speech: [
    async ({ playwright: _ }, use) => {
      const folder = mkdtempSync(join(tmpdir(), "sayso-speech-"));
      const path = join(folder, "speech.wav");
      execFileSync("espeak-ng", ["-a", "50", "-w", path, "Good morning and how are you today my friend by the water"]);
      await use({ path, ...readWav(readFileSync(path)) });
      rmSync(folder, { recursive: true });
    },
    { scope: "worker" },
  ],

  launchOptions: [
    async ({ speech }, use) => {
      const microphone = ["--use-fake-device-for-media-stream", `--use-file-for-fake-audio-capture=${speech.path}`];
      await use({ executablePath: findChromium(), args: microphone });
    },
    { scope: "worker" },
  ],

  permissions: ["microphone", "clipboard-read", "clipboard-write"],

  /** Fails the test on a script error, a breach of the page's policy or a request to another site. */
  page: async ({ page }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
    page.on("request", (request) => /^https?:\/\/(?!127\.0\.0\.1:)/.test(request.url()) && faults.push(request.url()));
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const button = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" });
export const heading = (page, name) => page.getByRole("heading", { name, level: 1 });

export async function openAs(page, person, path) {
  const [name, value] = person.headers.cookie.split("=");
  await page.context().addCookies([{ name, value, domain: "127.0.0.1", path: "/", secure: true, httpOnly: true }]);
  await page.goto(person.url + path);
}

/** Records until the page's own timer shows `seconds`. */
export async function record(page, seconds = 1) {
  await button(page, /^Record/).click();
  await expect(page.locator("#timer")).toHaveText(new RegExp(`0:(0[${seconds}-9]|[1-5]\\d)`));
  await button(page, /^Stop/).click();
  await expect(page.locator("#main-name")).toHaveText(/^Record/);
}

export async function sign(page, name = "Typed Name") {
  await page.getByLabel("Your full name").fill(name);
  await button(page, "I agree").click();
}

/** Checks the page as it stands, at the narrowest width. With SCREENSHOTS set to a folder, also pictures it. */
export async function inspect(page, name) {
  const size = page.viewportSize();
  await page.setViewportSize({ width: 320, height: 640 });
  expect((await new AxeBuilder({ page }).analyze()).violations, name).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBeLessThanOrEqual(320);
  const pictures = process.env.SCREENSHOTS ? { phone: [390, 780], desktop: [1200, 760] } : {};
  for (const [device, [width, height]] of Object.entries(pictures)) {
    await page.setViewportSize({ width, height });
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${device}.png`), fullPage: true });
  }
  await page.setViewportSize(size);
}
