// Plays back the takes of this visit.
import type { Task } from "./task-list.ts";

/** How many takes stay in memory to be heard again. */
const KEPT: number = 20;

export class Playback {
  readonly #audio: HTMLAudioElement = new Audio();
  /** Oldest first. */
  readonly #addresses: Map<Task, string> = new Map();

  constructor(onChange: () => void) {
    for (const event of ["play", "pause"]) this.#audio.addEventListener(event, onChange);
  }

  get isPlaying(): boolean {
    return !this.#audio.paused;
  }

  /** The task in view if it has a take, else the one recorded last. */
  choose(inView: Task | undefined): Task | undefined {
    return inView && this.#addresses.has(inView) ? inView : [...this.#addresses.keys()].pop();
  }

  keep(task: Task, wav: ArrayBuffer): void {
    const [oldest] = this.#addresses.size >= KEPT ? this.#addresses.keys() : [];
    for (const stale of oldest ? [task, oldest] : [task]) {
      URL.revokeObjectURL(this.#addresses.get(stale) ?? "");
      this.#addresses.delete(stale);
    }
    this.#addresses.set(task, URL.createObjectURL(new Blob([wav], { type: "audio/wav" })));
  }

  play(task: Task): void {
    this.#audio.src = this.#addresses.get(task) ?? "";
    // It rejects when it is paused before it has begun, which is no fault.
    this.#audio.play().catch(() => {});
  }

  pause(): void {
    this.#audio.pause();
  }
}
