// Where the link of someone whom staff added leads. It is checked here, before they make an account for it.
import { api, codeOf } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { carryInvitation, claim } from "../invitation.ts";
import { drawnNumber, leaveFor, nextAddress, reload, spendClaim, whoAmI } from "../journey.ts";
import { element, onLoad, showView, writeOrHide } from "../page.ts";
import { offerSignOut } from "../sign-out.ts";
import { lookUp, showCard } from "../studies/cards.ts";

drawnNumber.write();
carryInvitation();
offerSignOut(undefined, reload);
addEventListener("hashchange", reload);

onLoad(async () => {
  const [me, isOpen] = await Promise.all([whoAmI(), check()]);
  if (!isOpen) {
    // People keep the link as their way back in.
    const isTheirs = me && (me.speaker_id || (claim && (await spendClaim(claim))));
    return isTheirs ? leaveFor(nextAddress(me, me.speaker_id ? "" : undefined)) : showView("spent");
  }
  const study = await lookUp({ claim });
  if (typeof study !== "string") {
    // A study may invite someone who already takes part, and they decide.
    if (me?.speaker_id && !me.suspended) return leaveFor(nextAddress(me));
    showCard("offered", study);
    element("for-study").hidden = false;
    element("have-account").hidden = Boolean(me);
  }
  if (me) writeOrHide("signed-in", say(me.speaker_id ? "signed_in" : "half_signed_up"));
  element("start").hidden = Boolean(me?.speaker_id);
  element("sign-out").hidden = !me;
  showView("open");
});

async function check(): Promise<boolean> {
  try {
    await api("POST /claims/check", { body: { code: claim ?? "" } });
    return true;
  } catch (error) {
    if (codeOf(error) === "not_found") return false;
    throw error;
  }
}
