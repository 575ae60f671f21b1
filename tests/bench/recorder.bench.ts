// `npm run bench:recorder`: how true takes are, and how soon the next prompt comes. With TAKES set to a folder, it
// saves the takes and the speech there, for another tool to judge.
import { cpSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { expect, openAs, record, stored, test } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { SMALLEST, taskset } from "../support/content.ts";
import { recordInFirefox, shows, withFirefox } from "../support/firefox.ts";
import { failUploads } from "../support/line.ts";
import { fidelity } from "../support/sound.ts";
import { readWav } from "../support/wav.ts";

const TAKES = 20;
const PROGRAM = { ...SMALLEST, ...taskset("basic", 6000) };

/** Keeps every core spinning while `work` runs. */
async function under(load, work) {
  const spin = "for (const until = Date.now() + 600_000; Date.now() < until; );";
  const threads = Array.from(
    { length: load === "busy" ? availableParallelism() : 0 },
    () => new Worker(spin, { eval: true }),
  );
  try {
    await work();
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}

/** From the arrival of the tail's last block to the frame after the one that shows the next prompt. */
function timeNextPrompt() {
  window.delays = [];
  let lastBlockAt = 0;
  const { copyTo } = AudioData.prototype;
  AudioData.prototype.copyTo = function (...what) {
    lastBlockAt = performance.now();
    return copyTo.apply(this, what);
  };
  new MutationObserver(() => {
    const from = lastBlockAt;
    requestAnimationFrame(() => setTimeout(() => window.delays.push(performance.now() - from)));
  }).observe(document.getElementById("prompt"), { childList: true });
}

function summary(values) {
  const sorted = values.toSorted((a, b) => a - b).map((value) => value.toFixed(1));
  return `least ${sorted[0]}, median ${sorted[sorted.length >> 1]}, most ${sorted.at(-1)}`;
}

async function reportFidelity(program, speech, { title }) {
  const [recordings, scores] = [await program.owner.all("/recordings"), []];
  for (const { id } of recordings) {
    const { bytes } = await program.owner.get(`/recordings/${id}/audio`);
    scores.push(fidelity(readWav(bytes), speech));
    if (process.env.TAKES)
      writeFileSync(join(process.env.TAKES, `${title.replace(/\W+/g, "-")}-${scores.length}.wav`), bytes);
  }
  if (process.env.TAKES) cpSync(speech.path, join(process.env.TAKES, "speech.wav"));
  const noticed = (isTrue) =>
    recordings.filter(({ capture }, at) => capture.gap_count > 0 && scores[at] >= 60 === isTrue).length;
  console.log(
    `${title}: ${scores.filter((score) => score >= 60).length} of ${scores.length} at 60 dB or more (${summary(scores)})`,
  );
  console.log(`  gaps noted in ${noticed(false)} of the others, and in ${noticed(true)} of those`);
  return scores;
}

for (const load of ["idle", "busy"]) {
  for (const path of ["track processor", "AudioWorklet"]) {
    test(`Chromium, ${path}, ${load}`, async ({ page, serve, speech }, info) => {
      const program = await serve(PROGRAM);
      const person = await Person.ready(program);
      if (path === "AudioWorklet") await page.addInitScript(() => delete window.MediaStreamTrackProcessor);
      await openAs(page, person, "/en/record/");
      await under(load, async () => {
        for (let take = 0; take < TAKES; take++) await record(page, 2);
      });
      await stored(page, program, person);
      const scores = await reportFidelity(program, speech, info);
      if (path === "track processor") expect(scores.filter((score) => score >= 60)).toHaveLength(TAKES);
    });
  }

  test(`Firefox, AudioWorklet, ${load}`, async ({ serve, speech }, info) => {
    const program = await serve(PROGRAM);
    const [name, value] = (await Person.ready(program)).headers.cookie.split("=");
    await withFirefox(speech, async (page) => {
      await page.browser().setCookie({ name, value, domain: "127.0.0.1", path: "/", secure: true });
      await page.goto(`${program.url}/en/record/`);
      await shows(page, "#main");
      await under(load, async () => {
        for (let take = 0; take < TAKES; take++) await recordInFirefox(page, 2);
      });
      await shows(page, "#sending", "have been sent");
    });
    await reportFidelity(program, speech, info);
  });
}

for (const [network, fault, load] of [
  ["working", undefined, "idle"],
  ["down", "drop", "idle"],
  ["hanging", "hang", "idle"],
  ["working", undefined, "busy"],
]) {
  test(`next prompt, network ${network}, ${load}`, async ({ page, serve, connect }, { title }) => {
    const program = await serve(PROGRAM);
    const line = await connect(program);
    await openAs(page, await Person.ready(program), "/en/record/", line);
    await record(page);
    line.fault = failUploads(fault);
    await page.evaluate(timeNextPrompt);
    await under(load, async () => {
      for (let take = 0; take < TAKES; take++) await record(page);
    });
    const delays = await page.evaluate(() => window.delays);
    console.log(`${title}: ${summary(delays)} ms`);
    expect(Math.max(...delays)).toBeLessThan(100);
  });
}
