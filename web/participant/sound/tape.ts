// Cuts takes from the running microphone. It never trims, and never stops on silence.
import { HEADER_BYTES } from "./wav.ts";

/** Kept from before Record and after Stop, so that no first or last syllable is lost. */
const LEAD_SECONDS: number = 0.3;
const TAIL_SECONDS: number = 0.5;

export type Ending = "stopped" | "limit" | "interrupted";

export interface Limits {
  max_take_seconds: number;
  max_take_bytes: number;
}

interface Running {
  limits: Limits;
  /** In samples: how long the lead is, and at what length the tail ends once Stop is pressed. */
  lead: number;
  stopAt: number;
  onBlock(block: Int16Array): void;
  finish(ending: Ending): void;
}

export class Tape {
  sampleRate: number = 0;
  #lead: Int16Array[] = [];
  #samples: number = 0;
  #running: Running | undefined;

  /** Since Record was pressed. */
  get milliseconds(): number {
    return this.#running ? ((this.#samples - this.#running.lead) / this.sampleRate) * 1000 : 0;
  }

  feed(block: Int16Array, sampleRate: number): void {
    // One file has one rate, and a headset that connects can change it.
    if (sampleRate !== this.sampleRate) this.interrupt();
    this.sampleRate = sampleRate;
    this.#samples += block.length;
    const running = this.#running;
    running?.onBlock(block);
    if (!running) this.#keepLead(block);
    else if (this.#samples >= running.stopAt) this.#end("stopped");
    else if (this.#samples >= mostSamples(running.limits, sampleRate)) this.#end("limit");
  }

  /** Hands over each block of the take, those of the lead at once. */
  start(limits: Limits, onBlock: Running["onBlock"]): Promise<Ending> {
    for (const block of this.#lead.splice(0)) onBlock(block);
    return new Promise((finish) => {
      this.#running = { limits, lead: this.#samples, stopAt: Infinity, onBlock, finish };
    });
  }

  /** `queuedMs` of sound came before the press, and have yet to be fed. */
  stop(queuedMs: number = 0): void {
    if (this.#running?.stopAt !== Infinity) return;
    this.#running.stopAt = this.#samples + (queuedMs / 1000 + TAIL_SECONDS) * this.sampleRate;
  }

  /** Ends a take with what it has. Between takes, forgets the lead. */
  interrupt(): void {
    this.#end("interrupted");
  }

  #keepLead(block: Int16Array): void {
    this.#lead.push(block);
    while (this.#samples - (this.#lead[0]?.length ?? 0) >= LEAD_SECONDS * this.sampleRate) {
      this.#samples -= this.#lead.shift()?.length ?? 0;
    }
  }

  #end(ending: Ending): void {
    const running = this.#running;
    [this.#running, this.#lead, this.#samples] = [undefined, [], 0];
    running?.finish(ending);
  }
}

/** A second short of the server's limits, which leaves room for the block that crosses the line. */
function mostSamples(limits: Limits, rate: number): number {
  return Math.min(limits.max_take_seconds * rate, (limits.max_take_bytes - HEADER_BYTES) / 2) - rate;
}
