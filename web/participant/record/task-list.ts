// The tasks to record and the participant's place among them, both of which the device remembers.
import { api, type Schemas } from "../../shared/api.ts";
import { type DeviceNote, deviceNote } from "../device/notes.ts";
import { studiesOf } from "../journey.ts";
import type { Sitting } from "./sitting.ts";

export type Task = Schemas["AssignedTask"];

/** Enough for a whole sitting at five seconds a task. */
const IN_HAND: number = 6000;
const FIRST_PAGE: number = 100;
const LATER_PAGES: number = 1000;

interface List {
  speaker: string;
  tasks: Task[];
  /** Null once every page is here. */
  cursor: string | null;
  total: number;
  /** Of the tasks that are not in `tasks`. */
  done: number;
  /** By the device's clock. */
  fetchedAt: number;
  /** The sitting in which it was fetched. */
  listedIn: string;
  /** Those of that sitting, or null if they changed while it was being fetched. */
  studies?: string | null;
}

interface Place {
  speaker: string;
  /** Null at the end. */
  task: string | null;
  /** Its position, in case the task has since gone. */
  at: number;
  recorded: string[];
}

const keptList: DeviceNote<List> = deviceNote("tasks");
const keptPlace: DeviceNote<Place> = deviceNote("place");

async function recallBoth(speaker: string): Promise<{ list?: List; place?: Place }> {
  const [list, place] = await Promise.all([keptList.read(), keptPlace.read()]);
  return list?.speaker === speaker && place?.speaker === speaker ? { list, place } : {};
}

export class TaskList {
  readonly #list: List;
  readonly #recorded: Set<string>;
  /** Tasks that were asked for again, and skipped. They stay behind like any other. */
  #passed: string[] = [];
  #at: number = 0;
  #fetching: Promise<void> | undefined;

  constructor(list: List, recorded: string[]) {
    this.#list = list;
    this.#recorded = new Set(recorded);
  }

  /** `unsent` holds the tasks whose takes wait on this device. */
  static async recall(speaker: string, unsent: string[]): Promise<TaskList | undefined> {
    const { list, place } = await recallBoth(speaker);
    if (!list || !place) return undefined;
    const tasks = new TaskList(list, [...place.recorded, ...unsent]);
    const at = list.tasks.findIndex(({ id }) => id === place.task);
    tasks.#at = at === -1 ? list.tasks.length : at;
    return tasks;
  }

