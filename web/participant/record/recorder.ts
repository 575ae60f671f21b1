// What each press does, and what follows a take.
import { say } from "../../shared/words.ts";
import { noteTailEnded } from "../double-press.ts";
import { LEVEL_TASKS } from "../levels.ts";
import { element, explain, showProblem } from "../page.ts";
import { preferences } from "../preferences.ts";
import { Loudspeaker } from "../sound/loudspeaker.ts";
import type { Finished } from "../unsent/draft.ts";
import type { Outbox } from "../unsent/outbox.ts";
import { Coach, isSpoilt } from "./coach.ts";
import { Media } from "./media.ts";
import { Prompt } from "./prompt.ts";
import { RecentTakes } from "./recent-takes.ts";
import { showPrompt } from "./scrolling.ts";
import { reportSkips } from "./skips.ts";
import { type Made, Taker } from "./taker.ts";
import type { Task, TaskList } from "./task-list.ts";
import { advise, announce, announceToo, draw, drawProgressOfTake, inWords } from "./view.ts";
import type { Visit } from "./visit.ts";

export class Recorder {
  /** Called after each drawing. */
  onDrawn: () => void = () => {};
  /** A good take was just made, and its task stays in view because auto-advance is off. */
  isWaitingToGoOn: boolean = false;
  readonly #visit: Visit;
  readonly #outbox: Outbox;
  readonly #loudspeaker: Loudspeaker = new Loudspeaker(() => this.draw());
  readonly #media: Media = new Media();
  readonly #prompt: Prompt = new Prompt(
    this.#loudspeaker,
    this.#media,
    (warning) => this.isIdle && announceToo(warning),
  );
  readonly #recent: RecentTakes = new RecentTakes();
  readonly #coach: Coach = new Coach();
  readonly #taker: Taker;
  #persisting: Promise<boolean> | undefined;

  constructor(visit: Visit, outbox: Outbox) {
    this.#visit = visit;
    this.#outbox = outbox;
    this.#taker = new Taker({
      outbox,
      prompt: this.#prompt,
      loudspeaker: this.#loudspeaker,
      onPhase: () => this.draw(),
      onProgress: (milliseconds, silenceMs) => drawProgressOfTake(visit.tasks.current, milliseconds, silenceMs),
      onLost: () => this.tell(say("lost")),
    });
  }

  get isIdle(): boolean {
    return this.#taker.phase === "idle";
  }

  draw(): void {
    const [tasks, { playing }] = [this.#visit.tasks, this.#loudspeaker];
    draw({
      phase: this.#taker.phase,
      tasks,
      outbox: this.#outbox,
      lastTake: this.#recent.choose(tasks.current),
      hasSound: this.#prompt.hasSound,
      playing: playing === this.#prompt ? "prompt" : playing ? "take" : undefined,
    });
    this.onDrawn();
  }

  /** Shows advice, and has it read out unless a take is under way. */
  tell(advice: string): void {
    advise(advice);
    if (this.isIdle) announce(advice);
  }

  /** Someone is at the page, so the microphone should be running. */
  wake(): void {
    if (!this.isIdle) return;
    if (this.#visit.tasks.current && this.#visit.mayRecord) void this.#taker.warmUp();
    else this.#taker.closeMicrophone();
  }

  async press(): Promise<void> {
    const task = this.#visit.tasks.current;
    if (this.#taker.phase === "recording") this.#taker.stop();
    // Whoever has heard enough of the prompt can go straight on.
    else if (this.#taker.phase === "starting") this.#loudspeaker.stop();
    else if (this.isIdle && task) await this.#record(task);
  }

  hear(): void {
    if (this.#loudspeaker.playing === this.#prompt) this.#loudspeaker.stop();
    else void this.#prompt.sound();
  }

  listen(): void {
    const task = this.#recent.choose(this.#visit.tasks.current);
    if (this.#loudspeaker.playing === this.#recent) this.#loudspeaker.stop();
    else if (task) void this.#loudspeaker.play(this.#recent, this.#recent.addressOf(task));
  }

  /** Brings the prompt back and waits, so that there is time to get ready. */
  redo(): void {
    const task = this.#recent.choose(this.#visit.tasks.current);
    if (task) this.move((tasks) => tasks.goTo(task));
  }

  skip(): void {
    this.move((tasks) => {
      if (tasks.current && !tasks.isRecorded(tasks.current)) void reportSkips(this.#visit.speaker, tasks.current.id);
      tasks.forward();
    });
  }

  move(step: (tasks: TaskList) => void): void {
    if (!this.isIdle) return;
    this.#loudspeaker.stop();
    this.isWaitingToGoOn = false;
    step(this.#visit.tasks);
    advise("");
    announce(inWords(this.#visit.tasks));
    this.arrive();
    showPrompt();
  }

  /** Shows the task that the list points to, and fetches what lies ahead. */
  arrive(): void {
    const { tasks } = this.#visit;
    this.#show();
    this.wake();
    const fetched = this.#visit.keepAhead().finally(() => this.#show());
    fetched
      .then(() => this.#media.fetchAhead(tasks.all))
      .catch((error: unknown) => {
        if (!tasks.isReady) showProblem(explain(error));
      });
  }

  /** The page died during this take, and what it had written has now been saved. */
  recovered({ take, wav }: Finished): void {
    const task = this.#visit.tasks.find(take.task);
    this.#visit.tasks.markRecorded(take.task);
    if (task) this.#recent.keep(task, wav);
    this.tell(say("recovered", { text: take.text }));
  }

  /** Quietly, and without waking the microphone: the person is in the other tab. */
  recordedElsewhere(id: string): void {
    this.#visit.tasks.followOtherTab(id, this.isIdle);
    this.#show();
  }

  #show(): void {
    if (!this.isIdle) return;
    const { tasks } = this.#visit;
    this.#prompt.show(tasks.upcoming);
    if (!tasks.current) this.#taker.closeMicrophone();
    this.draw();
  }

  async #record(task: Task): Promise<void> {
    showProblem();
    advise("");
    announce("");
    this.isWaitingToGoOn = false;
    const startedAt = Date.now();
    const taking = this.#taker.take(task, () => this.#visit.sitting());
    const made = await taking.catch((error: unknown) => showProblem(explain(error)));
    if (made) await this.#follow(task, made, startedAt);
    else this.draw();
  }

  /** The next prompt comes at once. "Saved" comes only when it is true. */
  async #follow(task: Task, { ending, flaw, stored }: Made, startedAt: number): Promise<void> {
    const { tasks } = this.#visit;
    const [isNew, isGood] = [!tasks.isRecorded(task), !isSpoilt(ending, flaw)];
    noteTailEnded(element("main"));
    tasks.markRecorded(task.id);
    if (isGood && preferences.auto_advance) tasks.goToOpen("here");
    else this.isWaitingToGoOn = isGood;
    const [{ done, current: next }, { warning }] = [tasks, this.#prompt];
    this.arrive();
    showPrompt();
    const remarks = this.#coach.remarks({
      ending,
      flaw,
      startedAt,
      endedAt: Date.now(),
      done: isNew ? done : undefined,
    });
    const advice = remarks.map((key) => say(key, { level: done / LEVEL_TASKS })).join("\n");
    advise(advice);

    const { wav, isOnDevice } = await stored;
    this.#recent.keep(task, wav);
    if (this.isIdle && tasks.current === next) {
      const ahead = next === task ? [] : [inWords(tasks), this.#prompt.warning];
      announce([isOnDevice && say("saved"), warning, advice, ...ahead].filter(Boolean).join(" "));
    }
    this.draw();
    // Firefox asks the participant about this, so it is done once, and only when there is something to keep.
    this.#persisting ??= navigator.storage?.persist?.().catch(() => false);
  }
}
