// Firefox, hearing the speech through a sound server of its own: without one, it runs no AudioContext.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "@playwright/test";
import puppeteer, { type Browser } from "puppeteer-core";
import { findFirefox } from "../../scripts/test-tools.ts";

/** Long enough for any test. */
const ROUNDS = 30;

export async function withFirefox(speech, use) {
  const folder = mkdtempSync(join(tmpdir(), "sayso-firefox-"));
  const env = {
    ...process.env,
    HOME: folder,
    XDG_RUNTIME_DIR: folder,
    XDG_CONFIG_HOME: folder,
    PULSE_SERVER: `unix:${folder}/socket`,
  };
  const format = [`--rate=${speech.rate}`, "--channels=1", "--format=s16le"];
  const modules = [
    `module-native-protocol-unix socket=${folder}/socket auth-anonymous=1`,
    "module-null-sink sink_name=speakers norewinds=1",
    `module-null-sink sink_name=room rate=${speech.rate} channels=1 format=s16le norewinds=1`,
    "module-remap-source master=room.monitor source_name=microphone",
  ];
  const flags = [
    "-n",
    "--exit-idle-time=60",
    "--use-pid-file=no",
    "--disable-shm",
    ...modules.map((module) => `--load=${module}`),
  ];
  const children = [spawn("pulseaudio", flags, { env, stdio: "ignore" })];
  let browser: Browser;
  try {
    const choose = (...what) => promisify(execFile)("pactl", what, { env });
    await expect(() => choose("set-default-source", "microphone")).toPass({ timeout: 30_000 });
    await choose("set-default-sink", "speakers");
    const rounds = join(folder, "speech.raw");
    writeFileSync(rounds, Buffer.concat(Array(ROUNDS).fill(Buffer.from(speech.samples.buffer))));
    children.unshift(spawn("pacat", ["--device=room", ...format, rounds], { env, stdio: "ignore" }));
    const extraPrefsFirefox = { "media.navigator.permission.disabled": true };
    browser = await puppeteer.launch({
      browser: "firefox",
      executablePath: findFirefox(),
      env,
      extraPrefsFirefox,
      timeout: 90_000,
    });
    await use(await browser.newPage());
  } finally {
    await browser?.close();
    for (const child of children) if (child.kill()) await once(child, "exit");
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Waits for an element to be shown with these words in it. */
export function shows(page, selector, words = "") {
  const isShown = (selector, words) => {
    const found = document.querySelector(selector);
    return found?.checkVisibility() && found.textContent.includes(words);
  };
  return page.waitForFunction(isShown, { polling: 50 }, selector, words);
}

export async function recordInFirefox(page, seconds = 1) {
  await page.click("#main");
  await page.waitForFunction(
    (wanted) => Number(document.getElementById("timer").textContent.replace(":", "")) >= wanted,
    { polling: 50 },
    seconds,
  );
  await page.click("#main");
  await shows(page, "#announcement", "Saved.");
}
