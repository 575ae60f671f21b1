// Which page comes next, given how far someone has got.
import { api, codeOf, type Schemas } from "../shared/api.ts";
import { LANGUAGE, LANGUAGES } from "../shared/words.ts";
import { invitationQuery, isEligible } from "./invitation.ts";
import { action, element } from "./page.ts";
import { type Note, note } from "./storage.ts";

export type Me = Schemas["Me"];
type SignUpPage = "eligibility" | "account" | "sign-in" | "about-you";

/** Scripts cannot see the cookie. This lets the welcome page leave the Worker alone for a newcomer. */
export const wasSignedIn: Note = note("localStorage", "sayso-signed-in");

export async function whoAmI(): Promise<Me | undefined> {
  const me = await api("GET /me").catch((error: unknown) => {
    if (codeOf(error) !== "unauthenticated") throw error;
    return undefined;
  });
  wasSignedIn.write(me && "yes");
  return me;
}

export function signUpAddress(page: SignUpPage, eligible: boolean = isEligible, language: string = LANGUAGE): string {
  return `/${language}/${page}/${invitationQuery(eligible)}`;
}

export function nextAddress(me: Me | undefined): string {
  if (!me) return signUpAddress("sign-in");
  const language = [me.language, me.invitation?.language].find((own) => own && LANGUAGES.includes(own)) ?? LANGUAGE;
  if (!me.speaker_id) return signUpAddress("about-you", isEligible, language);
  if (me.consents_due.length > 0) return `/${language}/consent/`;
  return `/${language}/${me.recordings === 0 ? "instructions" : "record"}/`;
}

/** It never settles, so that nothing more happens on a page that is being left. */
export function leaveFor(address: string): Promise<never> {
  location.replace(address);
  return new Promise(() => {});
}

export async function goOn(): Promise<never> {
  return leaveFor(nextAddress(await whoAmI()));
}

export function offerSignOut(): void {
  element("sign-out").onclick = action(async () => {
    if (await whoAmI()) await api("POST /auth/sign-out");
    wasSignedIn.write();
    await leaveFor(`/${LANGUAGE}/`);
  });
}
