// Opens the recorder: checks consent, then connects buttons, keys and the page's comings and goings.
import type { ApiError } from "../../shared/api.ts";
import { reload } from "../journey.ts";
import { element, onLoad, showView } from "../page.ts";
import { offerSignOut } from "../sign-out.ts";
import { Outbox } from "./outbox.ts";
import { Recorder } from "./recorder.ts";
import { checkConsent, type Sitting } from "./sitting.ts";
import { TaskList } from "./task-list.ts";

/** After these, the next take waits for a new consent check. */
const ENDS_SITTING: ApiError["code"][] = ["consent_withdrawn", "unauthenticated", "not_found"];
const KEYS: Record<string, string> = { " ": "main", arrowleft: "back", arrowright: "skip", l: "listen", r: "redo" };

offerSignOut();
onLoad(async () => {
  const { me, speaker, sitting: first } = await checkConsent(async (whose) => (await Outbox.of(whose)).send());
  const outbox = await Outbox.of(speaker);
  if (!first) {
    void outbox.send();
    return showView("no-consent");
  }
  let sitting: Sitting = first;
  const tasks = new TaskList(
    me,
    [...outbox.parcels].map(({ take }) => take.task),
  );
  await tasks.fetchAhead();

  async function openSitting(): Promise<Sitting> {
    if (sitting.isOpen) return sitting;
    const again = await checkConsent(() => outbox.send());
    sitting = again.sitting ?? (await reload());
    return sitting;
  }

  const recorder = new Recorder({ speaker, tasks, outbox, sitting: openSitting });
  outbox.onChange = (failure) => {
    if (failure && ENDS_SITTING.includes(failure.code)) sitting.end();
    recorder.draw();
  };
  connectControls(recorder);
  followPage(recorder, outbox);
  element("speaker").textContent = speaker;
  recorder.draw();
  showView("recorder");
  element(tasks.current ? "main" : "end").focus({ preventScroll: true });
  void outbox.send();
  await recorder.warmUp();
});

function connectControls(recorder: Recorder): void {
  element("main").onclick = () => recorder.press();
  element("back").onclick = () => recorder.move((tasks) => tasks.back());
  element("skip").onclick = () => recorder.move((tasks) => tasks.forward());
  element("revisit").onclick = () => recorder.move((tasks) => tasks.goToOpen(0));
  element("listen").onclick = () => recorder.listen();
  element("redo").onclick = () => recorder.redo();
  // After a click with the mouse, Space must still record rather than press that button again.
  element("recorder").addEventListener("click", (event) => {
    if (event.detail > 0 && (event.target as Element).closest("button")) element("main").focus({ preventScroll: true });
  });
  addEventListener("keydown", (event) => {
    const target = event.target as Element;
    // A key that is held down is one press.
    if (event.repeat && event.key === "Enter") event.preventDefault();
    const id = KEYS[event.key.toLowerCase()];
    if (!id || event.altKey || event.ctrlKey || event.metaKey) return;
    // Space belongs to a button that has the focus. Letters count only inside the recorder, for dictation's sake.
    if (event.key === " " ? target.closest("button") : event.key.length === 1 && !target.closest("#recorder")) return;
    event.preventDefault();
    if (!event.repeat) element(id).click();
  });
}

function followPage(recorder: Recorder, outbox: Outbox): void {
  document.addEventListener("visibilitychange", () =>
    document.hidden ? recorder.closeMicrophone() : recorder.warmUp(),
  );
  addEventListener("online", () => recorder.move(() => {}));
  // A page that comes back from the browser's history has skipped the consent check.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  addEventListener("beforeunload", (event) => {
    if (recorder.isTaking || [...outbox.parcels].some((parcel) => !parcel.isOnDevice)) event.preventDefault();
  });
}
