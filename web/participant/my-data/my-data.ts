// What is held about a participant, and all that they can do with it.
import { api } from "../../shared/api.ts";
import { LANGUAGE } from "../../shared/words.ts";
import { forgetNotesOfVisit } from "../device/notes.ts";
import { leaveFor, type Me, nextAddress, wasSignedIn, whoAmI } from "../journey.ts";
import { followSteps } from "../methods/steps.ts";
import { element, onLoad, showView } from "../page.ts";
import { offerSignOut } from "../sign-out.ts";
import { offerCorrection } from "./answers.ts";
import { askToWithdraw, listConsents } from "./consent-list.ts";
import { offerDownload } from "./download.ts";
import { offerErasure } from "./erasure.ts";
import { countRecordings, offerDeletion } from "./recordings.ts";
import { endAt, followBack, whenChanged } from "./views.ts";

offerSignOut();
onLoad(async () => {
  if (location.search === "?erased" && !wasSignedIn.read()) return sayGoodbye();
  const me = await whoAmI();
  if (!me) return leaveFor(nextAddress(me));
  const speaker = me.speaker_id;
  element(speaker ? "enrolled" : "not-enrolled").hidden = false;
  if (!speaker || me.studies.length > 0) element("studies").hidden = !speaker;
  offerErasure(me);
  if (speaker) {
    offerCorrection();
    offerDownload(speaker);
    offerDeletion(speaker);
    whenChanged(async () => draw(speaker, await api("GET /me")));
    await Promise.all([draw(speaker, me), offerJournal()]);
  }
  followSteps();
  followBack();
  if (speaker) await followAddress(speaker);
});

/** The journal sends someone here with `?withdraw=` to opt out of its research copy. */
async function followAddress(speaker: string): Promise<void> {
  const query = new URLSearchParams(location.search);
  const consent = query.get("withdraw");
  if (!consent) return;
  history.replaceState(null, "", location.pathname);
  if (query.get("then") === "journal") endAt(`/${LANGUAGE}/journal/`);
  await askToWithdraw(consent, speaker);
}

async function draw(speaker: string, me: Me): Promise<void> {
  await Promise.all([listConsents(speaker), countRecordings(speaker, me.recordings)]);
}

async function offerJournal(): Promise<void> {
  const { switched_on: isOn, journals } = await api("GET /me/journals");
  element("journal-part").hidden = !isOn && journals.length === 0;
}

async function sayGoodbye(): Promise<void> {
  // A recorder that was closed in mid-take notes its place as it goes.
  await forgetNotesOfVisit();
  document.querySelector(".masthead nav")?.remove();
  showView("erased");
}
