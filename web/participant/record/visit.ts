// Who is recording, under which sitting, and what: from the server if it answers soon, else from the device.
import { type ApiError, actAs } from "../../shared/api.ts";
import { leaveFor, nextAddress, unshownInvitation } from "../journey.ts";
import { listTakes, type Take } from "../unsent/take-store.ts";
import { within } from "../waiting.ts";
import { type Admission, checkConsent, Sitting } from "./sitting.ts";
import { TaskList } from "./task-list.ts";

/** How long a page that could go on by itself waits to hear of a new consent or another person. */
const PATIENCE_MS: number = 1500;
/** On a line that is always slower than that, the list would never be renewed. So an old one waits longer. */
const OLD_LIST_MS: number = 8 * 3_600_000;
const OLD_LIST_PATIENCE_MS: number = 10_000;
/** With this much left, the next sitting is opened in the background. */
const RENEW_MS: number = 30 * 60_000;

export class Visit {
  readonly tasks: TaskList;
  #sitting: Sitting;
  /** The server has checked the consent since this page opened. */
  #isChecked: boolean;
  #checking: Promise<Admission> | undefined;

  constructor(sitting: Sitting, tasks: TaskList, isChecked: boolean) {
    this.#sitting = sitting;
    this.tasks = tasks;
    this.#isChecked = isChecked;
  }

  /** Leaves the page if sign-in, sign-up, a consent or an invitation is due. Gives nothing if no consent allows recording. */
  static async open(): Promise<Visit | undefined> {
    const recalled = Visit.#recall();
    const checking = recalled.then((own) => checkConsent(own?.tasks.listedIn));
    const fetched = checking.then(async (admission) => {
      const { sitting } = admission;
      if (!sitting) return { admission };
      const tasks = await TaskList.fetch(sitting, admission.me, await unsentTasks(sitting.speaker));
      return { admission, visit: new Visit(sitting, tasks, true) };
    });
    const own = await recalled;
    const patience = own && own.tasks.ageMs > OLD_LIST_MS ? OLD_LIST_PATIENCE_MS : PATIENCE_MS;
    const answer = own && (await within(patience, fetched).catch(() => undefined));
    if (own && !answer && actAs(own.speaker)) {
      own.#check(checking).catch(() => {});
      return own;
    }
    const { admission, visit } = answer ?? (await fetched);
    if (!admission.sitting) return admission.leaveFor ? leaveFor(admission.leaveFor) : undefined;
    return unshownInvitation(admission.me) ? leaveFor(nextAddress(admission.me)) : visit;
  }

  static async #recall(): Promise<Visit | undefined> {
    const sitting = await Sitting.recall();
    if (!sitting?.remainingMs) return undefined;
    const tasks = await TaskList.recall(sitting.speaker, await unsentTasks(sitting.speaker));
    return tasks?.suits(sitting) ? new Visit(sitting, tasks, false) : undefined;
  }

  get speaker(): string {
    return this.#sitting.speaker;
  }

  get mayRecord(): boolean {
    return this.#sitting.remainingMs > 0;
  }

  /** They have joined or left a study, so no take may begin until the page has opened again. */
  get isOutdated(): boolean {
    return !this.tasks.suits(this.#sitting);
  }

  /** The open sitting. Only if there is none does this wait for the network. It may leave the page. */
  async sitting(): Promise<Sitting | undefined> {
    if (!this.mayRecord) {
      this.#sitting.end();
      const admission = await this.#check();
      // Not `leaveFor`, which never settles: someone whose take is only in this page can choose to stay.
      if (!admission.sitting) return void location.replace(admission.leaveFor ?? location.pathname);
    }
    return this.isOutdated ? void this.reopen() : this.#sitting;
  }

  reopen(): void {
    location.replace(`${location.pathname}?studies`);
  }

  /** Does in the background whatever the network would be needed for later. */
  async keepAhead(): Promise<void> {
    const isDue = this.mayRecord && (!this.#isChecked || this.#sitting.remainingMs < RENEW_MS);
    await Promise.all([isDue && this.#check(), this.tasks.fetchAhead()]);
  }

  /** After some refusals of a take, the next waits for a new consent check. */
  heed({ code }: ApiError, take: Take): void {
    const endsItsSitting = ["consent_withdrawn", "consent_due", "not_found"].includes(code);
    const isOver = endsItsSitting && take.sitting === this.#sitting.facts.id;
    if (isOver || code === "unauthenticated" || code === "suspended") this.#sitting.end();
  }

  /** If that fails for want of a connection, `keepAhead` tries again. */
  async recheck(take?: Take): Promise<void> {
    if (take && take.sitting !== this.#sitting.facts.id) return;
    this.#isChecked = false;
    await this.#check().catch(() => {});
  }

  #check(begun?: Promise<Admission>): Promise<Admission> {
    const adopt = (admission: Admission): Admission => {
      if (admission.sitting) this.#sitting = admission.sitting;
      else this.#sitting.end();
      this.#isChecked = true;
      return admission;
    };
    this.#checking ??= (begun ?? checkConsent(this.tasks.listedIn)).then(adopt).finally(() => {
      this.#checking = undefined;
    });
    return this.#checking;
  }
}

async function unsentTasks(speaker: string): Promise<string[]> {
  return (await listTakes(speaker))?.map((take) => take.task) ?? [];
}
