import { carryInvitation, isDamaged } from "../invitation.ts";
import { drawnNumber, leaveFor, nextAddress, wasSignedIn, whoAmI } from "../journey.ts";
import { nameLanguageLinks } from "../language-links.ts";
import { element, onLoad } from "../page.ts";

// Whoever starts here may not be the person who last gave up in this tab.
drawnNumber.write();
nameLanguageLinks();
carryInvitation();
element("damaged-link").hidden = !isDamaged;

onLoad(async () => {
  const me = wasSignedIn.read() ? await whoAmI() : undefined;
  if (me) await leaveFor(nextAddress(me));
});
