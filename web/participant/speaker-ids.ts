// A merge gives a participant another speaker ID. Takes on the device may still carry the old one.
import { type Note, note } from "./storage.ts";

/** All the IDs of the person who last signed in, with spaces between them. */
export const ownIds: Note = note("localStorage", "sayso-ids");

export function idsOf(speaker: string): string[] {
  const ids = ownIds.read()?.split(" ");
  return ids?.includes(speaker) ? ids : [speaker];
}
