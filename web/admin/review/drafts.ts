// Transcripts that were typed and not yet saved. They outlast a failed save, another screen and a reload.
import { CHOSEN_STUDY } from "../parts/address.ts";
import { SharedState } from "../parts/shared-state.ts";
import { recall, remember } from "../parts/stored.ts";

/** By recording. */
type Drafts = Record<string, string>;

/** Each study's view has its own. */
const KEY: string = CHOSEN_STUDY ? `transcripts-${CHOSEN_STUDY}` : "transcripts";

const stored = (): Drafts => recall<Drafts>("sessionStorage", KEY) ?? {};
let isStored: boolean = true;

export const drafts: SharedState<Drafts> = new SharedState(stored());

/** Without a text, forgets. */
export function keepDraft(id: string, text?: string): void {
  const { [id]: _, ...others } = drafts.value;
  drafts.set(text === undefined ? others : { ...others, [id]: text });
  isStored = remember("sessionStorage", KEY, drafts.value);
}

// Signing out empties the store, and must not be held up.
addEventListener("beforeunload", (event) => {
  if (Object.keys(isStored ? stored() : drafts.value).length > 0) event.preventDefault();
});
