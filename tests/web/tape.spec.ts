import { expect, test } from "@playwright/test";
import { Tape } from "../../web/participant/sound/tape.ts";
import { joined, toPcm } from "../../web/participant/sound/wav.ts";
import { seeded } from "../support/random.ts";

const LIMITS = { max_take_seconds: 600, max_take_bytes: 96_000_000 };

/** Feeds `seconds` of samples that count upwards, in blocks whose length `size` gives. */
function microphone(tape, rate = 1000, size = () => 10) {
  const feed = (seconds) => {
    for (const last = feed.count + seconds * rate; feed.count < last; ) {
      tape.feed(
        Int16Array.from({ length: size() }, () => feed.count++),
        rate,
      );
    }
  };
  return Object.assign(feed, { count: 0 });
}

function start(tape, limits = LIMITS) {
  const blocks = [];
  return tape.start(limits, (block) => blocks.push(block)).then((ending) => [ending, [...joined(blocks)]]);
}

test("a take has 0.3 s from before Record, 0.5 s from after Stop, and every sample between, whatever the blocks", async () => {
  const random = seeded(1);
  for (let run = 0; run < 100; run++) {
    const tape = new Tape();
    const speak = microphone(tape, 1000, () => 1 + Math.floor(random() * 50));
    speak(0.3 + random() * 2);
    const [pressedAt, cut] = [speak.count, start(tape)];
    speak(random() * 3);
    const stoppedAt = speak.count;
    tape.stop();
    speak(0.2);
    tape.stop();
    speak(2);
    const [ending, samples] = await cut;
    expect([ending, samples.every((sample, at) => sample === samples[0] + at)]).toEqual(["stopped", true]);
    const beyond = [pressedAt - samples[0] - 300, samples.at(-1) + 1 - stoppedAt - 500];
    expect(
      beyond.every((extra) => extra >= 0 && extra < 50),
      `${beyond}`,
    ).toBe(true);
  }
});

test("a take ends short of whichever limit comes first", async () => {
  for (const limits of [
    { ...LIMITS, max_take_seconds: 5 },
    { ...LIMITS, max_take_bytes: 10_044 },
  ]) {
    const tape = new Tape();
    const speak = microphone(tape);
    speak(1);
    const cut = start(tape, limits);
    speak(10);
    const [ending, samples] = await cut;
    expect([ending, samples.length]).toEqual(["limit", 4000]);
  }
});

test("a change of sample rate ends the take at the rate that it had", async () => {
  const tape = new Tape();
  const speak = microphone(tape);
  speak(1);
  const cut = start(tape);
  speak(1);
  microphone(tape, 2000)(1);
  const [ending, samples] = await cut;
  expect([ending, samples.length]).toEqual(["interrupted", 1300]);
});

test("channels are averaged, and sound beyond full scale does not wrap round", () => {
  expect([...toPcm([Float32Array.of(2, -2, -1), Float32Array.of(2, -2, 0)])]).toEqual([32767, -32768, -16384]);
});
