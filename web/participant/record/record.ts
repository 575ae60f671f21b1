// Opens the recorder, and connects it to the outbox and to the page's comings and goings.
import { say } from "../../shared/words.ts";
import { STUDIES_KEY } from "../journey.ts";
import { keepPage } from "../offline/keep-page.ts";
import { element, explain, onLoad, showView } from "../page.ts";
import { preferenceListeners } from "../preferences.ts";
import { offerSignOut } from "../sign-out.ts";
import { dropListeners } from "../unsent/drops.ts";
import { Outbox } from "../unsent/outbox.ts";
import { showUnsent } from "../unsent/panel.ts";
import type { Take } from "../unsent/take-store.ts";
import { connectControls } from "./controls.ts";
import { OneSwitch, reloadOnSwitch } from "./one-switch.ts";
import { Recorder } from "./recorder.ts";
import { reportSkips } from "./skips.ts";
import { Visit } from "./visit.ts";

let outbox: Outbox | undefined;

offerSignOut(() => outbox?.needsPage ?? false);
void keepPage();
// A page that comes back from the browser's history has skipped the consent check.
addEventListener("pageshow", (event) => event.persisted && location.reload());
addEventListener("beforeunload", (event) => outbox?.needsPage && event.preventDefault());

onLoad(async () => {
  let visit: Visit | undefined;
  try {
    visit = await Visit.open();
  } finally {
    if (!visit) {
      showUnsent();
      reloadOnSwitch();
    }
  }
  if (!visit) return showView("no-consent");
  const notice = await followAddress(visit);
  outbox = new Outbox(visit.speaker);
  const recorder = new Recorder(visit, outbox);
  visit.tasks.remember();
  element("speaker").textContent = visit.speaker;
  recorder.arrive();
  showView("recorder");
  element(visit.tasks.current ? "main" : "end").focus({ preventScroll: true });
  if (notice) recorder.tell(notice);

  connectControls(recorder);
  const oneSwitch = new OneSwitch(recorder);
  let isReopening = false;
  recorder.onDrawn = () => {
    oneSwitch.follow();
    if (isReopening || !visit.isOutdated || !recorder.isIdle || outbox?.needsPage) return;
    isReopening = true;
    visit.reopen();
  };
  preferenceListeners.add(() => recorder.draw());
  const closeUnlessAllowed = (): unknown => visit.mayRecord || recorder.wake();
  const recheck = async (take?: Take): Promise<void> => {
    await visit.recheck(take);
    closeUnlessAllowed();
    recorder.draw();
  };
  // Another tab may have signed out, shown a consent, or joined or left a study.
  addEventListener("storage", ({ key, newValue: studies }) => {
    closeUnlessAllowed();
    if (key === STUDIES_KEY && studies !== null && !visit.tasks.suits({ studies })) void recheck();
  });
  dropListeners.add(({ speakers, task, isErased }) => {
    // Opening again ends a take at once, checks the consent, and brings back the tasks whose recordings have gone.
    const mayReload = !task || (recorder.isIdle && !outbox?.needsPage);
    if (speakers.includes(visit.speaker) && !isErased && mayReload) location.reload();
  });
  const report = (): void => void reportSkips(visit.speaker);
  report();
  addEventListener("online", report);
  addEventListener("online", () => recorder.arrive());
  document.addEventListener("visibilitychange", () => recorder.wake());
  await outbox.start({
    onChange: () => recorder.draw(),
    onFailure: visit.heed.bind(visit),
    onSittingOutdated: (take) => void recheck(take),
    onRecovered: (finished) => recorder.recovered(finished),
    onRecordedElsewhere: (task) => recorder.recordedElsewhere(task),
  });
});

/**
 * `?redo=` comes from the profile, `?studies` from this page, and `?offline` from the service worker. Gives what there
 * is to say of it.
 */
async function followAddress({ tasks }: Visit): Promise<string | undefined> {
  const query = new URLSearchParams(location.search);
  history.replaceState(null, "", location.pathname);
  const redo = query.get("redo");
  if (redo) return tasks.reopen(redo).then(() => undefined, explain);
  if (query.has("studies")) return say("studies_changed");
  return query.has("offline") ? say("needs_connection") : undefined;
}
