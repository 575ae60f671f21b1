// The last few takes of this visit, to be heard again.
import type { Task } from "./task-list.ts";

const KEPT: number = 20;

export class RecentTakes {
  /** Oldest first. */
  readonly #addresses: Map<Task, string> = new Map();

  /** The task in view if it has a take, else the one recorded last. */
  choose(inView: Task | undefined): Task | undefined {
    return inView && this.#addresses.has(inView) ? inView : [...this.#addresses.keys()].pop();
  }

  addressOf(task: Task): string {
    return this.#addresses.get(task) ?? "";
  }

  keep(task: Task, wav: ArrayBuffer): void {
    const [oldest] = this.#addresses.size >= KEPT ? this.#addresses.keys() : [];
    for (const stale of oldest ? [task, oldest] : [task]) {
      URL.revokeObjectURL(this.addressOf(stale));
      this.#addresses.delete(stale);
    }
    this.#addresses.set(task, URL.createObjectURL(new Blob([wav], { type: "audio/wav" })));
  }
}
