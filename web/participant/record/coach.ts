// Decides what is worth saying after a take. None of it blocks anything.
import { LEVEL_TASKS } from "../levels.ts";
import type { Flaw } from "../sound/quality.ts";
import type { Ending } from "../sound/tape.ts";

const REST_AFTER_TAKES: number = 30;
const REST_AFTER_MS: number = 15 * 60_000;
/** A pause this long is a rest. */
const REST_MS: number = 3 * 60_000;
/** A soft voice or a loud street is not mended by being told again. */
const TAKES_BETWEEN_HINTS: number = 20;

export interface TakeReport {
  ending: Ending;
  flaw: Flaw | undefined;
  startedAt: number;
  endedAt: number;
  /** How many tasks are done, if this take added one. */
  done: number | undefined;
}

/** Something of the take is missing, so its task stays in view. */
export function isSpoilt(ending: Ending, flaw: Flaw | undefined): boolean {
  return ending === "interrupted" || flaw === "silent";
}

export class Coach {
  #takes: number = 0;
  readonly #hintedAt: Map<Flaw, number> = new Map();
  #stretch: { takes: number; startedAt: number; endedAt: number } | undefined;

  /** The keys of the words to say. */
  remarks(report: TakeReport): string[] {
    this.#takes++;
    const isLevelDone = report.done !== undefined && report.done % LEVEL_TASKS === 0;
    const remarks = [this.#aboutSound(report), isLevelDone && "level_done", this.#needsRest(report) && "rest"];
    return remarks.flatMap((key) => key || []);
  }

  #aboutSound({ ending, flaw }: TakeReport): string | undefined {
    if (ending !== "stopped" && flaw !== "silent") return `ended_${ending}`;
    if (!flaw) return undefined;
    const isHint = flaw !== "silent" && flaw !== "gaps";
    if (isHint && this.#takes - (this.#hintedAt.get(flaw) ?? -Infinity) < TAKES_BETWEEN_HINTS) return undefined;
    this.#hintedAt.set(flaw, this.#takes);
    return `flaw_${flaw}`;
  }

  #needsRest({ startedAt, endedAt }: TakeReport): boolean {
    const before =
      this.#stretch && startedAt - this.#stretch.endedAt < REST_MS ? this.#stretch : { takes: 0, startedAt };
    const stretch = { ...before, takes: before.takes + 1, endedAt };
    const isDue = stretch.takes >= REST_AFTER_TAKES || endedAt - stretch.startedAt >= REST_AFTER_MS;
    this.#stretch = isDue ? undefined : stretch;
    return isDue;
  }
}
