// Cuts takes from the running microphone. It never trims, and never stops on silence.
import { HEADER_BYTES, toPcm, toWav } from "./wav.ts";

/** Kept from before Record and after Stop, so that no first or last syllable is lost. */
const LEAD_SECONDS: number = 0.3;
const TAIL_SECONDS: number = 0.5;
/** How long to wait for the tail from a microphone that has gone quiet without saying so. */
const TAIL_TIMEOUT_MS: number = 3000;

export type Ending = "stopped" | "limit" | "interrupted";

export interface Limits {
  max_take_seconds: number;
  max_take_bytes: number;
}

export interface Cut {
  wav: ArrayBuffer;
  ending: Ending;
  /** Every sample is zero, or there is none: the microphone gave nothing. */
  isSilent: boolean;
}

interface Running {
  limits: Limits;
  /** The length in samples at which the tail ends, once Stop is pressed. */
  stopAt: number;
  timeout?: ReturnType<typeof setTimeout>;
  finish(cut: Cut): void;
}

export class Tape {
  #blocks: Int16Array[] = [];
  #samples: number = 0;
  #rate: number = 0;
  #running: Running | undefined;

  get milliseconds(): number {
    return this.#rate ? (this.#samples / this.#rate) * 1000 : 0;
  }

  feed(channels: Float32Array[], sampleRate: number): void {
    if (sampleRate !== this.#rate) {
      // One file has one rate, and a headset that connects can change it.
      if (this.#samples > 0) this.interrupt();
      this.#rate = sampleRate;
    }
    const block = toPcm(channels);
    this.#blocks.push(block);
    this.#samples += block.length;
    if (!this.#running) this.#keepLead();
    else if (this.#samples >= this.#running.stopAt) this.#end("stopped");
    else if (this.#samples >= mostSamples(this.#running.limits, sampleRate)) this.#end("limit");
  }

  start(limits: Limits): Promise<Cut> {
    return new Promise((finish) => {
      this.#running = { limits, stopAt: Number.POSITIVE_INFINITY, finish };
    });
  }

  stop(): void {
    if (!this.#running || this.#running.timeout) return;
    this.#running.stopAt = this.#samples + TAIL_SECONDS * (this.#rate || 48_000);
    this.#running.timeout = setTimeout(() => this.interrupt(), TAIL_TIMEOUT_MS);
  }

  /** Ends a take with what it has. Between takes, forgets the lead. */
  interrupt(): void {
    this.#end("interrupted");
  }

  #keepLead(): void {
    while (this.#samples - (this.#blocks[0]?.length ?? 0) >= LEAD_SECONDS * this.#rate) {
      this.#samples -= this.#blocks.shift()?.length ?? 0;
    }
  }

  #end(ending: Ending): void {
    const [running, blocks] = [this.#running, this.#blocks];
    [this.#running, this.#blocks, this.#samples] = [undefined, [], 0];
    clearTimeout(running?.timeout);
    const isSilent = blocks.every((block) => block.every((sample) => sample === 0));
    running?.finish({ wav: toWav(blocks, this.#rate), ending, isSilent });
  }
}

/** A second short of the server's limits, which leaves room for the block that crosses the line. */
function mostSamples(limits: Limits, rate: number): number {
  return Math.min(limits.max_take_seconds * rate, (limits.max_take_bytes - HEADER_BYTES) / 2) - rate;
}
