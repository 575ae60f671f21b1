// The caller's studies, and the one that the console is narrowed to. That one stands before the # of the address, so
// each tab has its own, and a change loads the page afresh: nothing of one study is left over in another.
import { api, type Schemas, viewStudy } from "../../shared/api.ts";
import { CHOSEN_STUDY } from "../parts/address.ts";
import { SharedState } from "../parts/shared-state.ts";
import { signedIn } from "../parts/staff.ts";

export type Study = Schemas["StudySummary"];

/** All of the caller's, whichever is chosen. They are loaded before any screen is drawn. */
export const ownStudies: SharedState<Study[]> = new SharedState<Study[]>([]);

viewStudy(CHOSEN_STUDY);

export async function fetchStudies(): Promise<Study[]> {
  const studies: Study[] = [];
  let cursor: string | undefined;
  do {
    const page = await api("GET /studies", { query: { limit: 100, cursor } });
    studies.push(...page.items);
    cursor = page.next ?? undefined;
  } while (cursor);
  return studies;
}

/** Leaves a chosen study that is not, or is no longer, among them. */
export async function loadStudies(): Promise<void> {
  const studies = await fetchStudies();
  if (CHOSEN_STUDY && !studies.some(({ id }) => id === CHOSEN_STUDY)) {
    location.replace(studyHref(undefined, "#/"));
    return new Promise(() => undefined);
  }
  ownStudies.set(studies);
}

export function hasStudies(): boolean {
  return ownStudies.value.length > 0;
}

/** The chosen one, or else a partner's only one. What is made is made for it. */
export function currentStudy(): Study | undefined {
  const studies = ownStudies.value;
  if (CHOSEN_STUDY) return studies.find(({ id }) => id === CHOSEN_STUDY);
  return signedIn.value?.whole_program === false && studies.length === 1 ? studies[0] : undefined;
}

export function studiesInView(): Study[] {
  const current = currentStudy();
  return current ? [current] : ownStudies.value;
}

/** A partner who views several studies must say which one a tag, a note or a participant is for. */
export function mustChooseStudy(): boolean {
  return signedIn.value?.whole_program === false && studiesInView().length > 1;
}

export function studyName(id: string): string {
  return ownStudies.value.find((study) => study.id === id)?.name ?? id;
}

/** The screen `hash`, seen as one study or as all. */
export function studyHref(id: string | undefined, hash: string = location.hash): string {
  return `${location.pathname}${id ? `?${new URLSearchParams({ study: id })}` : ""}${hash}`;
}