  /** The server's list, at the place where this device left off. What the team asks for again comes first there. */
  static async fetch(sitting: Sitting, totals: Schemas["Totals"], unsent: string[]): Promise<TaskList> {
    const { speaker, facts, studies } = sitting;
    const { list: before, place } = await recallBoth(speaker);
    const tasks = new TaskList(
      {
        speaker,
        tasks: [],
        cursor: "",
        total: totals.tasks,
        done: totals.tasks_done,
        fetchedAt: Date.now(),
        listedIn: facts.id,
        studies,
      },
      unsent,
    );
    const list = tasks.#list;
    const reach = (place?.task ? place.at : 0) + unsent.length;
    const behind = before?.tasks.slice(0, place?.at) ?? [];
    tasks.#passed = behind.filter(({ id, redo }) => redo && !place?.recorded.includes(id)).map(({ id }) => id);
    const asked: Task[] = [];
    while (list.cursor !== null && list.tasks.length <= reach) asked.push(...(await tasks.#fetchPage()));

    const positions = new Map(list.tasks.map(({ id }, at) => [id, at]));
    const ahead = place?.task ? (before?.tasks.slice(place.at) ?? []) : [];
    const onwards = ahead.filter((task) => !asked.some(({ id }) => id === task.id));
    const [left, next] = [onwards[0], onwards.find(({ id }) => positions.has(id))];
    tasks.#at = positions.get(next?.id ?? "") ?? 0;
    // They had stayed on a task that they had recorded, perhaps to redo it.
    if (left && left !== next && place?.recorded.includes(left.id)) tasks.#insert(left);
    else if (!next || left !== next) tasks.#at = tasks.#openFrom(tasks.#at);
    list.tasks.splice(tasks.#at, 0, ...asked);
    return tasks;
  }

  get current(): Task | undefined {
    return this.#list.tasks[this.#at];
  }

  /** The current one and the next. */
  get upcoming(): Task[] {
    return this.#list.tasks.slice(this.#at, this.#at + 2);
  }

  /** From the current one on, then those before it. */
  get all(): Task[] {
    return [...this.#list.tasks.slice(this.#at), ...this.#list.tasks.slice(0, this.#at)];
  }

  get ageMs(): number {
    return Math.abs(Date.now() - this.#list.fetchedAt);
  }

  get listedIn(): string {
    return this.#list.listedIn;
  }

  get total(): number {
    return this.#list.total;
  }

  get done(): number {
    return this.#list.done + this.#list.tasks.filter((task) => this.isRecorded(task)).length;
  }

  get skipped(): number {
    return this.#list.tasks.slice(0, this.#at).filter((task) => !this.isRecorded(task)).length;
  }

  get canGoBack(): boolean {
    return this.#at > 0;
  }

  /** False while the next task is yet to be fetched. */
  get isReady(): boolean {
    return this.current !== undefined || this.#list.cursor === null;
  }

  /** A sitting takes a study's tasks only if it opened while they were a member. */
  suits({ studies }: Pick<Sitting, "studies">): boolean {
    const { studies: own = "" } = this.#list;
    return own === studies;
  }

  isRecorded(task: Task): boolean {
    return this.#recorded.has(task.id);
  }

  find(id: string): Task | undefined {
    return this.#list.tasks.find((task) => task.id === id);
  }

  back(): void {
    this.#moveTo(Math.max(0, this.#at - 1));
  }

  forward(): void {
    this.#moveTo(Math.min(this.#list.tasks.length, this.#at + 1));
  }

  goTo(task: Task): void {
    this.#moveTo(this.#list.tasks.indexOf(task));
  }

  /** To the first task with no recording, from this one on or from the very start. */
  goToOpen(from: "here" | "start"): void {
    this.#moveTo(this.#openFrom(from === "here" ? this.#at : 0));
  }

  markRecorded(id: string): void {
    this.#recorded.add(id);
    this.#moveTo(this.#at);
  }

  /** The place is left to the tab in which the person is recording. */
  followOtherTab(id: string, mayMove: boolean): void {
    this.#recorded.add(id);
    if (mayMove && this.current?.id === id) this.#at = this.#openFrom(this.#at);
  }

  /** Brings back a task of an earlier visit. The list goes on from where it was afterwards. */
  async reopen(id: string): Promise<void> {
    const listed = this.find(id);
    if (listed) return this.goTo(listed);
    const task = await api("GET /me/tasks/{id}", { path: { id } });
    await this.#checkStudies();
    this.#insert(task);
    this.remember();
  }

  remember(): void {
    void keptList.write(this.#list);
    this.#moveTo(this.#at);
  }

  fetchAhead(): Promise<void> {
    const fetchPages = async (): Promise<void> => {
      while (this.#list.cursor !== null && this.#list.tasks.length - this.#at < IN_HAND) {
        const asked = await this.#fetchPage();
        this.#list.tasks.splice(this.#at + 1, 0, ...asked);
        this.remember();
      }
    };
    this.#fetching ??= fetchPages().finally(() => {
      this.#fetching = undefined;
    });
    return this.#fetching;
  }

  /** Gives the tasks that are newly asked for again, for the caller to place. */
  async #fetchPage(): Promise<Task[]> {
    const { cursor, tasks } = this.#list;
    const page = await api("GET /me/tasks", {
      query: { cursor: cursor ?? "", limit: cursor ? LATER_PAGES : FIRST_PAGE },
    });
    await this.#checkStudies();
    const asked = page.items.filter((task) => task.redo && !this.isRecorded(task) && !this.#passed.includes(task.id));
    tasks.push(...page.items.filter((task) => !asked.includes(task)));
    this.#list.cursor = page.next;
    return asked;
  }

  /** What was just fetched may hold the tasks of a study that they joined after the sitting opened. */
  async #checkStudies(): Promise<void> {
    if (!document.querySelector("[data-has-studies]")) return;
    if (!this.suits({ studies: studiesOf(await api("GET /me")) })) this.#list.studies = null;
  }

  /** For a task that the server already counts as done. */
  #insert(task: Task): void {
    this.#list.tasks.splice(this.#at, 0, task);
    this.#list.done -= 1;
    this.#recorded.add(task.id);
  }

  #openFrom(from: number): number {
    const open = this.#list.tasks.findIndex((task, at) => at >= from && !this.isRecorded(task));
    return open === -1 ? this.#list.tasks.length : open;
  }

  #moveTo(at: number): void {
    this.#at = at;
    void keptPlace.write({
      speaker: this.#list.speaker,
      task: this.current?.id ?? null,
      at,
      recorded: [...this.#recorded],
    });
  }
}
