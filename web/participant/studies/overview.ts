// The list of a participant's studies, from which they join, answer and leave.
import { type Me, nextAddress, whoAmI } from "../journey.ts";
import { followSteps, returnToFirst } from "../methods/steps.ts";
import { finish, followBack, guardView, open, whenChanged } from "../my-data/views.ts";
import { element } from "../page.ts";
import { type OwnStudy, ownStudies, type WayIn } from "./cards.ts";
import { askForId, askToJoin } from "./joining.ts";
import { askToLeave, declineInvitation, join } from "./membership.ts";
import { studyRow } from "./study-row.ts";

export function showOverview(me: Me, studies: OwnStudy[]): void {
  draw(me, studies);
  whenChanged(async () => draw(...(await Promise.all([whoAmI(), ownStudies()]))));
  for (const view of ["study-id", "join"]) guardView(view);
  element("by-id").onclick = () => askForId({ join: joinHere, no: "cancel", decline: returnToFirst, show: open });
  followSteps();
  followBack();
}

function draw(me: Me | undefined, studies: OwnStudy[]): void {
  const act = (study: OwnStudy): void =>
    study.state === "invited" ? answer(study) : askToLeave(study, () => finish("left"));
  element("study-list").replaceChildren(...studies.map((study) => studyRow(study, () => act(study))));
  element("no-studies").hidden = studies.length > 0;
  element("who-sees").hidden = studies.every(({ state }) => state === "invited");
  element<HTMLAnchorElement>("go-on").href = nextAddress(me && { ...me, invited_to: [] }, "");
}

function answer(study: OwnStudy): void {
  const decline = (): Promise<void> => declineInvitation(study).then(() => finish("declined"));
  askToJoin({ join: joinHere, no: "no_thanks", decline, show: open }, { study: study.id }, study);
}

async function joinHere(way: WayIn): Promise<void> {
  await join(way);
  await finish("joined");
}
