// Where a mailed link or a provider leads, and where someone learns that their account is not the one they may expect.
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { invitationQuery } from "../invitation.ts";
import { goOn, leaveFor, nextAddress, reload, signUpAddress, whoAmI } from "../journey.ts";
import { sayWithAddress } from "../methods/address.ts";
import { arrive, lastDoor, leftInvitation, openQuestion } from "../methods/arrival.ts";
import { providerAnswer } from "../methods/provider.ts";
import { action, element, explain, onLoad, showView, whileWaiting, write } from "../page.ts";
import { signOut } from "../sign-out.ts";
import { warnIfInsecure } from "../signing-in.ts";

addEventListener("hashchange", reload);

onLoad(() =>
  whileWaiting("working", async () => {
    // Mail programs take the punctuation after a link for part of it.
    const token = /^#token=([\w-]*)/.exec(location.hash)?.[1];
    const answer = providerAnswer();
    if (token !== undefined) await offerLink(token).catch(showSpent);
    else if (answer === "cancelled") showFailure(say("cancelled"));
    else if (answer) await finish(answer);
    else await explainAccount(new URLSearchParams(location.search).get("account"));
    warnIfInsecure();
  }),
);

/** Only a press spends the link: mail scanners open it too, and run its script. */
async function offerLink(token: string): Promise<void> {
  const { email } = await api("POST /auth/email/check", { body: { token } });
  const confirm = async (): Promise<void> => arrive(await api("POST /auth/email/confirm", { body: { token } }));
  element("confirm-as").replaceChildren(...sayWithAddress("sign_in_as", email));
  element("confirm").onclick = action(() => whileWaiting("confirming", confirm).catch(showSpent));
  showView("link");
}

async function showSpent(error: unknown): Promise<void> {
  if (codeOf(error) === "method_off") return showFailure(explain(error));
  if (codeOf(error) !== "invalid_code" && codeOf(error) !== "bad_request") throw error;
  // People keep the mail as their way back in.
  const me = await whoAmI();
  return me ? leaveFor(nextAddress(me)) : showView("spent");
}

async function finish(body: Schemas["ProviderAnswer"]): Promise<void> {
  try {
    await arrive(await api("POST /auth/provider/finish", { body }), leftInvitation.read());
    // Still here, so the browser has refused the cookie.
    showFailure("");
  } catch (error) {
    // The answer may never have reached the server, and then a reload sends it.
    if (codeOf(error) === "offline") throw error;
    showFailure(explain(error));
  }
}

function showFailure(reason: string): void {
  const door = lastDoor.read() === "account" ? "account" : "sign-in";
  element<HTMLAnchorElement>("try-again").href = `/${LANGUAGE}/${door}/${leftInvitation.read() ?? ""}`;
  write("reason", reason);
  showView("failed");
}

async function explainAccount(kind: string | null): Promise<void> {
  const me = await whoAmI();
  const isCurrent = kind === "existing" || (!me?.speaker_id && (kind === "new" || kind === "in-use"));
  if (!me || !isCurrent) return leaveFor(nextAddress(me));
  const accept = action(() => {
    openQuestion.write();
    return goOn();
  });
  const signInAgain = action(async () => {
    openQuestion.write();
    await signOut();
    await leaveFor(kind === "existing" ? `/${LANGUAGE}/${invitationQuery()}` : signUpAddress("sign-in"));
  });
  for (const button of document.querySelectorAll<HTMLElement>("[data-go-on]")) button.onclick = accept;
  for (const button of document.querySelectorAll<HTMLElement>("[data-other-way]")) button.onclick = signInAgain;
  showView(kind);
}
