import { carryInvitation, isDamaged } from "../invitation.ts";
import { leaveFor, nextAddress, wasSignedIn, whoAmI } from "../journey.ts";
import { nameLanguageLinks } from "../language-links.ts";
import { element, onLoad } from "../page.ts";

nameLanguageLinks();
carryInvitation();
element("damaged-link").hidden = !isDamaged;

onLoad(async () => {
  const me = wasSignedIn.read() ? await whoAmI() : undefined;
  if (me) await leaveFor(nextAddress(me));
});
