import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { forgetSitting } from "../device/notes.ts";
import { goOn, leaveFor, type Me, nextAddress, whoAmI } from "../journey.ts";
import { action, element, flagField, holdOff, onLoad, showProblem, showView, writeList, writeOrHide } from "../page.ts";
import { preferences } from "../preferences.ts";
import { offerSignOut } from "../sign-out.ts";
import type { OwnStudy } from "../studies/cards.ts";
import { showUnsent } from "../unsent/panel.ts";
import { explainStudies, offerLeaving } from "./for-study.ts";
import { ownConsents } from "./own-consents.ts";
import { consequencesOf, followWithdrawal, type Withdrawal } from "./withdrawal.ts";

type Answer = Pick<Schemas["NewAgreement"], "agreed" | "withdraw" | "signature" | "signed_for">;

const DOUBLE_PRESS_MS: number = 1000;

const query: URLSearchParams = new URLSearchParams(location.search);
/** The one consent that "My data" or the journal has sent them here to answer. */
const chosen: string | null = query.get("consent");
const form: HTMLFormElement = element("answer");
const signature: HTMLInputElement = element("signature");
const signedFor: HTMLInputElement = element("signed-for");
const understood: HTMLInputElement = element("understood");
let answered: number = 0;
let speaker: string = "";
/** Their studies that the consent in view belongs to. */
let owners: OwnStudy[] = [];

offerSignOut();
onLoad(async () => ask(await whoAmI().finally(showUnsent)));

// Enter in the name field must not count as a yes.
form.onsubmit = (event) => event.preventDefault();
form.onchange = showSignerFields;
for (const id of ["keep", "read-again", "read-once-more"]) element(id).onclick = () => showView("read");

function signer(): Schemas["Signer"] {
  return new FormData(form).get("signer") as Schemas["Signer"];
}

function showSignerFields(): void {
  element("signed-for-field").hidden = signer() === "participant";
}

async function nextDue(me: Me): Promise<Schemas["Due"] | undefined> {
  if (!chosen || !me.speaker_id) return me.consents_due[0];
  const own = answered === 0 ? (await ownConsents()).find(({ id }) => id === chosen) : undefined;
  return own?.offered
    ? { id: own.id, version: own.offered, optional: own.optional, studies: own.studies }
    : leaveFor(`/${LANGUAGE}/${query.get("then") === "journal" ? "journal" : "my-data"}/`);
}

async function ask(me: Me | undefined): Promise<void> {
  const due = me && (await nextDue(me));
  if (!me || !due) return leaveFor(nextAddress(me));
  speaker = me.speaker_id ?? "";
  // Whatever the answer, recording offline must not go on under the sitting from before it.
  void forgetSitting();
  const text = await api("GET /consents/{id}/{version}", { path: due });
  const isRenewal = me.consents_agreed.some(({ id }) => id === due.id);
  writeOrHide("step", chosen ? "" : say("step", { number: answered + 1, count: answered + me.consents_due.length }));
  const forStudy = await explainStudies(me, due, text);
  owners = forStudy.owners;
  const lead = due.optional ? say("optional") : (forStudy.required ?? say("required"));
  element("lead").textContent = `${isRenewal ? say("renewal") : ""} ${lead}`;
  writeOrHide("joins", forStudy.joins);
  const term = say(due.optional ? "term_optional" : `term_${text.on_withdrawal}`);
  writeOrHide("term", `${say("any_time")} ${term} ${forStudy.term}`);
  Object.assign(element("description"), { textContent: text.description, lang: text.language });
  // The generator has sanitised it, and the page's policy would stop a script all the same.
  Object.assign(element("text"), { innerHTML: text.html, lang: text.language });
  // Each consent gets a signature of its own.
  signature.value = "";
  for (const input of [signature, signedFor]) flagField(input, "");
  showSignerFields();

  element("agree").onclick = action(async () => {
    const yes = readSignature();
    if (yes) await answer(due, text, yes);
  });
  element("decline").onclick = action(() => answer(due, text, { agreed: false, withdraw: false }));
  // A no to an optional consent is for good, and the button may be just where the last one was.
  if (answered > 0) holdOff(element("decline"), Math.max(DOUBLE_PRESS_MS, preferences.double_press_ms));
  showView("read");
}

async function warnOfWithdrawal(due: Schemas["Due"], text: Schemas["ConsentText"]): Promise<void> {
  const own = (await ownConsents()).find(({ id }) => id === due.id);
  const withdrawal = own?.withdrawal;
  // It has just been withdrawn somewhere else.
  if (!withdrawal) return ask(await whoAmI());
  writeList("consequences", await consequencesOf(speaker, withdrawal, own.studies));
  element("confirm").onclick = action(async () => {
    flagField(understood, understood.checked ? "" : say("tick_needed"));
    if (understood.checked) await answer(due, text, { agreed: false, withdraw: true }, withdrawal);
  });
  understood.checked = false;
  flagField(understood, "");
  showView("withdraw");
}

function readSignature(): Answer | undefined {
  const needed = signer() === "participant" ? [signature] : [signature, signedFor];
  const missing = needed.filter((input) => !/[\p{L}\p{N}]/u.test(input.value));
  for (const input of needed) flagField(input, missing.includes(input) ? say("name_needed") : "");
  const [name, forWhom] = needed.map((input) => input.value.replace(/\p{Cc}/gu, " "));
  return missing.length > 0 ? undefined : { agreed: true, signature: name, signed_for: forWhom };
}

async function answer(
  due: Schemas["Due"],
  text: Schemas["ConsentText"],
  given: Answer,
  withdrawal?: Withdrawal,
): Promise<void> {
  const body = { consent: due.id, version: due.version, sha256: text.sha256, signer: signer(), ...given };
  let me: Me;
  try {
    me = await api("POST /me/agreements", { body });
  } catch (error) {
    const code = codeOf(error);
    if (code === "unauthenticated") return goOn();
    if (code === "would_withdraw") return warnOfWithdrawal(due, text);
    if (code !== "version_not_live" && code !== "consent_changed") throw error;
    await ask(await whoAmI());
    return showProblem(say(code));
  }
  if (withdrawal) await followWithdrawal(speaker, withdrawal, due.studies);
  if (!given.agreed && !due.optional) {
    const staying = owners.filter(({ id }) => me.studies.includes(id));
    if (staying.length > 0) return offerLeaving(staying);
    // Withdrawing may have left the study that asked for it.
    if (owners.length === 0 || me.consents_due.some(({ id }) => id === due.id)) return showView("declined");
  }
  answered += 1;
  await ask(me);
}
