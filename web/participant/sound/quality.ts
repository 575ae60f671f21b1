// Listens to a take as it grows, for what is worth a word of advice. It never changes or refuses anything.
const FULL_SCALE: number = 32_768;
/** Short enough to fit between two words, where only the room is heard. */
const FRAME_SECONDS: number = 0.025;
/** This many samples at 99% of full scale are more than a click. */
const CLIPPED_SAMPLES: number = 20;
/** In dB of full scale. The loudest frame below this is very low, and the quietest above it can be noise. */
const QUIET_DB: number = -45;
/** How far speech should stand above the noise. */
const CLEAR_DB: number = 20;
/** A real sound never falls from this level to exact zeros and jumps back. A browser that runs short fills in zeros. */
const SPEECH_LEVEL: number = 40;
/** Nor does a room's own hiss, though a headset that gates its sound does, for longer. */
const HISS_LEVEL: number = 3;
const GATED_MS: number = 100;
/** A shorter gap, or one between words, is noted but not worth a redo. */
const AUDIBLE_MS: number = 5;
/** The server takes 2,048 bytes of details. */
const LISTED_GAPS: number = 20;

export type Flaw = "silent" | "gaps" | "clipping" | "low" | "noise";

export class Quality {
  readonly #rate: number;
  /** Where each starts and how long it lasts, in milliseconds. */
  readonly #gaps: [number, number][] = [];
  #hasAudibleGap: boolean = false;
  #samples: number = 0;
  #zeros: number = 0;
  #lastLevel: number = 0;
  #clipped: number = 0;
  #energy: number = 0;
  #loudestDb: number = -Infinity;
  #quietestDb: number = Infinity;

  constructor(sampleRate: number) {
    this.#rate = sampleRate;
  }

  /** How long there has been nothing but zeros. */
  get silenceMs(): number {
    return this.#inMs(this.#zeros);
  }

  get flaw(): Flaw | undefined {
    if (this.#zeros === this.#samples) return "silent";
    if (this.#hasAudibleGap) return "gaps";
    if (this.#clipped >= CLIPPED_SAMPLES) return "clipping";
    if (this.#loudestDb < QUIET_DB) return "low";
    return this.#quietestDb > Math.max(QUIET_DB, this.#loudestDb - CLEAR_DB) ? "noise" : undefined;
  }

  /** For the recording's `capture`. */
  get details(): Record<string, unknown> {
    return { silent: this.flaw === "silent", gap_count: this.#gaps.length, gaps: this.#gaps.slice(0, LISTED_GAPS) };
  }

  /** The browser dropped this much just before the next block. */
  noteLoss(milliseconds: number): void {
    this.#gaps.push([this.#inMs(this.#samples), Math.round(milliseconds)]);
    this.#hasAudibleGap = true;
  }

  add(block: Int16Array): void {
    const frame = Math.round(FRAME_SECONDS * this.#rate);
    for (const sample of block) {
      const level = Math.abs(sample);
      if (level > 0) {
        if (this.#zeros >= 3 && this.#lastLevel > 0) this.#judgeZeros(level);
        this.#zeros = 0;
        this.#lastLevel = level;
      } else this.#zeros++;
      if (level >= FULL_SCALE * 0.99) this.#clipped++;
      this.#energy += level * level;
      if (++this.#samples % frame === 0) this.#closeFrame(frame);
    }
  }

  #judgeZeros(levelAfter: number): void {
    const [lengthMs, edges] = [this.silenceMs, [this.#lastLevel, levelAfter]];
    const isInSpeech = Math.min(...edges) >= SPEECH_LEVEL;
    const isInHiss = Math.max(...edges) >= HISS_LEVEL && lengthMs >= 2 && lengthMs < GATED_MS;
    if (isInSpeech || isInHiss) this.#gaps.push([this.#inMs(this.#samples - this.#zeros), lengthMs]);
    this.#hasAudibleGap ||= isInSpeech && lengthMs >= AUDIBLE_MS;
  }

  #closeFrame(length: number): void {
    const db = 10 * Math.log10(this.#energy / length / FULL_SCALE ** 2);
    // A microphone that is waking gives zeros, which say nothing of the room.
    if (this.#loudestDb > -Infinity) this.#quietestDb = Math.min(this.#quietestDb, db);
    this.#loudestDb = Math.max(this.#loudestDb, db);
    this.#energy = 0;
  }

  #inMs(samples: number): number {
    return Math.round((samples / this.#rate) * 10_000) / 10;
  }
}
