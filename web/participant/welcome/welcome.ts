import { say } from "../../shared/words.ts";
import { carryInvitation, isDamaged, linkedStudy } from "../invitation.ts";
import { drawnNumber, leaveFor, nextAddress, reload, wasSignedIn, whoAmI } from "../journey.ts";
import { nameLanguageLinks } from "../language-links.ts";
import { element, onLoad, writeOrHide } from "../page.ts";
import { lookUp, showCard, type WayIn } from "../studies/cards.ts";

// Whoever starts here may not be the person who last gave up in this tab.
drawnNumber.write();
nameLanguageLinks();
carryInvitation();
element("damaged-link").hidden = !isDamaged;
// A card's link differs from this page's address only after the #.
addEventListener("hashchange", reload);
const haveId: HTMLAnchorElement | null = document.querySelector("#have-id");
if (haveId) haveId.search += `${haveId.search && "&"}card`;

onLoad(async () => {
  const me = wasSignedIn.read() ? await whoAmI() : undefined;
  if (me) await leaveFor(nextAddress(me));
  // If this fails they can still start, and are told of the study before they join it.
  if (linkedStudy) await introduce(linkedStudy).catch(() => {});
});

async function introduce(way: WayIn): Promise<void> {
  const found = await lookUp(way);
  if (typeof found !== "string") {
    showCard("offered", found);
    element("for-study").hidden = false;
    haveId?.toggleAttribute("hidden", !found.needs_external_id);
  } else if (found !== "rate_limited") writeOrHide("no-study", say(way.external_id ? "link_refused" : "link_closed"));
}
