// The server shows a one-time link only once, so these are kept in memory, and never stored, until the tab closes.
import type { Schemas } from "../../shared/api.ts";
import { SharedState } from "../parts/shared-state.ts";

/** A clinic may know whose link it is only by the external ID. */
type NamedLink = Schemas["ClaimLink"] & { external_id?: string };
export type FreshLink = NamedLink & { isSaved: boolean };

/** The server's limit for one call. */
const AT_ONCE: number = 100;

export const freshLinks: SharedState<FreshLink[]> = new SharedState<FreshLink[]>([]);

function warn(event: BeforeUnloadEvent): void {
  event.preventDefault();
}

function set(links: FreshLink[]): void {
  freshLinks.set(links);
  if (links.some(({ isSaved }) => !isSaved)) addEventListener("beforeunload", warn);
  else removeEventListener("beforeunload", warn);
}

/** A new link ends the same person's earlier one. */
export function keepLinks(links: NamedLink[]): void {
  const renewed = new Set(links.map(({ speaker_id }) => speaker_id));
  const others = freshLinks.value.filter(({ speaker_id }) => !renewed.has(speaker_id));
  const known = new Map(freshLinks.value.map(({ speaker_id, external_id }) => [speaker_id, external_id]));
  set([...others, ...links.map((link) => ({ external_id: known.get(link.speaker_id), ...link, isSaved: false }))]);
}

export function markSaved(saved: FreshLink[]): void {
  const urls = new Set(saved.map(({ url }) => url));
  set(freshLinks.value.map((link) => (urls.has(link.url) ? { ...link, isSaved: true } : link)));
}

export function batches<T>(items: T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / AT_ONCE) }, (_, at) =>
    items.slice(at * AT_ONCE, (at + 1) * AT_ONCE),
  );
}
