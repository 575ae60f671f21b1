// Each consent with every answer that was given to it, to read, withdraw or agree to.
import { api } from "../../shared/api.ts";
import { dateAndTime, LANGUAGE, say } from "../../shared/words.ts";
import { type OwnConsent, ownConsents } from "../consent/own-consents.ts";
import { consequencesOf, followWithdrawal } from "../consent/withdrawal.ts";
import { forgetSitting } from "../device/notes.ts";
import { create, element } from "../page.ts";
import { takeButton } from "../take-row.ts";
import { askFirst } from "./confirmation.ts";
import { type Agreement, showSigned } from "./signed-copy.ts";
import { finish } from "./views.ts";

export async function listConsents(speaker: string): Promise<void> {
  const consents = await ownConsents();
  element("no-consents").hidden = consents.length > 0;
  element("consent-list").replaceChildren(...consents.map((consent) => cardOf(consent, speaker)));
}

function cardOf(consent: OwnConsent, speaker: string): HTMLElement {
  const id = `consent-${consent.id}`;
  const controls: HTMLElement[] = [];
  if (consent.offered) {
    const href = `/${LANGUAGE}/consent/?${new URLSearchParams({ consent: consent.id })}`;
    controls.push(create("a", { className: "button", href }, say("read_and_agree")));
  }
  if (consent.withdrawal) controls.push(takeButton(say("withdraw_this"), () => askToWithdraw(consent.id, speaker)));
  for (const control of controls) control.setAttribute("aria-describedby", id);
  const need = consent.studies.length > 0 ? "needed_for_study" : "is_required";
  const standing = `${say(consent.optional ? "is_optional" : need)} · ${say(standingOf(consent))}`;
  const rows = consent.answers.map((answer, at) => rowOf(answer, speaker, id, `${id}-answer-${at}`));
  return create(
    "li",
    {},
    create("h3", { id }, create("bdi", { lang: consent.language }, consent.description)),
    create("p", { className: "step" }, standing),
    create("ul", { className: "takes" }, ...rows),
    create("div", { className: "actions" }, ...controls),
  );
}

function standingOf({ answers, withdrawal, offered }: OwnConsent): string {
  if (withdrawal) return offered ? "stands_old" : "stands_yes";
  if (answers.length === 0) return "stands_open";
  return answers.some((answer) => answer.agreed) ? "stands_withdrawn" : "stands_no";
}

function rowOf(answer: Agreement, speaker: string, titleId: string, id: string): HTMLElement {
  const read = takeButton(say("read_signed"), () => showSigned(answer, speaker));
  read.setAttribute("aria-describedby", `${titleId} ${id}`);
  const when = say(answer.agreed ? "said_yes" : "said_no", { date: dateAndTime(answer.answered_at) });
  return create("li", {}, create("p", { id }, when), create("div", {}, read));
}

export async function askToWithdraw(id: string, speaker: string): Promise<void> {
  // Recordings may have arrived since the page opened.
  const consent = (await ownConsents()).find((other) => other.id === id);
  const withdrawal = consent?.withdrawal;
  if (!withdrawal) return finish("withdrawn");
  askFirst({
    name: "withdraw",
    subject: { text: consent.description, language: consent.language },
    consequences: await consequencesOf(speaker, withdrawal, consent.studies),
    async carryOut() {
      // Even if the reply is lost, no tab may record on without asking the server.
      await forgetSitting();
      await api("POST /me/agreements", { body: { consent: id, version: withdrawal.version, agreed: false } });
      await followWithdrawal(speaker, withdrawal, consent.studies);
      await finish("withdrawn");
    },
  });
}
