// The menu's Sign out button.
import { api } from "../shared/api.ts";
import { LANGUAGE, say } from "../shared/words.ts";
import { leaveFor, wasSignedIn, whoAmI } from "./journey.ts";
import { action, element } from "./page.ts";
import { countTakes } from "./record/take-store.ts";

export function offerSignOut(): void {
  element("sign-out").onclick = action(async () => {
    const me = await whoAmI();
    const unsent = me?.speaker_id ? await countTakes(me.speaker_id) : 0;
    if (unsent > 0 && !confirm(say("sign_out_unsent"))) return;
    if (me) await api("POST /auth/sign-out");
    wasSignedIn.write();
    await leaveFor(`/${LANGUAGE}/`);
  });
}
