// Signing in with an account number.
import { codeOf } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { isAccountNumber, withoutSeparators } from "../account-number.ts";
import { action, element, flagField } from "../page.ts";
import { goOnSignedIn, signIn } from "../signing-in.ts";

export function offerNumberForm(): void {
  if (!document.getElementById("number")) return;
  const input: HTMLInputElement = element("number");
  const reveal: HTMLInputElement = element("reveal");
  reveal.onchange = () => {
    input.type = reveal.checked ? "text" : "password";
  };
  element("sign-in").onsubmit = action(async () => {
    const digits = withoutSeparators(input.value);
    if (!isAccountNumber(digits)) return flagField(input, say("not_a_number"));
    flagField(input, "");
    try {
      await signIn(digits);
    } catch (error) {
      if (codeOf(error) === "unauthenticated") return flagField(input, say("unknown_number"));
      throw error;
    }
    await goOnSignedIn();
  });
}
