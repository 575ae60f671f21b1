import { codeOf } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { drawNumber, inGroups, withoutSeparators } from "../account-number.ts";
import { tags } from "../invitation.ts";
import { leaveFor, nextAddress, whoAmI } from "../journey.ts";
import { action, element, flagField, onLoad, showView } from "../page.ts";
import { goOnSignedIn, signIn, warnIfInsecure } from "../signing-in.ts";
import { type Note, note } from "../storage.ts";

/** Kept until the account exists, so that a reload does not replace a number that is half written down. */
const drawn: Note = note("sessionStorage", "sayso-new-number");
const digits: string = drawn.read() ?? drawNumber();
const ending: HTMLInputElement = element("ending");

onLoad(async () => {
  const me = await whoAmI();
  drawn.write(me ? undefined : digits);
  if (me) await leaveFor(nextAddress(me));
  element("number").textContent = inGroups(digits);
  element("address").textContent = say("sign_in_at", { address: `${location.origin}/${LANGUAGE}/sign-in/` });
  showView("save");
  warnIfInsecure();
});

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
  await signIn(digits, { language: LANGUAGE, tags }).catch((error: unknown) => {
    // An earlier try got through, and its reply was lost.
    if (codeOf(error) === "taken") return signIn(digits);
    throw error;
  });
  drawn.write();
  await goOnSignedIn();
});
