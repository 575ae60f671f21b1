// A trial take that stays in this page's memory, to choose a microphone and hear how it sounds.
import { say } from "../../shared/words.ts";
import { isNewPress } from "../double-press.ts";
import { leaveFor, nextAddress, whoAmI } from "../journey.ts";
import { keepPage } from "../offline/keep-page.ts";
import { element, onLoad, showProblem, showView, write } from "../page.ts";
import { offerSignOut } from "../sign-out.ts";
import { Input } from "../sound/input.ts";
import { Loudspeaker } from "../sound/loudspeaker.ts";
import { causeOf, chosenDevice } from "../sound/microphone.ts";
import { Quality } from "../sound/quality.ts";
import { type Limits, Tape } from "../sound/tape.ts";
import { toWav } from "../sound/wav.ts";
import { within } from "../waiting.ts";

const LIMITS: Limits = { max_take_seconds: 600, max_take_bytes: Infinity };
const PATIENCE_MS: number = 1500;

const devices: HTMLSelectElement = element("device");
const tape: Tape = new Tape();
const loudspeaker: Loudspeaker = new Loudspeaker(() => write("listen", say(loudspeaker.playing ? "pause" : "listen")));
const input: Input = new Input({
  onSound: (block, sampleRate, lostMs) => {
    if (lostMs > 0) quality?.noteLoss(lostMs);
    tape.feed(block, sampleRate);
  },
  onClosed: (isLost) => {
    if (isLost) showProblem(say("lost"));
    tape.interrupt();
  },
  isBusy: () => isRunning,
});
let isRunning: boolean = false;
let quality: Quality | undefined;
let trial: string = "";

offerSignOut();
void keepPage();
onLoad(async () => {
  // Like the recorder, it is only for people who have consented, and does not wait long to find out.
  const admitted = whoAmI().then((me) => (me?.speaker_id && me.consents_due.length === 0) || leaveFor(nextAddress(me)));
  await within(PATIENCE_MS, admitted).catch(() => {});
  await listDevices();
  navigator.mediaDevices?.addEventListener("devicechange", listDevices);
  showView("check");
});

devices.onchange = () => {
  chosenDevice.write(devices.value || undefined);
  input.close();
};
element("listen").onclick = () => {
  if (isNewPress(loudspeaker)) void (loudspeaker.playing ? loudspeaker.stop() : loudspeaker.play(trial, trial));
};
element("start").onclick = async () => {
  if (!isNewPress(tape)) return;
  if (isRunning) return tape.stop(input.queuedMs);
  isRunning = true;
  await check().catch((error: unknown) => showProblem(say(causeOf(error))));
  input.close();
  isRunning = false;
};

/** Browsers name the devices only once one has been allowed. */
async function listDevices(): Promise<void> {
  const all = (await navigator.mediaDevices?.enumerateDevices().catch(() => [])) ?? [];
  const found = all.filter(
    ({ kind, deviceId }) => kind === "audioinput" && !["", "default", "communications"].includes(deviceId),
  );
  const options = found.map(
    ({ label, deviceId }, at) => new Option(label || say("numbered_device", { number: at + 1 }), deviceId),
  );
  devices.replaceChildren(new Option(say("usual_device"), ""), ...options);
  devices.value = options.find(({ value }) => value === chosenDevice.read())?.value ?? "";
}

async function check(): Promise<void> {
  showProblem();
  element("verdict").hidden = element("listen").hidden = true;
  await loudspeaker.quiet();
  await input.open();
  void listDevices();
  if (!(await input.flows())) return showProblem(say("nothing"));
  const [blocks, rate] = [[] as Int16Array[], tape.sampleRate];
  quality = new Quality(rate);
  write("start", say("stop"));
  await tape.start(LIMITS, (block) => {
    blocks.push(block);
    quality?.add(block);
  });
  URL.revokeObjectURL(trial);
  trial = URL.createObjectURL(new Blob([toWav(blocks, rate)], { type: "audio/wav" }));
  write("start", say("start"));
  write("verdict", say(quality.flaw ? `flaw_${quality.flaw}` : "fine"));
  element("verdict").hidden = element("listen").hidden = false;
}
