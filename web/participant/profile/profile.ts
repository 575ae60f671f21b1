// Where a participant stands, and their recordings to play or redo.
import { clock, LANGUAGE, LOCALE, say } from "../../shared/words.ts";
import { leaveFor, type Me, nextAddress, whoAmI } from "../journey.ts";
import { levelOf } from "../levels.ts";
import { keepPage } from "../offline/keep-page.ts";
import { create, element, onLoad, showView, write } from "../page.ts";
import { offerSignOut } from "../sign-out.ts";
import { showUnsent } from "../unsent/panel.ts";
import { RecordingList } from "./recording-list.ts";

const list: RecordingList = new RecordingList("past-list", ({ task }) =>
  isSuspended ? [] : [create("a", { className: "button", href: `/${LANGUAGE}/record/?redo=${task}` }, say("redo"))],
);
let isSuspended: boolean = false;

offerSignOut();
void keepPage();
onLoad(async () => {
  try {
    await load();
  } finally {
    showUnsent(() => void load().catch(() => {}));
  }
  showView("profile");
});

async function load(): Promise<void> {
  const me = await whoAmI();
  if (!me?.speaker_id) return leaveFor(nextAddress(me));
  const status = statusOf(me);
  const { level, levels } = levelOf(me.tasks_done, me.tasks);
  write("status", say(`status_${status}`));
  write("speaker", me.speaker_id);
  isSuspended = me.suspended;
  element("contact").hidden = !isSuspended;
  element("go-record").hidden = status !== "recording";
  element("go-consent").hidden = status !== "consent";
  if (me.studies.length > 0) element("studies").hidden = false;
  element("invitation").hidden = me.invited_to.length === 0;
  write("tasks-done", say("out_of", { done: me.tasks_done, total: me.tasks }));
  write("level-reached", say("out_of", { done: level, total: levels }));
  write("recordings", me.recordings.toLocaleString(LOCALE));
  write("speech", clock(me.recorded_ms));
  write("past-hint", me.recordings === 0 ? say("none") : isSuspended ? "" : say("redo_hint"));
  // Takes that arrive while someone is using the list must not pull it from under them.
  if (!element("past").contains(document.activeElement)) await list.show();
  element("past").hidden = false;
}

function statusOf(me: Me): string {
  if (me.suspended) return "suspended";
  if (me.consents_due.length > 0) return "consent";
  if (me.consents_agreed.length === 0) return "no_consent";
  return me.tasks === 0 ? "nothing" : me.tasks_done < me.tasks ? "recording" : "finished";
}
