// Asking for a sign-in mail with a study's ID, in place of an address.
import { withPlainDigits } from "../account-number.ts";
import { linkedStudy } from "../invitation.ts";
import { mailById, whoIsSignedIn } from "../methods/entrance.ts";
import { beforeView, goTo } from "../methods/steps.ts";
import { action, element, whileWaiting } from "../page.ts";
import { readId } from "../studies/typed-id.ts";

export function offerIdForm(): void {
  if (!document.getElementById("by-id")) return;
  const input: HTMLInputElement = element("typed-id");
  beforeView("by-id", ({ externalId }) => {
    input.value = externalId ?? (input.value || (linkedStudy?.external_id ?? ""));
  });
  element("id-form").onsubmit = action(() =>
    whileWaiting("mailing-by-id", async () => {
      const typed = readId(input);
      if (!typed) return;
      // The reply never says whether an ID is known, so there is only one try: a card's own ID, or else the likeliest.
      const externalId = typed === linkedStudy?.external_id ? typed : withPlainDigits(typed);
      const who = await whoIsSignedIn();
      await mailById.send(externalId);
      goTo({ view: "mailed", externalId, who });
    }),
  );
}
