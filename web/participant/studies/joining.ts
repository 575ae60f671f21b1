// The two views that come before any joining: typing a study's ID, and saying yes to the study.
import { say } from "../../shared/words.ts";
import { withPlainDigits } from "../account-number.ts";
import { action, element, flagField, holdOff, showProblem, showView, whileWaiting, writeOrHide } from "../page.ts";
import { preferences } from "../preferences.ts";
import { type Card, lookUp, nameOf, type Refusal, refusalOf, showCard, type WayIn } from "./cards.ts";
import { readId } from "./typed-id.ts";

export interface Question {
  /** It may throw the server's refusal, and they are then asked for an ID. */
  join(way: WayIn): Promise<void>;
  decline(): Promise<void> | void;
  /** The key of the words on the button that declines. */
  no: string;
  show?(view: string): void;
  /** They have no account yet, so a good ID leads straight to `join`, and their yes comes later. */
  isAskedLater?: boolean;
}

const input: HTMLInputElement = element("typed-id");

/** `found` is what the server has said of the way in. */
export function askToJoin(question: Question, way: WayIn, found: Card | Refusal): void {
  if (typeof found === "string" || found.needs_external_id) askForId(question, way, found);
  else askForYes(question, way, found);
}

export function askForId(question: Question, way: WayIn = {}, why?: Card | Refusal): void {
  const lead = typeof why === "object" ? say("id_needed_for", { study: nameOf(why) }) : "";
  writeOrHide("id-lead", why === "study_closed" || why === "not_found" ? say("closed") : lead);
  input.value = way.external_id ?? "";
  flagField(input, "");
  element("id-form").onsubmit = action(() => whileWaiting("checking-id", () => tryId(question, way.study)));
  offerNo(question, "no-id");
  (question.show ?? showView)("study-id");
  if (why === "external_id_refused" || why === "rate_limited") explainRefusal(why);
}

async function tryId(question: Question, study: WayIn["study"]): Promise<void> {
  const typed = readId(input);
  if (!typed) return;
  let refusal: Refusal = "external_id_refused";
  // A keyboard may give other digits than the card has.
  for (const external_id of new Set([typed, withPlainDigits(typed)])) {
    const way = { study, external_id };
    const found = await lookUp(way);
    if (typeof found !== "string") return question.isAskedLater ? question.join(way) : askForYes(question, way, found);
    refusal = found;
  }
  explainRefusal(refusal);
}

function explainRefusal(refusal: Refusal): void {
  if (refusal === "rate_limited") showProblem(say("rate_limited"));
  else flagField(input, say("id_refused"));
}

function askForYes(question: Question, way: WayIn, card: Card): void {
  showCard("offered", card);
  const join = (): Promise<void> => question.join(way).catch((error) => askForId(question, way, refusalOf(error)));
  element("join-yes").onclick = action(() => whileWaiting("joining", join));
  offerNo(question, "join-no");
  // Either may be just where the last button was.
  for (const id of ["join-yes", "join-no"]) holdOff(element(id), preferences.double_press_ms);
  (question.show ?? showView)("join");
}

function offerNo({ no, decline }: Question, id: string): void {
  element(id).textContent = say(no);
  element(id).onclick = action(() => decline());
}
