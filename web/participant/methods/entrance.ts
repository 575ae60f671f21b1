// Email and providers, as the pages for signing up and for signing in both offer them.
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { LANGUAGE } from "../../shared/words.ts";
import { claim, invitationQuery, isEligible, linkedStudy, tags } from "../invitation.ts";
import { goOn, leaveFor } from "../journey.ts";
import { arrive, type Door, lastDoor, leftInvitation, openQuestion } from "./arrival.ts";
import { offerMail, type Purpose } from "./mail.ts";
import { offerProviders } from "./provider.ts";
import { currentStep, followSteps } from "./steps.ts";

/** The page is signing in by itself, and may have something to say before it goes on. */
let isConfirming: boolean = false;

export const mailById: Purpose = {
  async send(external_id) {
    lastDoor.write("sign-in");
    await api("POST /auth/external-id", { body: { external_id, language: LANGUAGE } });
  },
  confirm: (external_id, code) => confirm({ external_id, code }),
};

export function offerMethods(door: Door): void {
  const newcomer = door === "account";
  const sign_up = { tags, ...linkedStudy, eligible: isEligible, newcomer, claim: claim || undefined };
  const byAddress: Purpose = {
    whoIsSignedIn,
    async send(email) {
      lastDoor.write(door);
      await api("POST /auth/email", { body: { email, language: LANGUAGE, sign_up } });
    },
    confirm: (email, code) => confirm({ email, code }),
  };
  offerMail(byAddress, mailById);
  offerProviders((provider) => {
    lastDoor.write(door);
    leftInvitation.write(invitationQuery());
    return api("POST /auth/provider", { body: { provider, language: LANGUAGE, sign_up } });
  });
  followSteps();
  // If this fails, the code still works.
  const look = (): void => void goOnIfLinkWasOpened().catch(() => {});
  addEventListener("focus", look);
  document.addEventListener("visibilitychange", look);
  look();
}

async function confirm(body: Schemas["MailProof"]): Promise<void> {
  isConfirming = true;
  try {
    await arrive(await api("POST /auth/email/confirm", { body }));
  } finally {
    isConfirming = false;
  }
}

async function goOnIfLinkWasOpened(): Promise<void> {
  const { view, who: before } = currentStep();
  if (view !== "mailed" || document.hidden) return;
  const now = await whoIsSignedIn();
  if (now === undefined || now === before || isConfirming) return;
  const question = openQuestion.read();
  await (question ? leaveFor(question + location.hash) : goOn());
}

/** Unlike `whoAmI`, it does not tie the page to whoever used the device last. */
export async function whoIsSignedIn(): Promise<string | undefined> {
  try {
    return (await api("GET /me")).speaker_id ?? "";
  } catch (error) {
    if (codeOf(error) === "unauthenticated") return undefined;
    throw error;
  }
}
