// One of a participant's studies, in their list.
import { LOCALE, say } from "../../shared/words.ts";
import { showAddress } from "../methods/address.ts";
import { create } from "../page.ts";
import { takeButton } from "../take-row.ts";
import { type OwnStudy, partsOf } from "./cards.ts";

/** `act` answers an invitation, or leaves. */
export function studyRow(study: OwnStudy, act: () => void): HTMLElement {
  const [heading = "", ...description] = partsOf(study);
  const date = study.joined_at ? new Date(study.joined_at).toLocaleDateString(LOCALE, { dateStyle: "long" }) : "";
  const button = takeButton(say(study.state === "invited" ? "answer" : "leave"), act);
  button.setAttribute("aria-describedby", `study-${study.id}`);
  return create(
    "li",
    { className: "study" },
    heading,
    create("p", { className: "step" }, say(`state_${study.state}`, { date })),
    ...description,
    ...study.external_ids.map((id) => create("p", {}, `${say("your_id")} `, showAddress(id))),
    create("div", { className: "actions" }, button),
  );
}
