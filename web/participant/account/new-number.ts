// The two views of a new account number: saving it, and checking that it was saved.
import { codeOf } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { drawNumber, inGroups, withoutSeparators } from "../account-number.ts";
import { drawnNumber } from "../journey.ts";
import { beforeView } from "../methods/steps.ts";
import { action, element, flagField, showProblem, showView, write } from "../page.ts";

interface Purpose {
  register(digits: string): Promise<void>;
  /** The number is taken, by an earlier try from this page. */
  resume?(digits: string): Promise<void>;
  goOn(): Promise<void>;
}

let digits: string = drawnNumber.read() ?? drawNumber();
/** A try from this page may have got through, though its reply was lost. */
let mayBeOurs: boolean = false;

export function offerNewNumber(purpose: Purpose): void {
  if (!document.getElementById("save")) return;
  write("address", say("sign_in_at", { address: `${location.origin}/${LANGUAGE}/sign-in/` }));
  beforeView("save", writeNumber);
  element("copy").onclick = copy;
  element("print").onclick = () => print();
  element("show-again").onclick = () => showView("save");
  element("saved").onclick = () => {
    element<HTMLInputElement>("password").value = digits;
    showView("check");
  };
  element("check-form").onsubmit = action(() => check(purpose));
}

function writeNumber(): void {
  drawnNumber.write(digits);
  write("number", inGroups(digits));
  write("copied", "");
  element<HTMLInputElement>("ending").value = "";
}

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(inGroups(digits));
    element("copied").textContent = say("copied");
  } catch {
    getSelection()?.selectAllChildren(element("number"));
    element("copied").textContent = say("copy_yourself");
  }
}

async function check({ register, resume, goOn }: Purpose): Promise<void> {
  const ending: HTMLInputElement = element("ending");
  const typed = withoutSeparators(ending.value);
  const matches = typed.length >= 4 && digits.endsWith(typed);
  flagField(ending, matches ? "" : say("no_match"));
  if (!matches) return;
  try {
    await register(digits);
  } catch (error) {
    const isTaken = codeOf(error) === "taken";
    if (isTaken && !(mayBeOurs && resume)) return startAgain();
    mayBeOurs = true;
    if (!isTaken) throw error;
    await resume?.(digits);
  }
  drawnNumber.write();
  await goOn();
}

/** For a page that stays open once its number is in use. */
export function forgetNumber(): void {
  [digits, mayBeOurs] = [drawNumber(), false];
  write("number", "");
  element<HTMLInputElement>("password").value = "";
}

/** A copied tab has the same number as the one it was copied from. */
function startAgain(): void {
  forgetNumber();
  writeNumber();
  showView("save");
  showProblem(say("taken"));
}
