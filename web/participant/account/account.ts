import { codeOf } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { drawNumber, inGroups, withoutSeparators } from "../account-number.ts";
import { tags } from "../invitation.ts";
import { drawnNumber, leaveFor, nextAddress, whoAmI } from "../journey.ts";
import { action, element, flagField, onLoad, showProblem, showView } from "../page.ts";
import { goOnSignedIn, signIn, warnIfInsecure } from "../signing-in.ts";

let digits: string = drawnNumber.read() ?? drawNumber();
const ending: HTMLInputElement = element("ending");
/** A try from this page may have got through, though its reply was lost. */
let mayBeOurs: boolean = false;

onLoad(async () => {
  const me = await whoAmI();
  drawnNumber.write();
  if (me) await leaveFor(nextAddress(me));
  element("address").textContent = say("sign_in_at", { address: `${location.origin}/${LANGUAGE}/sign-in/` });
  showNumber();
  warnIfInsecure();
});

function showNumber(): void {
  drawnNumber.write(digits);
  element("number").textContent = inGroups(digits);
  showView("save");
}

/** A copied tab has the same number as the one it was copied from. */
function startAgain(): void {
  digits = drawNumber();
  ending.value = "";
  showNumber();
  showProblem(say("taken"));
}

element("copy").onclick = async () => {
  try {
    await navigator.clipboard.writeText(inGroups(digits));
    element("copied").textContent = say("copied");
  } catch {
    getSelection()?.selectAllChildren(element("number"));
    element("copied").textContent = say("copy_yourself");
  }
};
element("print").onclick = () => print();
element("show-again").onclick = () => showView("save");
element("saved").onclick = () => {
  element<HTMLInputElement>("password").value = digits;
  showView("check");
};

element("check-form").onsubmit = action(async () => {
  const typed = withoutSeparators(ending.value);
  const matches = typed.length >= 4 && digits.endsWith(typed);
  flagField(ending, matches ? "" : say("no_match"));
  if (!matches) return;
  try {
    await signIn(digits, { language: LANGUAGE, tags });
  } catch (error) {
    const isTaken = codeOf(error) === "taken";
    if (isTaken && !mayBeOurs) return startAgain();
    mayBeOurs = true;
    if (!isTaken) throw error;
    await signIn(digits);
  }
  drawnNumber.write();
  await goOnSignedIn();
});
