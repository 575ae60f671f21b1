// A participant's studies. Other pages also send people here for one question, after which their journey goes on.
import { LANGUAGE, say } from "../../shared/words.ts";
import { claim, invitationQuery, linkedStudy } from "../invitation.ts";
import { leaveFor, type Me, nextAddress, noteInvitationShown, reload, unshownInvitation, whoAmI } from "../journey.ts";
import { endAt } from "../my-data/views.ts";
import { action, element, onLoad, writeOrHide } from "../page.ts";
import { offerSignOut } from "../sign-out.ts";
import { lookUp, type OwnStudy, ownStudies, type WayIn } from "./cards.ts";
import { askForId, askToJoin } from "./joining.ts";
import { askToLeave, declineInvitation, join } from "./membership.ts";
import { showOverview } from "./overview.ts";

const query: URLSearchParams = new URLSearchParams(location.search);
const linked: WayIn | undefined = claim ? { claim } : linkedStudy;

// The link may be for someone else in the home, who goes on with it.
offerSignOut(undefined, () => leaveFor(`/${LANGUAGE}/${claim ? "invited/" : ""}${invitationQuery()}`));
addEventListener("hashchange", reload);

onLoad(async () => {
  const me = await whoAmI();
  if (!me?.speaker_id) return query.has("card") ? askNewcomer() : leaveFor(nextAddress(me));
  const studies = await ownStudies();
  if (linked) return followLink(me, studies, linked);
  if (query.has("invited")) return showInvitation(me, studies);
  const leaving = studies.find(({ id, state }) => id === query.get("leave") && state !== "invited");
  if (query.has("leave")) history.replaceState(null, "", location.pathname);
  showOverview(me, studies);
  if (!leaving) return;
  // The consent page sent them, and goes on by itself once nothing is due.
  endAt(`/${LANGUAGE}/consent/`);
  askToLeave(leaving, () => leaveFor(`/${LANGUAGE}/consent/`));
});

function goOnWithoutLink(me: Me): Promise<never> {
  return leaveFor(nextAddress(me, ""));
}

/** For someone with only a printed card. What they type becomes the link that its QR code holds. */
function askNewcomer(): void {
  const toWelcome = (way?: WayIn): Promise<never> => leaveFor(`/${LANGUAGE}/${invitationQuery(false, way)}`);
  for (const own of document.querySelectorAll("nav :is(#sign-out, [data-enrolled])")) own.remove();
  askForId({ isAskedLater: true, join: toWelcome, no: "cancel", decline: toWelcome }, linkedStudy);
}

async function followLink(me: Me, studies: OwnStudy[], way: WayIn): Promise<void> {
  const joined = studies.filter(({ state }) => state !== "invited");
  const isNamed = ({ id, external_ids: ids }: OwnStudy): boolean =>
    way.external_id ? ids.some((own) => own.toLowerCase() === way.external_id?.toLowerCase()) : id === way.study;
  // People keep the link or the card as their way back in.
  if (joined.some(isNamed)) return goOnWithoutLink(me);
  const found = studies.find(({ id }) => id === way.study && !way.external_id) ?? (await lookUp(way));
  if (found === "not_found") return goOnWithoutLink(me);
  writeOrHide("signed-in-as", say("signed_in_as", { speaker: me.speaker_id ?? "" }));
  const joinAndGoOn = (chosen: WayIn): Promise<never> => join(chosen).then(goOnWithoutLink);
  askToJoin({ join: joinAndGoOn, no: "without", decline: () => goOnWithoutLink(me) }, way, found);
}

function showInvitation(me: Me, studies: OwnStudy[]): Promise<never> | undefined {
  const id = unshownInvitation(me);
  const study = studies.find((own) => own.id === id);
  if (id) noteInvitationShown(me, id);
  if (!study) return goOnWithoutLink(me);
  for (const part of ["was-invited", "later"]) element(part).hidden = false;
  element("decide-later").onclick = action(() => goOnWithoutLink(me));
  const decline = (): Promise<never> => declineInvitation(study).then(goOnWithoutLink);
  askToJoin({ join: (way) => join(way).then(goOnWithoutLink), no: "no_thanks", decline }, { study: id }, study);
  return undefined;
}
