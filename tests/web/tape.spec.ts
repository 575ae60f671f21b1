import { expect, test } from "@playwright/test";
import { Tape } from "../../web/participant/record/tape.ts";
import { readWav } from "../support/wav.ts";

const LIMITS = { max_take_seconds: 600, max_take_bytes: 96_000_000 };

/** Feeds hundredths of a second, in which every sample is that block's number. */
function microphone(tape, rate = 8000) {
  let block = 0;
  return (blocks) => {
    for (const last = block + blocks; block < last; ) {
      tape.feed([new Float32Array(rate / 100).fill(++block / 32767)], rate);
    }
  };
}

test("a take has 0.3 s from before Record, 0.5 s from after Stop, and every sample between", async () => {
  const tape = new Tape();
  const speak = microphone(tape);
  speak(200);
  const cut = tape.start(LIMITS);
  speak(100);
  tape.stop();
  speak(200);
  const { wav, ending, isSilent } = await cut;
  expect([ending, isSilent]).toEqual(["stopped", false]);
  expect([...readWav(Buffer.from(wav)).samples]).toEqual(
    Array.from({ length: 180 * 80 }, (_, at) => 171 + Math.floor(at / 80)),
  );
});

test("a take ends short of whichever limit comes first", async () => {
  for (const limits of [
    { ...LIMITS, max_take_seconds: 5 },
    { ...LIMITS, max_take_bytes: 80_044 },
  ]) {
    const tape = new Tape();
    const cut = tape.start(limits);
    microphone(tape)(1000);
    const { wav, ending } = await cut;
    expect([ending, readWav(Buffer.from(wav)).seconds]).toEqual(["limit", 4]);
  }
});

test("a change of sample rate ends the take at the rate that it had", async () => {
  const tape = new Tape();
  const cut = tape.start(LIMITS);
  microphone(tape)(100);
  microphone(tape, 16_000)(100);
  const { wav, ending } = await cut;
  expect([ending, readWav(Buffer.from(wav))]).toMatchObject(["interrupted", { rate: 8000, seconds: 1 }]);
});

test("silence is kept and noted, and sound beyond full scale does not wrap round", async () => {
  const take = (...channels) => {
    const tape = new Tape();
    const cut = tape.start(LIMITS);
    tape.feed(
      channels.map((samples) => Float32Array.from(samples)),
      8000,
    );
    tape.interrupt();
    return cut;
  };
  expect((await take([0, 0])).isSilent).toBe(true);
  expect([...readWav(Buffer.from((await take([2, -2, -1], [2, -2, 0])).wav)).samples]).toEqual([32767, -32768, -16384]);
});
