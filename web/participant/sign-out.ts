// The menu's Sign out button.
import { api } from "../shared/api.ts";
import { LANGUAGE, say } from "../shared/words.ts";
import { leaveFor, wasSignedIn, whoAmI } from "./journey.ts";
import { action, element } from "./page.ts";
import { keptTakes } from "./record/take-store.ts";

export function offerSignOut(): void {
  element("sign-out").onclick = action(async () => {
    const me = await whoAmI();
    const unsent = me?.speaker_id ? await keptTakes(me.speaker_id) : [];
    if (unsent.length > 0 && !confirm(say("sign_out_unsent"))) return;
    if (me) await api("POST /auth/sign-out");
    wasSignedIn.write();
    await leaveFor(`/${LANGUAGE}/`);
  });
}
