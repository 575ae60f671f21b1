// Installs what only the linters and tests need.
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { chromium } from "@playwright/test";
import { announce, aptInstall, ask, fail, run, step } from "./steps.ts";

/** Debian's. Not the script in /usr/bin, which stays as its parent: a test that kills it needs it to lead its group. */
const HEADLESS_SHELL: string = "/usr/lib/chromium/chromium-headless-shell";

export function onPath(program: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);
}

/** `CHROMIUM` if it is set, else the system's, else Playwright's own. */
export function findChromium(): string | undefined {
  const installed = [onPath("chromium"), onPath("google-chrome"), chromium.executablePath()];
  return process.env.CHROMIUM ?? installed.find((path) => path !== undefined && existsSync(path));
}

/** Chromium without windows or tabs, which takes less CPU time. The tests do without it, and `CHROMIUM` overrules it. */
export function findHeadlessShell(): string | undefined {
  return process.env.CHROMIUM === undefined && existsSync(HEADLESS_SHELL) ? HEADLESS_SHELL : undefined;
}

/** `FIREFOX` if it is set, else the system's. */
export function findFirefox(): string | undefined {
  return process.env.FIREFOX ?? onPath("firefox-esr") ?? onPath("firefox");
}

export function installTestTools(): void {
  for (const [command, component] of [
    ["fmt", "rustfmt"],
    ["clippy", "clippy"],
  ] as const) {
    if (ask(["cargo", command, "--version"]) === undefined) {
      step(`Installing ${component}`, ["rustup", "component", "add", component]);
    }
  }
  if (!onPath("espeak-ng") && !aptInstall(["espeak-ng"])) {
    fail("Could not install espeak-ng, which speaks into the tests' microphone. Install it, then try again.");
  }
  if (!(onPath("pulseaudio") && onPath("pactl")) && !aptInstall(["pulseaudio", "pulseaudio-utils"])) {
    fail("Could not install PulseAudio, which gives Firefox a microphone. Install it, then try again.");
  }
  if (!findFirefox() && !aptInstall(["firefox-esr"])) {
    fail("Could not install Firefox. Install it, or set FIREFOX to its path, then try again.");
  }
  // Ubuntu's apt has only a stub for Chromium, so look again rather than trust its answer.
  if (!findChromium()) aptInstall(["chromium", "fonts-noto-core"]);
  if (existsSync(dirname(HEADLESS_SHELL)) && !existsSync(HEADLESS_SHELL)) aptInstall(["chromium-headless-shell"]);
  if (!findChromium()) {
    announce("Installing Chromium with Playwright");
    run(["playwright", "install", "chromium"]);
  }
  if (!findChromium()) fail("Could not install Chromium. Install it, or set CHROMIUM to its path, then try again.");
}
