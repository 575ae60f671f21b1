import { ApiError, api, codeOf } from "../../shared/api.ts";
import { LANGUAGE } from "../../shared/words.ts";
import { claim, isEligible, linkedStudy, tags } from "../invitation.ts";
import { leaveFor, type Me, nextAddress, signUpAddress, spendClaim, whoAmI } from "../journey.ts";
import { action, element, onLoad, showView } from "../page.ts";
import { offerSignOut } from "../sign-out.ts";
import { lookUp, refusalOf, type WayIn } from "../studies/cards.ts";
import { askForId, askToJoin, type Question } from "../studies/joining.ts";
import { questions, refresh, showFlaws } from "./form.ts";

let allTags: string[] = [];
/** The study that they have said yes to. */
let joining: WayIn = {};
let declined: WayIn["study"];
/** The form is filled in, or has no questions, so only the study stands before enrolling. */
let isAnswered: boolean = questions.length === 0;

offerSignOut();
onLoad(async () => {
  const me = await whoAmI();
  if (!me || me.speaker_id) return leaveFor(nextAddress(me));
  if (claim !== undefined && !(await spendClaim(claim))) return leaveFor(signUpAddress("invited"));
  if (!isEligible && element("questions").dataset.eligibility !== "0") return leaveFor(signUpAddress("eligibility"));
  allTags = [...new Set([...(me.invitation?.tags ?? []), ...tags])];
  element("answers").onchange = refresh;
  element("answers").onsubmit = action(enroll);
  refresh();
  // A personal link's own page has told them of its study.
  const offered = claim ? undefined : (linkedStudy ?? keptStudy(me));
  if (offered) askToJoin(questionOf(offered), offered, await lookUp(offered));
  else await goOnWith({});
});

/** Sign-up may have begun on another device, or with a study's personal link. */
function keptStudy({ invitation }: Me): WayIn | undefined {
  const { study, external_id } = invitation ?? {};
  return study || external_id ? { study, external_id } : undefined;
}

function questionOf({ study }: WayIn): Question {
  const decline = (): Promise<void> => {
    // The tags of a study's link are that study's, and must not become the program's.
    if (study) allTags = [];
    declined = study;
    return goOnWith({});
  };
  return { join: goOnWith, no: "without", decline };
}

async function goOnWith(way: WayIn): Promise<void> {
  joining = way;
  if (isAnswered) await enroll();
  else showView("questions");
}

async function enroll(): Promise<void> {
  const body = { language: LANGUAGE, tags: allTags, answers: refresh(), eligible: isEligible, ...joining };
  if (element("send").hidden) return;
  try {
    await api("POST /me/enrollment", { body });
  } catch (error) {
    if (codeOf(error) !== "unauthenticated") return explainRefusal(error);
  }
  let me = await whoAmI();
  // Someone whom the study's staff added starts as its member.
  if (declined && me?.studies.includes(declined)) me = await api("DELETE /me/studies/{id}", { path: { id: declined } });
  // Once enrolled, they have answered all that the link asks.
  await leaveFor(nextAddress(me, me?.speaker_id ? "" : undefined));
}

function explainRefusal(error: unknown): void {
  if (error instanceof ApiError && error.fields.length > 0) {
    if (questions.length > 0 && element("questions").hidden) showView("questions");
    showFlaws(error.fields);
  } else if (joining.study || joining.external_id) {
    askForId(questionOf(joining), joining, refusalOf(error));
    element("answers-kept").hidden = questions.length === 0;
    isAnswered = true;
  } else throw error;
}
