// Where someone goes once a mail or a provider has signed them in.
import type { Schemas } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { invitationQuery, isEligible } from "../invitation.ts";
import { drawnNumber, leaveFor, nextAddress, whoAmI } from "../journey.ts";
import { showProblem } from "../page.ts";
import { type Note, note } from "../storage.ts";

export type Door = "account" | "sign-in";

/** The page on which the last sign-in began. A mailed link opens in another tab, so all tabs share it. */
export const lastDoor: Note = note("localStorage", "sayso-door");

/** The invitation of someone who is away at a provider. It may be personal, so it stays in its tab. */
export const leftInvitation: Note = note("sessionStorage", "sayso-invitation");

export async function arrive(signedIn: Schemas["SignedIn"], door?: string, invitation?: string): Promise<void> {
  const me = await whoAmI();
  if (!me) return showProblem(say("needs_cookies"));
  for (const trace of [lastDoor, leftInvitation, drawnNumber]) trace.write();
  const carried = invitation ?? invitationQuery(isEligible || signedIn.eligible);
  const isSurprise = signedIn.created && door !== "account" && !signedIn.eligible;
  if (me.speaker_id || !(signedIn.address_in_use || isSurprise)) return leaveFor(nextAddress(me, carried));
  const notice = new URL(`/${LANGUAGE}/returning/${carried}`, location.origin);
  notice.searchParams.set("account", signedIn.address_in_use ? "in-use" : "new");
  return leaveFor(notice.href);
}
