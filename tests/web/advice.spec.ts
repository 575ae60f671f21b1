import { expect, test } from "@playwright/test";
import { levelOf } from "../../web/participant/levels.ts";
import { Coach } from "../../web/participant/record/coach.ts";
import { Quality } from "../../web/participant/sound/quality.ts";
import { seeded } from "../support/random.ts";

const RATE = 16_000;

/** A voice between a lead and a tail, over a hiss. Levels are peaks, from 0 to 1. */
function judge(
  { voice = 0.1, hiss = 0.001, seconds = 2, zeros = [0, 0], talksThroughout = false },
  random = seeded(1),
) {
  const quality = new Quality(RATE);
  const samples = Int16Array.from({ length: (seconds + 0.8) * RATE }, (_, at) => {
    const isSpeaking = talksThroughout ? at % 6000 > 900 : at > 0.3 * RATE && at < (seconds + 0.3) * RATE;
    const level = (isSpeaking ? voice * Math.sin(at / 7) : 0) + hiss * (random() * 2 - 1);
    return Math.max(-1, Math.min(1, level)) * 32767;
  }).fill(0, ...zeros);
  for (let at = 0; at < samples.length; at += 128) quality.add(samples.subarray(at, at + 128));
  return quality;
}

test("each flaw of sound is told from the others, and from what is fine", () => {
  const cases = [
    [{}, undefined],
    [{ voice: 0.02 }, undefined],
    [{ voice: 0.95 }, undefined],
    [{ seconds: 30 }, undefined],
    [{ voice: 0.6, hiss: 0.02 }, undefined],
    [{ hiss: 0 }, undefined],
    [{ talksThroughout: true }, undefined],
    [{ zeros: [0, 3000] }, undefined],
    [{ voice: 0, hiss: 0 }, "silent"],
    [{ voice: 0.003 }, "low"],
    [{ voice: 1.5 }, "clipping"],
    [{ hiss: 0.03 }, "noise"],
    [{ hiss: 0.03, zeros: [0, 3000] }, "noise"],
    [{ zeros: [16_000, 16_160] }, "gaps"],
  ];
  for (const [room, flaw] of cases) expect(judge(room).flaw, JSON.stringify(room)).toBe(flaw);
  expect(judge({ zeros: [16_000, 16_160] }).details).toEqual({ silent: false, gap_count: 1, gaps: [[1000, 10]] });
});

test("a gap that is tiny or between words is noted without advice, and a headset's gate is no gap", () => {
  const found = (zeros) => [judge({ zeros }).flaw, judge({ zeros }).details.gaps];
  expect(found([16_000, 16_008])).toEqual([undefined, [[1000, 0.5]]]);
  expect(found([40_000, 40_320])).toEqual([undefined, [[2500, 20]]]);
  expect(found([38_000, 42_000])).toEqual([undefined, []]);
  expect(judge({ hiss: 0.0001, seconds: 20 }).details.gaps).toEqual([]);
});

test("however many gaps there are, the details stay within what the server takes", () => {
  const quality = judge({ seconds: 599 });
  for (let gap = 0; gap < 5000; gap++) quality.noteLoss(599_999);
  expect([quality.details.gap_count, JSON.stringify(quality.details).length < 1024]).toEqual([5000, true]);
});

test("a soft voice is not nagged, silence always is, and a rest is suggested unless one was taken", () => {
  const turnsOf = (remark, flaw, pauseMs) => {
    const coach = new Coach();
    const said = Array.from({ length: 60 }, (_, at) => {
      const startedAt = at * pauseMs;
      return coach.remarks({ ending: "stopped", flaw, startedAt, endedAt: startedAt + 3000, done: at + 1 });
    });
    return said.flatMap((remarks, at) => (remarks.includes(remark) ? at + 1 : []));
  };
  expect(turnsOf("flaw_low", "low", 5000)).toEqual([1, 21, 41]);
  expect(turnsOf("flaw_silent", "silent", 5000)).toHaveLength(60);
  expect(turnsOf("level_done", undefined, 5000)).toEqual([10, 20, 30, 40, 50, 60]);
  expect(turnsOf("rest", undefined, 5000)).toEqual([30, 60]);
  expect(turnsOf("rest", undefined, 60_000)).toEqual([16, 32, 48]);
  expect(turnsOf("rest", undefined, 200_000)).toEqual([]);
});

test("levels account for every task", () => {
  for (let total = 1; total < 35; total++) {
    for (let done = 0; done <= total; done++) {
      const { level, levels, reached, size } = levelOf(done, total);
      expect([(level - 1) * 10 + reached, level <= levels, reached === size]).toEqual([done, true, done === total]);
    }
  }
});
