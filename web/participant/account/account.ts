import { LANGUAGE, say } from "../../shared/words.ts";
import { linkedStudy, tags } from "../invitation.ts";
import { drawnNumber, leaveFor, nextAddress, whoAmI } from "../journey.ts";
import { offerMethods } from "../methods/entrance.ts";
import { onLoad } from "../page.ts";
import { goOnSignedIn, signIn, warnIfInsecure } from "../signing-in.ts";
import { offerNewNumber } from "./new-number.ts";

const hasOnlyNumbers: boolean = document.querySelector(".view")?.id === "save";

onLoad(start, say(hasOnlyNumbers ? "title" : "sign_up"));

async function start(): Promise<void> {
  const me = await whoAmI();
  if (me) {
    drawnNumber.write();
    await leaveFor(nextAddress(me));
  }
  offerNewNumber({
    register: (digits) => signIn(digits, { language: LANGUAGE, tags, ...linkedStudy }),
    resume: signIn,
    goOn: goOnSignedIn,
  });
  offerMethods("account");
  warnIfInsecure();
}
