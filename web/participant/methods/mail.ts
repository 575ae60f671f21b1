// The two views that prove an address: asking for a mail, and typing its code.
import { codeOf } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { withoutSeparators } from "../account-number.ts";
import { isNewPress } from "../double-press.ts";
import { action, element, explain, flagField, showProblem, whileWaiting, write } from "../page.ts";
import { sayWithAddress, tidyAddress } from "./address.ts";
import { beforeView, currentStep, goTo } from "./steps.ts";

/** `to` is an address, or a study's ID that stands for one. */
export interface Purpose {
  send(to: string): Promise<void>;
  confirm(to: string, code: string): Promise<void>;
  whoIsSignedIn?(): Promise<string | undefined>;
}

export function offerMail(purpose: Purpose, byId: Purpose = purpose): void {
  if (!document.getElementById("mail")) return;
  askForAddress(purpose);
  askForCode(() => (currentStep().externalId ? byId : purpose));
}

function askForAddress({ send, whoIsSignedIn }: Purpose): void {
  const input: HTMLInputElement = element("email");
  const goToCode = async (needsMail: boolean): Promise<void> => {
    const email = tidyAddress(input.value);
    if (!/.@.+\../.test(email)) return flagField(input, say("not_an_address"));
    flagField(input, "");
    const step = { view: "mailed", email, who: await whoIsSignedIn?.() };
    try {
      if (needsMail) await send(email);
      goTo(step);
    } catch (error) {
      if (codeOf(error) === "bad_request") return flagField(input, say("not_an_address"));
      // The codes of the earlier mails still work.
      if (codeOf(error) === "too_many_mails") goTo(step);
      showProblem(explain(error));
    }
  };
  beforeView("mail", ({ email }) => {
    input.value = email ?? input.value;
  });
  element("mail-form").onsubmit = action(() => whileWaiting("mailing", () => goToCode(true)));
  element("have-code").onclick = action(() => whileWaiting("mailing", () => goToCode(false)));
}

function askForCode(purpose: () => Purpose): void {
  const input: HTMLInputElement = element("code");
  const address = (): string => currentStep().externalId ?? currentStep().email ?? "";
  const changeAddress = (): void => goTo({ view: "mail", email: address() });
  const explainFailure = (error: unknown): void => {
    if (codeOf(error) === "bad_request") {
      // An address that came with "I already have a code" had not been to the server yet.
      changeAddress();
      flagField(element("email"), say("not_an_address"));
    } else if (codeOf(error) === "invalid_code") flagField(input, explain(error));
    else throw error;
  };
  beforeView("mailed", ({ externalId }) => {
    element("mailed-to").replaceChildren(...sayWithAddress(externalId ? "mailed_by_id" : "mailed_to", address()));
    element("change-address").hidden = Boolean(externalId);
    for (const part of document.querySelectorAll<HTMLElement>("[data-by-id]")) part.hidden = !externalId;
    input.value = "";
    flagField(input, "");
    write("mailing-again", "");
  });
  element("change-address").onclick = changeAddress;
  element("send-again").onclick = action(async () => {
    if (!isNewPress(element("send-again"))) return;
    const sent = whileWaiting("mailing-again", () => purpose().send(address()));
    await sent.then(() => write("mailing-again", say("sent_again")), explainFailure);
  });
  element("code-form").onsubmit = action(async () => {
    const code = withoutSeparators(input.value);
    if (!/^\d{8}$/.test(code)) return flagField(input, say("not_a_code"));
    flagField(input, "");
    await whileWaiting("confirming", () => purpose().confirm(address(), code)).catch(explainFailure);
  });
}
