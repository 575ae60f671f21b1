// Sixty takes through every kind of trouble. SEED chooses another run.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { BrowserContext, Page } from "@playwright/test";
import {
  audioOf,
  button,
  emptyMeter,
  expect,
  keptOffline,
  record,
  signInAs,
  speakFor,
  test,
  watchForFaults,
} from "../support/browser.ts";
import { Person, sha256 } from "../support/client.ts";
import { SMALLEST, taskset } from "../support/content.ts";
import { isUpload } from "../support/line.ts";
import { seeded } from "../support/random.ts";
import { fidelity } from "../support/sound.ts";

const SEED = Number(process.env.SEED ?? 1);
const TAKES = 60;
const UPLOAD_FAULTS = ["drop", "lose-reply", 500];
/** Each comes three times, at a take that the seed chooses. */
const EVENTS = ["outage", "reload", "kill", "reload in mid-take", "kill in mid-take"];

/** Tells the test of each file that the page seals, before any storage or network can touch it. */
function reportFiles() {
  const digest = crypto.subtle.digest.bind(crypto.subtle);
  crypto.subtle.digest = async (algorithm, bytes) => {
    const hash = await digest(algorithm, bytes);
    window.lastSealed = [...new Uint8Array(hash)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    return hash;
  };
}

test(`every take that the page called saved arrives once, whole, on its task (seed ${SEED})`, async ({
  playwright,
  launchOptions,
  serve,
  connect,
  speech,
}) => {
  test.setTimeout(600_000);
  const program = await serve({ ...SMALLEST, ...taskset("basic", 80) });
  const [person, line] = [await Person.ready(program), await connect(program)];
  const profile = mkdtempSync(join(tmpdir(), "sayso-profile-"));
  const [saved, cutShort, faults] = [[], [], []];
  let context: BrowserContext;
  let page: Page;

  async function launch() {
    context = await playwright.chromium.launchPersistentContext(profile, {
      ...launchOptions,
      permissions: ["microphone"],
    });
    // Chromium writes cookies to disk only now and then.
    await signInAs(context, person);
    await context.addInitScript(reportFiles);
    await emptyMeter(context);
    page = await context.newPage();
    watchForFaults(page, faults);
    await page.goto(`${line.url}/en/record/`);
  }

  /** The browser that this test started leads a process group. */
  async function kill() {
    const { processInfo } = await (await context.browser().newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
    const closed = context.waitForEvent("close");
    process.kill(-processInfo.find(({ type }) => type === "browser").id, "SIGKILL");
    await closed;
    await launch();
  }

  const [forEvents, forUploads] = [seeded(SEED), seeded(-SEED)];
  const plan = Array.from({ length: TAKES }, (_, at) => [
    forEvents(),
    at < 3 * EVENTS.length ? EVENTS[at % EVENTS.length] : "",
  ]);
  let outageLeft = 0;
  line.fault = (request) =>
    outageLeft > 0 ? "drop" : isUpload(request) ? UPLOAD_FAULTS[Math.floor(forUploads() * 7)] : undefined;

  try {
    await launch();
    await keptOffline(page);
    await expect(button(page, "Record")).toBeVisible();
    for (const [, event] of plan.sort((a, b) => a[0] - b[0])) {
      const prompt = () => page.locator("#prompt").filter({ visible: true });
      const text = await prompt().innerText();
      outageLeft = event === "outage" ? 6 : outageLeft - 1;
      if (event.endsWith("mid-take")) {
        await button(page, /^Record/).click();
        await speakFor(page, 2);
        await (event.startsWith("kill") ? kill() : page.reload());
        await expect(prompt()).toHaveText(text);
        await expect(button(page, "Record again")).toBeVisible();
        cutShort.push(text);
      }
      await record(page);
      await expect(page.locator("#announcement")).toContainText("Saved.");
      saved.push({ text, sha256: await page.evaluate(() => window.lastSealed) });
      if (event === "reload") await page.reload();
      if (event === "kill") await kill();
      await expect(prompt()).toHaveText(`basic ${saved.length + 1}`);
    }
    line.fault = () => undefined;
    await expect
      .poll(async () => (await person.ok("/me")).recordings, { timeout: 90_000 })
      .toBe(TAKES + cutShort.length);
    await expect(page.locator("#unsent-details")).toBeHidden({ timeout: 90_000 });
  } finally {
    await context.close();
    rmSync(profile, { recursive: true, force: true });
  }

  expect(faults).toEqual([]);
  expect(new Set(line.uploads.map(({ fault }) => fault))).toEqual(new Set([...UPLOAD_FAULTS, undefined]));
  expect(line.uploads.filter(({ status }) => status === 200).length).toBeGreaterThan(0);
  const [recordings, arrived] = [await program.owner.all("/recordings"), []];
  for (const recording of recordings) {
    const { bytes } = await program.owner.get(`/recordings/${recording.id}/audio`);
    if (recording.capture.ending === "stopped") arrived.push({ text: recording.text, sha256: sha256(bytes) });
    expect(recording.superseded, recording.text).toBe(recording.capture.ending !== "stopped");
    expect(fidelity(await audioOf(program, recording), speech), recording.text).toBe(Infinity);
  }
  const inOrder = (takes) => takes.toSorted((a, b) => a.text.localeCompare(b.text));
  expect(inOrder(arrived)).toEqual(inOrder(saved));
  const rescued = recordings.filter(({ superseded }) => superseded);
  expect(rescued.map(({ text }) => text).sort()).toEqual(cutShort.sort());
  expect(Math.min(...rescued.map(({ duration_ms }) => duration_ms))).toBeGreaterThan(1000);
  expect(program.objects("audio/")).toHaveLength(recordings.length);
});
