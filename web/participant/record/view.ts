// Draws the recorder from its state.
import { clock, say, sayCount } from "../../shared/words.ts";
import { create, element } from "../page.ts";
import type { Outbox, Parcel } from "./outbox.ts";
import type { Playback } from "./playback.ts";
import type { Task, TaskList } from "./task-list.ts";

export type Phase = "idle" | "starting" | "recording" | "saving";

export interface Scene {
  phase: Phase;
  tasks: TaskList;
  outbox: Outbox;
  playback: Playback;
  isMicrophoneOpen: boolean;
}

export function draw(scene: Scene): void {
  const { phase, tasks, playback } = scene;
  const task = tasks.current;
  const isRecorded = task !== undefined && tasks.isRecorded(task);
  const isBusy = phase !== "idle";
  element("recorder").classList.toggle("is-recording", phase === "recording");
  Object.assign(element("progress"), { max: Math.max(tasks.total, 1), value: tasks.done });
  write("progress-text", say("progress", { done: tasks.done, total: tasks.total }));

  element("task").hidden = !task;
  writeTask("prompt", task);
  write("direction", say(phase === "recording" ? "speak_now" : isRecorded ? "already_recorded" : "read_aloud"));
  write("main-name", say(phase === "idle" ? (isRecorded ? "record_again" : "record") : `main_${phase}`));
  if (phase !== "recording") write("timer", "");
  drawEnd(tasks);

  write("skip", say(isRecorded ? "next" : "skip"));
  enable("skip", !isBusy && task !== undefined);
  enable("back", !isBusy && tasks.canGoBack);
  const heard = playback.choose(task);
  element("last").hidden = !heard;
  writeTask("last-text", heard);
  write("listen", say(playback.isPlaying ? "pause" : "listen"));
  for (const id of ["listen", "redo"]) enable(id, !isBusy);

  write("microphone", say(scene.isMicrophoneOpen ? "microphone_on" : "microphone_off"));
  drawOutbox(scene.outbox, heard !== undefined);
}

export function drawTimer(milliseconds: number): void {
  write("timer", clock(milliseconds));
}

/** Shows advice and has it read out. Nothing calls this during a take, since a screen reader would speak into it. */
export function advise(text: string, announcement: string = text): void {
  write("advice", text);
  element("advice").hidden = text === "";
  write("announcement", announcement);
}

function drawEnd(tasks: TaskList): void {
  const state = !tasks.isReady ? "loading" : tasks.skipped > 0 ? "skipped" : tasks.total === 0 ? "nothing" : "finished";
  element("end").hidden = tasks.current !== undefined;
  element("revisit").hidden = state !== "skipped";
  write("end-title", say(`end_${state}_title`));
  write("end-text", state === "skipped" ? sayCount("end_skipped", tasks.skipped) : say(`end_${state}`));
}

const downloads: WeakMap<Parcel, HTMLLIElement> = new WeakMap();

function drawOutbox({ parcels, waiting }: Outbox, hasRecorded: boolean): void {
  const refused = [...parcels].filter((parcel) => parcel.refusal);
  const where = waiting.every((parcel) => parcel.isOnDevice) ? "on_device" : "only_in_page";
  write(
    "sending",
    waiting.length > 0 ? sayCount(where, waiting.length) : hasRecorded && !refused.length ? say("all_sent") : "",
  );
  element("refused").hidden = refused.length === 0;
  for (const parcel of refused.filter((parcel) => !downloads.has(parcel))) {
    const { wav, uuid, text } = parcel.take;
    const href = URL.createObjectURL(new Blob([wav], { type: "audio/wav" }));
    const item = create("li", {}, create("a", { href, download: `${uuid}.wav` }, say("download", { text })));
    downloads.set(parcel, element("refused-list").appendChild(item));
  }
}

function write(id: string, text: string): void {
  const target = element(id);
  if (target.textContent !== text) target.textContent = text;
}

function writeTask(id: string, task: Task | undefined): void {
  write(id, task?.text ?? "");
  element(id).lang = task?.language ?? "";
}

/** Not `disabled`, which would throw a keyboard's focus out of the button. */
function enable(id: string, isEnabled: boolean): void {
  element(id).setAttribute("aria-disabled", String(!isEnabled));
}
