// Which page comes next, given how far someone has got.
import { actAs, api, codeOf, type Schemas } from "../shared/api.ts";
import { LANGUAGE, LANGUAGES } from "../shared/words.ts";
import { invitationQuery, isEligible } from "./invitation.ts";
import { forgetJournalKeys } from "./journal/keys.ts";
import { followAccount, preferences } from "./preferences.ts";
import { ownIds } from "./speaker-ids.ts";
import { type Note, note } from "./storage.ts";

export type Me = Schemas["Me"];
type SignUpPage = "eligibility" | "account" | "sign-in" | "about-you" | "invited";

/** Scripts cannot see the cookie. This lets the welcome page leave the Worker alone for a newcomer. */
export const wasSignedIn: Note = note("localStorage", "sayso-signed-in");

/** Whose unsent takes this device shows. It outlasts a sign-in that expires, but not one that is ended. */
export const lastSpeaker: Note = note("localStorage", "sayso-speaker");

/** Kept until the account exists, so that a reload does not replace a number that is half written down. */
export const drawnNumber: Note = note("sessionStorage", "sayso-new-number");

/** Only a signal to a recorder in another tab, which hears when it changes. */
export const STUDIES_KEY: string = "sayso-studies";
export const knownStudies: Note = note("localStorage", STUDIES_KEY);

export const shownInvitations: Note = note("localStorage", "sayso-shown-invitations");

export async function whoAmI(): Promise<Me | undefined> {
  const me = await api("GET /me").catch((error: unknown) => {
    if (codeOf(error) !== "unauthenticated" && codeOf(error) !== "account_erased") throw error;
    return undefined;
  });
  wasSignedIn.write(me && "yes");
  if (!me) return void forgetJournalKeys();
  lastSpeaker.write(me.speaker_id ?? "");
  const ids = me.speaker_id ? [me.speaker_id, ...me.former_ids] : [];
  ownIds.write(ids.length > 1 ? ids.join(" ") : undefined);
  // Someone else has signed in from another tab.
  if (me.speaker_id && !ids.some(actAs)) return reload();
  followAccount(me.preferences);
  noteStudies(me);
  return me;
}

/** As one text, for telling whether they have changed. */
export function studiesOf(me: Me): string {
  return [...me.studies].sort().join(" ");
}

export function noteStudies(me: Me): void {
  if (studiesOf(me) !== (knownStudies.read() ?? "")) knownStudies.write(studiesOf(me));
}

/**
 * A study's invitation that the journey has yet to show. There is none where the device could not remember having
 * shown it, nor for someone with one switch, who could not leave that page alone.
 */
export function unshownInvitation(me: Me): string | undefined {
  if (!wasSignedIn.read() || preferences.one_switch !== "off") return undefined;
  return me.invited_to.find((id) => !shownInvitations.read()?.includes(` ${me.speaker_id}/${id} `));
}

export function noteInvitationShown(me: Me, id: string): void {
  shownInvitations.write(`${shownInvitations.read() ?? " "}${me.speaker_id}/${id} `);
}

/** Makes the participant whom staff added the account's own. False if the link is not, or no longer, to be had. */
export async function spendClaim(code: string): Promise<boolean> {
  try {
    await api("POST /me/claim", { body: { code } });
    return true;
  } catch (error) {
    if (codeOf(error) === "not_found" || codeOf(error) === "already_enrolled") return false;
    throw error;
  }
}

export function signUpAddress(page: SignUpPage, eligible: boolean = isEligible): string {
  return `/${LANGUAGE}/${page}/${invitationQuery(eligible)}`;
}

export function nextAddress(me: Me | undefined, invitation: string = invitationQuery()): string {
  if (!me) return `/${LANGUAGE}/sign-in/${invitation}`;
  const language = [me.language, me.invitation?.language].find((own) => own && LANGUAGES.includes(own)) ?? LANGUAGE;
  if (!me.speaker_id) return `/${language}/about-you/${invitation}`;
  if (me.suspended) return `/${language}/profile/`;
  if (/[?&]study=|#(id|claim)=./.test(invitation)) return `/${language}/studies/${invitation}`;
  if (me.consents_due.length > 0) return `/${language}/consent/`;
  if (unshownInvitation(me)) return `/${language}/studies/?invited`;
  return `/${language}/${me.recordings === 0 ? "instructions" : "record"}/`;
}

/** It never settles, so that nothing more happens on a page that is being left. */
export function leaveFor(address: string): Promise<never> {
  // Back can bring a page of several steps as it was left, with its buttons still waiting.
  addEventListener("pageshow", ({ persisted }) => persisted && reload());
  location.replace(address);
  return new Promise(() => {});
}

export function reload(): Promise<never> {
  location.reload();
  return new Promise(() => {});
}

export async function goOn(): Promise<never> {
  return leaveFor(nextAddress(await whoAmI()));
}
