// The speech that the tests' microphone hears, and how true a take is to it.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { seeded } from "./random.ts";
import { readWav, wav } from "./wav.ts";

/** That of Chromium's fake microphone, so that nothing is resampled on the way in. */
const RATE = 44_100;
const WORDS = `Good morning and how are you today my friend by the water we walked along the harbour wall and watched
the boats come in with the tide then we had a cup of tea in the little shop on the corner before the rain began`;

/** Writes it to `path`. A faint hiss makes every stretch of it unlike any other. */
export function makeSpeech(path) {
  execFileSync("espeak-ng", ["-a", "50", "-w", path, WORDS.replace("\n", " ")]);
  const [spoken, random] = [readWav(readFileSync(path)), seeded(1)];
  const seconds = Math.floor(spoken.seconds) - 1;
  const samples = Int16Array.from({ length: seconds * RATE }, (_, at) => {
    const place = (at * spoken.rate) / RATE;
    const before = spoken.samples[Math.floor(place)];
    const after = spoken.samples[Math.floor(place) + 1];
    return before + (after - before) * (place % 1) + (random() - 0.5) * 16;
  });
  writeFileSync(path, Buffer.concat([wav({ seconds, rate: RATE }).subarray(0, 44), Buffer.from(samples.buffer)]));
  return { path, rate: RATE, samples };
}

/**
 * The take's signal-to-error ratio in dB, against the speech played round and round. Only the delay is fitted, so
 * a change of gain, a filter and a dropped sample all count. Infinity means that every sample is the same.
 */
export function fidelity(take, speech) {
  const played = (at) => speech.samples[at % speech.samples.length];
  const errorAt = (delay, from, to, enough) => {
    let error = 0;
    for (let at = from; at < to && error < enough; at++) error += (take.samples[at] - played(delay + at)) ** 2;
    return error;
  };
  const middle = take.samples.length >> 1;
  let best = { delay: 0, error: Infinity };
  for (let delay = 0; delay < speech.samples.length; delay++) {
    const error = errorAt(delay, middle, middle + 256, best.error);
    if (error < best.error) best = { delay, error };
  }
  const signal = take.samples.reduce((sum, _, at) => sum + played(best.delay + at) ** 2, 0);
  return take.rate === speech.rate
    ? 10 * Math.log10(signal / errorAt(best.delay, 0, take.samples.length, Infinity))
    : 0;
}
