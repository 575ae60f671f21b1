// Where a participant stands, and their recordings to play or redo.
import { api, type Schemas } from "../../shared/api.ts";
import { clock, LANGUAGE, LOCALE, say } from "../../shared/words.ts";
import { leaveFor, type Me, nextAddress, whoAmI } from "../journey.ts";
import { levelOf } from "../levels.ts";
import { keepPage } from "../offline/keep-page.ts";
import { action, create, element, onLoad, showProblem, showView, write } from "../page.ts";
import { offerSignOut } from "../sign-out.ts";
import { Loudspeaker } from "../sound/loudspeaker.ts";
import { takeButton, takeRow } from "../take-row.ts";
import { showUnsent } from "../unsent/panel.ts";

const PAGE: number = 20;

const loudspeaker: Loudspeaker = new Loudspeaker(() => {
  for (const button of element("past-list").querySelectorAll("button")) {
    button.textContent = say(button === loudspeaker.playing ? "pause" : "listen");
  }
});
let cursor: string | null = "";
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

element("more").onclick = action(async () => {
  const first = await listRecordings(cursor ?? "");
  first?.querySelector<HTMLElement>("button, a")?.focus();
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
  write("tasks-done", say("out_of", { done: me.tasks_done, total: me.tasks }));
  write("level-reached", say("out_of", { done: level, total: levels }));
  write("recordings", me.recordings.toLocaleString(LOCALE));
  write("speech", clock(me.recorded_ms));
  write("past-hint", me.recordings === 0 ? say("none") : isSuspended ? "" : say("redo_hint"));
  // Takes that arrive while someone is using the list must not pull it from under them.
  if (!element("past").contains(document.activeElement)) await listRecordings("");
  element("past").hidden = false;
}

function statusOf(me: Me): string {
  if (me.suspended) return "suspended";
  if (me.consents_due.length > 0) return "consent";
  if (me.consents_agreed.length === 0) return "no_consent";
  return me.tasks === 0 ? "nothing" : me.tasks_done < me.tasks ? "recording" : "finished";
}

/** Gives the first row that it adds. */
async function listRecordings(from: string): Promise<HTMLElement | undefined> {
  const page = await api("GET /me/recordings", { query: { cursor: from, limit: PAGE } });
  const rows = page.items.map(rowOf);
  if (from === "") element("past-list").replaceChildren();
  element("past-list").append(...rows);
  cursor = page.next;
  element("more").hidden = cursor === null;
  return rows[0];
}

function rowOf(recording: Schemas["OwnRecording"]): HTMLElement {
  const { id, task, excluded, superseded } = recording;
  const listen: HTMLElement = takeButton(say("listen"), () => {
    if (loudspeaker.playing === listen) return loudspeaker.stop();
    const played = loudspeaker.play(listen, `/api/v1/me/recordings/${id}/audio`);
    void played.then((heard) => heard === "failed" && showProblem(say("cannot_play")));
  });
  const redo = create("a", { className: "button", href: `/${LANGUAGE}/record/?redo=${task}` }, say("redo"));
  const facts = { ...recording, at: recording.recorded_at, milliseconds: recording.duration_ms };
  return takeRow(facts, excluded ? say("excluded") : superseded ? say("superseded") : "", [
    ...(excluded ? [] : [listen]),
    ...(isSuspended ? [] : [redo]),
  ]);
}
