import { ApiError, api, codeOf, type Schemas } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { claim, isEligible, tags } from "../invitation.ts";
import { goOn, leaveFor, nextAddress, signUpAddress, spendClaim, whoAmI } from "../journey.ts";
import { action, create, element, onLoad, showProblem, showView } from "../page.ts";
import { offerSignOut } from "../sign-out.ts";
import { type Answers, Question } from "./question.ts";

const questions: Question[] = [...document.querySelectorAll<HTMLElement>(".question")].map((box) => new Question(box));

offerSignOut();
onLoad(async () => {
  const me = await whoAmI();
  if (!me || me.speaker_id) return leaveFor(nextAddress(me));
  if (claim !== undefined && !(await spendClaim(claim))) return leaveFor(signUpAddress("invited"));
  if (!isEligible && element("questions").dataset.eligibility !== "0") return leaveFor(signUpAddress("eligibility"));
  const allTags = [...new Set([...(me.invitation?.tags ?? []), ...tags])];
  if (questions.length === 0) return enroll(allTags);
  element("answers").onchange = refresh;
  element("answers").onsubmit = action(() => enroll(allTags));
  refresh();
  showView("questions");
});

/** Shows the questions that apply, and gives their answers. An excluded country hides the rest of the form. */
function refresh(): Answers {
  const answers: Answers = {};
  let stopped = false;
  for (const question of questions) stopped = !question.update(answers, stopped);
  element("send").hidden = stopped;
  return answers;
}

async function enroll(allTags: string[]): Promise<void> {
  const body = { language: LANGUAGE, tags: allTags, answers: refresh(), eligible: isEligible };
  if (element("send").hidden) return;
  try {
    await api("POST /me/enrollment", { body });
  } catch (error) {
    if (error instanceof ApiError && error.fields.length > 0) return showFlaws(error.fields);
    if (codeOf(error) !== "unauthenticated") throw error;
  }
  await goOn();
}

function showFlaws(flaws: Schemas["FieldFlaw"][]): void {
  const items = questions.flatMap((question) => {
    const message = question.flag(flaws.find(({ field }) => field === question.id)?.flaw);
    const onclick = (event: Event): void => {
      event.preventDefault();
      question.focus();
    };
    return message
      ? [create("li", {}, create("a", { href: `#q-${question.id}`, onclick }, question.label), ` ${message}`)]
      : [];
  });
  if (items.length < flaws.length) showProblem(say("form_changed"));
  else showProblem(create("p", {}, create("strong", {}, say("check_answers"))), create("ul", {}, ...items));
}
