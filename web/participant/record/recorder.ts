// What each press does: the life of a take, from Record to the outbox.
import { say } from "../../shared/words.ts";
import { toHex } from "../account-number.ts";
import { element, explain, holdOff, isHeldOff, showProblem } from "../page.ts";
import { causeOf, isAlreadyAllowed, type Microphone, openMicrophone } from "./microphone.ts";
import type { Outbox } from "./outbox.ts";
import { Playback } from "./playback.ts";
import type { Sitting } from "./sitting.ts";
import { Tape } from "./tape.ts";
import type { Task, TaskList } from "./task-list.ts";
import { advise, draw, drawTimer, type Phase } from "./view.ts";
import { HEADER_BYTES } from "./wav.ts";

/** A Stop this soon after Record is the same press, from a hand that shakes. */
const DOUBLE_PRESS_MS: number = 500;

export interface Visit {
  speaker: string;
  tasks: TaskList;
  outbox: Outbox;
  /** The open sitting, after a new consent check if the last has run out. */
  sitting(): Promise<Sitting>;
}

export class Recorder {
  readonly #visit: Visit;
  readonly #tape: Tape = new Tape();
  readonly #playback: Playback = new Playback(() => this.draw());
  #phase: Phase = "idle";
  #microphone: Microphone | undefined;
  #opening: Promise<Microphone> | undefined;

  constructor(visit: Visit) {
    this.#visit = visit;
  }

  get isIdle(): boolean {
    return this.#phase === "idle";
  }

  /** There is speech that has not reached the outbox. */
  get isTaking(): boolean {
    return this.#phase === "recording" || this.#phase === "saving";
  }

  draw(): void {
    const { tasks, outbox } = this.#visit;
    draw({ phase: this.#phase, tasks, outbox, playback: this.#playback, isMicrophoneOpen: !!this.#microphone });
  }

  /** Opens the microphone ahead of the first press, where that asks nothing of the participant. */
  async warmUp(): Promise<void> {
    if (this.#visit.tasks.current && (await isAlreadyAllowed())) await this.#open().catch(() => {});
  }

  /** A take that is running keeps what it has. */
  closeMicrophone(): void {
    this.#microphone?.close();
    this.#microphone = undefined;
    this.#opening = undefined;
    this.#tape.interrupt();
    this.draw();
  }

  async press(): Promise<void> {
    const task = this.#visit.tasks.current;
    if (isHeldOff(element("main"))) return;
    if (this.#phase === "recording") {
      this.#tape.stop();
      this.#enter("saving");
    } else if (this.isIdle && task) {
      await this.#record(task).catch((error: unknown) => showProblem(explain(error)));
      this.#enter("idle");
    }
  }

  listen(): void {
    const task = this.#playback.choose(this.#visit.tasks.current);
    if (this.#playback.isPlaying) this.#playback.pause();
    else if (this.isIdle && task) this.#playback.play(task);
  }

  /** Brings the prompt back and waits, so that there is time to get ready. */
  redo(): void {
    const task = this.#playback.choose(this.#visit.tasks.current);
    if (!task || !this.isIdle) return;
    this.move((tasks) => tasks.goTo(task));
    element("main").focus();
  }

  move(step: (tasks: TaskList) => void): void {
    if (!this.isIdle) return;
    this.#playback.pause();
    step(this.#visit.tasks);
    advise("", this.#visit.tasks.current?.text);
    this.#arrive();
  }

  #enter(phase: Phase): void {
    this.#phase = phase;
    this.draw();
  }

  /** Shows the task that the list now points to, and keeps the focus on something that is there. */
  #arrive(): void {
    const { tasks } = this.#visit;
    const show = (): void => {
      const focused = document.activeElement;
      if (!tasks.current && tasks.isReady) this.closeMicrophone();
      this.draw();
      if (focused instanceof HTMLElement && focused.closest("[hidden]"))
        element(tasks.current ? "main" : "end").focus();
    };
    show();
    tasks.fetchAhead().then(show, (error: unknown) => tasks.isReady || showProblem(explain(error)));
    if (!this.#microphone) void this.warmUp();
  }

  #open(): Promise<Microphone> {
    const onSound = (channels: Float32Array[], sampleRate: number): void => {
      // What is played back must not become the start of the next take.
      if (this.#playback.isPlaying) this.#tape.interrupt();
      else this.#tape.feed(channels, sampleRate);
      if (this.#phase === "recording") drawTimer(this.#tape.milliseconds);
    };
    const listener = { onSound, onLost: () => this.closeMicrophone() };
    this.#opening ??= openMicrophone(element("recorder").dataset.worklet ?? "", listener).then(
      (microphone) => {
        this.#microphone = microphone;
        if (document.hidden) this.closeMicrophone();
        this.draw();
        return microphone;
      },
      (error: unknown) => {
        this.#opening = undefined;
        throw error;
      },
    );
    return this.#opening;
  }

  async #record(task: Task): Promise<void> {
    showProblem();
    advise("");
    this.#playback.pause();
    this.#microphone?.wake();
    this.#enter("starting");
    const sitting = await this.#visit.sitting();
    const microphone = await this.#open().catch((error: unknown) => showProblem(say(causeOf(error))));
    if (!microphone || microphone !== this.#microphone) return;
    microphone.wake();
    const offsetMs = sitting.offsetMs;
    const cut = this.#tape.start(sitting.facts);
    holdOff(element("main"), DOUBLE_PRESS_MS);
    this.#enter("recording");
    const { wav, ending, isSilent } = await cut;
    this.#enter("saving");
    if (wav.byteLength === HEADER_BYTES) return advise(say("ended_empty"));
    const sha256 = toHex(await crypto.subtle.digest("SHA-256", wav));
    const capture = { ...microphone.details, ending, silent: isSilent };
    const { speaker, outbox, tasks } = this.#visit;
    await outbox.add({
      uuid: newUuid(),
      speaker,
      sitting: sitting.facts.id,
      task: task.id,
      text: task.text,
      offsetMs,
      sha256,
      capture,
      wav,
    });
    this.#playback.keep(task, wav);
    tasks.complete(task);
    const trouble = isSilent ? say("ended_silent") : ending === "stopped" ? "" : say(`ended_${ending}`);
    advise(trouble, `${trouble || say("saved")} ${tasks.current?.text ?? ""}`);
    this.#arrive();
  }
}

/** `crypto.randomUUID` came only with Safari 15.4. */
function newUuid(): string {
  const digits = toHex(crypto.getRandomValues(new Uint8Array(16)).buffer);
  return digits.replace(/(.{8})(.{4}).(.{3}).(.{3})(.{12})/, "$1-$2-4$3-8$4-$5");
}
