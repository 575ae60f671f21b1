// Saves the changes to one recording's review, in the order in which they were made.
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Refusal } from "../parts/loading.tsx";
import { SharedState } from "../parts/shared-state.ts";
import { nameOfMember } from "../staff/labels.tsx";
import { drafts, keepDraft } from "./drafts.ts";

type Recording = Schemas["Recording"];
export type Change = Omit<Schemas["ReviewChange"], "version">;

/** A question or an instruction is not what was said. */
export function isScripted({ type }: Recording): boolean {
  return type === "read" || type === "repeat";
}

export function wordsOf(recording: Recording): string {
  return recording.review.transcript ?? (isScripted(recording) ? recording.text : "");
}

export class Editor {
  /** Why the last change was not saved. */
  readonly failure: SharedState<unknown> = new SharedState<unknown>(undefined);
  readonly #onChanged: (recording: Recording) => void;
  #recording: Recording;
  #last: Promise<void> | undefined;
  #isLeaving: boolean = false;

  constructor(recording: Recording, onChanged: (recording: Recording) => void) {
    this.#recording = recording;
    this.#onChanged = onChanged;
  }

  /** A typed transcript goes along. If one change fails, so do those behind it, which were made without knowing that. */
  save(change: Change = {}): Promise<void> {
    this.failure.set(undefined);
    const saving = (this.#last ?? Promise.resolve()).then(() => this.#send(change));
    this.#last = saving;
    saving
      .catch((error: unknown) => this.failure.set(error))
      .then(() => {
        if (this.#last === saving) this.#last = undefined;
      });
    return saving;
  }

  /** Calls `leave` once all is saved. Meanwhile a second press does nothing. */
  async finish(change: Change, leave: () => void): Promise<void> {
    if (this.#isLeaving) return;
    this.#isLeaving = true;
    try {
      await this.save(change);
      // More may have been typed or rated meanwhile.
      do await this.save();
      while (this.#typed() !== undefined);
      leave();
    } finally {
      this.#isLeaving = false;
    }
  }

  /** A new recording is claimed before it is measured. Its review stays as shown, so that a change to it is noticed. */
  async fetchMeasures(signal: AbortSignal): Promise<void> {
    if (this.#recording.measures) return;
    const fresh = await api("GET /recordings/{id}", { path: { id: this.#recording.id } }).catch(() => undefined);
    if (!fresh?.measures || signal.aborted) return;
    this.#show({ ...this.#recording, measures: fresh.measures, flags: fresh.flags });
  }

  type(text: string): void {
    const isAsSaved = text === wordsOf(this.#recording) && !this.#last;
    keepDraft(this.#recording.id, isAsSaved ? undefined : text);
  }

  #typed(): string | undefined {
    return drafts.value[this.#recording.id];
  }

  async #send(change: Change): Promise<void> {
    const [{ id, review }, typed] = [this.#recording, this.#typed()];
    const transcript = typed === wordsOf(this.#recording) ? undefined : typed;
    if (transcript !== undefined || Object.keys(change).length > 0) {
      const body = { ...change, transcript, version: review.version };
      const saved = await api("PATCH /recordings/{id}/review", { path: { id }, body }).catch((error: unknown) =>
        this.#refused(error, change),
      );
      this.#show({ ...this.#recording, review: saved });
    }
    if (typed !== undefined && this.#typed() === typed) keepDraft(id);
  }

  async #refused(error: unknown, change: Change): Promise<never> {
    if (codeOf(error) === "forbidden" && change.personal === false) throw new Refusal(say("personal_holds"));
    if (codeOf(error) !== "review_changed") throw error;
    const path = { id: this.#recording.id };
    const [fresh, history] = await Promise.all([
      api("GET /recordings/{id}", { path }),
      api("GET /recordings/{id}/reviews", { path, query: { limit: 1 } }),
    ]);
    this.#show(fresh);
    const [last] = history.items;
    throw last ? new Refusal(say("review_changed", { name: nameOfMember(last.staff_email, last.staff_id) })) : error;
  }

  #show(recording: Recording): void {
    this.#recording = recording;
    this.#onChanged(recording);
  }
}
