// The tasks of this visit, and the participant's place among them.
import { api, type Schemas } from "../../shared/api.ts";

export type Task = Schemas["AssignedTask"];

/** The next page is fetched while this many tasks are still in hand. */
const IN_HAND: number = 30;

export class TaskList {
  readonly total: number;
  readonly #tasks: Task[] = [];
  readonly #recorded: Set<string> = new Set();
  /** Recorded on an earlier visit, and still waiting on this device. */
  readonly #unsent: Set<string>;
  #doneBefore: number;
  #at: number = 0;
  /** Null once every page is here. */
  #cursor: string | null = "";
  #fetching: Promise<void> | undefined;

  constructor(totals: Schemas["Totals"], unsent: string[]) {
    this.total = totals.tasks;
    this.#doneBefore = totals.tasks_done;
    this.#unsent = new Set(unsent);
  }

  get current(): Task | undefined {
    return this.#tasks[this.#at];
  }

  get done(): number {
    return this.#doneBefore + this.#recorded.size;
  }

  get skipped(): number {
    return this.#tasks.length - this.#recorded.size;
  }

  get canGoBack(): boolean {
    return this.#at > 0;
  }

  /** False while the next task is yet to be fetched. */
  get isReady(): boolean {
    return this.current !== undefined || this.#cursor === null;
  }

  isRecorded(task: Task): boolean {
    return this.#recorded.has(task.id);
  }

  back(): void {
    this.#at = Math.max(0, this.#at - 1);
  }

  forward(): void {
    this.#at = Math.min(this.#tasks.length, this.#at + 1);
  }

  goTo(task: Task): void {
    this.#at = this.#tasks.indexOf(task);
  }

  /** To the first task from this place on that has no recording. */
  goToOpen(from: number): void {
    const open = this.#tasks.findIndex((task, at) => at >= from && !this.isRecorded(task));
    this.#at = open === -1 ? this.#tasks.length : open;
  }

  complete(task: Task): void {
    this.#recorded.add(task.id);
    this.goToOpen(this.#tasks.indexOf(task));
  }

  fetchAhead(): Promise<void> {
    this.#fetching ??= this.#fetchPages().finally(() => {
      this.#fetching = undefined;
    });
    return this.#fetching;
  }

  async #fetchPages(): Promise<void> {
    while (this.#cursor !== null && this.#tasks.length - this.#at < IN_HAND) {
      const page: { items: Task[]; next: string | null } = await api("GET /me/tasks", {
        query: { cursor: this.#cursor },
      });
      const open = page.items.filter((task) => !this.#unsent.has(task.id));
      this.#doneBefore += page.items.length - open.length;
      this.#tasks.push(...open);
      this.#cursor = page.next;
    }
  }
}
