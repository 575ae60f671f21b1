// Where someone goes once a mail or a provider has signed them in.
import type { Schemas } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { invitationQuery, isEligible, linkedStudy } from "../invitation.ts";
import { drawnNumber, leaveFor, nextAddress, whoAmI } from "../journey.ts";
import { showProblem } from "../page.ts";
import { type Note, note } from "../storage.ts";

export type Door = "account" | "sign-in";

/** The page on which the last sign-in began. A mailed link opens in another tab, so all tabs share it. */
export const lastDoor: Note = note("localStorage", "sayso-door");

/** The invitation of someone who is away at a provider. It may be personal, so it stays in its tab. */
export const leftInvitation: Note = note("sessionStorage", "sayso-invitation");

/** The address of a question about the account that is not answered yet. The tab that asked for the mail must not skip it. */
export const openQuestion: Note = note("localStorage", "sayso-open-question");

export async function arrive(signedIn: Schemas["SignedIn"], invitation?: string): Promise<void> {
  const me = await whoAmI();
  if (!me) return showProblem(say("needs_cookies"));
  for (const trace of [lastDoor, leftInvitation, drawnNumber, openQuestion]) trace.write();
  // A mailed link opens in another tab, which has only the server's word for the study.
  const carried = invitation ?? invitationQuery(isEligible || signedIn.eligible, linkedStudy ?? signedIn);
  if (signedIn.link_problem === "gone") return leaveFor(`/${LANGUAGE}/invited/`);
  const surprise = surpriseOf(signedIn, signedIn.newcomer || signedIn.eligible, Boolean(me.speaker_id));
  if (!surprise) return leaveFor(nextAddress(me, carried));
  const notice = new URL(`/${LANGUAGE}/returning/${carried}`, location.origin);
  notice.searchParams.set("account", surprise);
  openQuestion.write(notice.pathname + notice.search);
  return leaveFor(notice.href);
}

/** The view that says how the account differs from what they expect. Two people in one home may share a mailbox. */
function surpriseOf(signedIn: Schemas["SignedIn"], isSigningUp: boolean, hasEnrolled: boolean): string | undefined {
  if (signedIn.link_problem === "other_participant" || (isSigningUp && hasEnrolled)) return "existing";
  if (signedIn.address_in_use) return "in-use";
  return signedIn.created && !isSigningUp ? "new" : undefined;
}
