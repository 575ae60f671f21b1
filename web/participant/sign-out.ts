// The menu's Sign out button.
import { api } from "../shared/api.ts";
import { LANGUAGE, say } from "../shared/words.ts";
import { forgetVisit } from "./device/notes.ts";
import { lastSpeaker, leaveFor, wasSignedIn, whoAmI } from "./journey.ts";
import { action, element } from "./page.ts";
import { savePreferences } from "./preferences.ts";
import { unreportedSkips } from "./record/skips.ts";
import { ownIds } from "./speaker-ids.ts";
import { listTakes } from "./unsent/take-store.ts";

/** `holdsTake` says whether this page has speech that is not on the device. */
export function offerSignOut(holdsTake?: () => boolean, leave = (): Promise<never> => leaveFor(`/${LANGUAGE}/`)): void {
  element("sign-out").onclick = action(async () => {
    const speaker = lastSpeaker.read();
    // The warning comes first, since being offline is the usual reason why takes wait.
    const hasUnsent = holdsTake?.() || (speaker && (await listTakes(speaker))?.length);
    if (hasUnsent && !confirm(say("sign_out_unsent"))) return;
    if (await whoAmI()) {
      await savePreferences();
      await api("POST /auth/sign-out");
    }
    await forgetVisit();
    for (const trace of [wasSignedIn, lastSpeaker, ownIds, unreportedSkips]) trace.write();
    await leave();
  });
}
