// Signing out, here or everywhere.
import { api } from "../shared/api.ts";
import { LANGUAGE, say } from "../shared/words.ts";
import { forgetVisit } from "./device/notes.ts";
import { forgetJournalKeys } from "./journal/keys.ts";
import { drawnNumber, knownStudies, lastSpeaker, leaveFor, shownInvitations, wasSignedIn, whoAmI } from "./journey.ts";
import { action, element } from "./page.ts";
import { savePreferences } from "./preferences.ts";
import { unreportedSkips } from "./record/skips.ts";
import { ownIds } from "./speaker-ids.ts";
import { listTakes } from "./unsent/take-store.ts";

const toWelcome = (): Promise<never> => leaveFor(`/${LANGUAGE}/`);

/** The menu's button. `holdsTake` says whether this page has speech that is not on the device. */
export function offerSignOut(
  holdsTake?: () => boolean,
  leave: () => Promise<never> = toWelcome,
  hidePrivate?: () => void,
): void {
  element("sign-out").onclick = action(async () => {
    if (!(await mayLeaveTakes(holdsTake))) return;
    hidePrivate?.();
    await signOut();
    await leave();
  });
}

export async function signOut(): Promise<void> {
  // First, since the rest needs a connection.
  forgetJournalKeys();
  if (await whoAmI()) {
    await savePreferences();
    await api("POST /auth/sign-out");
  }
  await forgetPerson();
}

export async function signOutEverywhere(): Promise<void> {
  if (!(await mayLeaveTakes())) return;
  await savePreferences();
  // Someone whose sign-in has lapsed must hear of it: the other devices are still signed in.
  await api("POST /auth/sign-out-everywhere");
  await forgetPerson();
  await toWelcome();
}

/** It needs no network, since being offline is the usual reason why takes wait. */
async function mayLeaveTakes(holdsTake?: () => boolean): Promise<boolean> {
  const speaker = lastSpeaker.read();
  const hasUnsent = holdsTake?.() || (speaker && (await listTakes(speaker))?.length);
  return !hasUnsent || confirm(say("sign_out_unsent"));
}

async function forgetPerson(): Promise<void> {
  forgetJournalKeys();
  await forgetVisit();
  const traces = [wasSignedIn, lastSpeaker, ownIds, unreportedSkips, drawnNumber, knownStudies, shownInvitations];
  for (const trace of traces) trace.write();
}
