// One-switch mode: any key or a tap anywhere presses the ringed button, and the ring can reach all the others.
import { say } from "../../shared/words.ts";
import { isNewPress, notePress } from "../double-press.ts";
import { element, isHeldOff, write } from "../page.ts";
import { prefer, preferenceListeners, preferences } from "../preferences.ts";
import type { Recorder } from "./recorder.ts";
import { showPrompt, turnPage } from "./scrolling.ts";

/** Redo comes first after Record, since a slip onto it changes nothing. */
const ORDER: string[] = ["main", "redo", "skip", "listen", "hear", "back", "revisit"];
/** When the ring moves by itself, it rests this many times longer on the first button. */
const FIRST_REST: number = 3;
/** These stay with the browser, and with whoever is helping. */
const NOT_A_SWITCH: RegExp = /^(Tab|Escape|Shift|Control|Alt|AltGraph|Meta|CapsLock|Insert|F5|F1[12]|Audio.*)$/;

function isSwitch(event: Event): boolean {
  const helpers = (event.target as Partial<Element>).closest?.("[data-direct] :is(summary, button, a)");
  if (!(event instanceof KeyboardEvent)) return !helpers;
  if (event.altKey || event.ctrlKey || event.metaKey || NOT_A_SWITCH.test(event.key)) return false;
  // Only Tab leads the focus there, so a switch that sends Space or Enter is not caught by it.
  return !(helpers?.matches(":focus-visible") && [" ", "Enter"].includes(event.key));
}

/** For a recorder that could not open, where the only button is Try again. */
export function reloadOnSwitch(): void {
  const reload = (event: Event): void => {
    if (preferences.one_switch !== "off" && isSwitch(event)) location.reload();
  };
  for (const name of ["keyup", "pointerup"]) addEventListener(name, reload);
}

export class OneSwitch {
  readonly #recorder: Recorder;
  /** Nothing while the ring is at its start. */
  #ringed: HTMLElement | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** `spent` is a press that acted as it went down, or an echo. */
  #press: "held" | "spent" | undefined;
  #isClickOurs: boolean = false;
  #wasIdle: boolean = true;

  constructor(recorder: Recorder) {
    this.#recorder = recorder;
    const listen = <Name extends keyof WindowEventMap>(name: Name, act: (event: WindowEventMap[Name]) => void): void =>
      addEventListener(name, (event) => this.#isOn && isSwitch(event) && act(event), true);
    const take = (event: Event): void => {
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    listen("keydown", (event) => {
      take(event);
      if (!event.repeat) this.#down();
    });
    listen("keyup", (event) => {
      take(event);
      this.#up();
    });
    listen("pointerdown", (event) => {
      this.#isClickOurs = true;
      if (event.isPrimary) this.#down();
    });
    // The finger may have slid anywhere by now.
    addEventListener("pointerup", (event) => event.isPrimary && this.#up());
    for (const name of ["pointercancel", "blur"]) addEventListener(name, () => this.#letGo());
    for (const name of ["mousedown", "contextmenu", "dragstart"] as const) listen(name, take);
    // A click with no pointer behind it comes from a screen reader or voice control, and means its own button.
    listen("click", (event) => {
      if (!event.isTrusted || !this.#isClickOurs || event.detail === 0) return;
      this.#isClickOurs = false;
      take(event);
    });
    element("switch-confirm").onclick = () => {
      void prefer({ one_switch: "off" });
      element("main").focus();
    };
    preferenceListeners.add(() => this.#restart());
    this.#restart();
  }

  get #isOn(): boolean {
    return preferences.one_switch !== "off";
  }

  /** Call when the page has been drawn. */
  follow(): void {
    const hasChanged = this.#wasIdle !== this.#recorder.isIdle;
    this.#wasIdle = this.#recorder.isIdle;
    if (hasChanged) this.#restart();
    if (hasChanged && this.#isOn) showPrompt();
    if (this.#isOn) this.#ring(this.#ringed);
  }

  #choices(): HTMLElement[] {
    const order = this.#recorder.isWaitingToGoOn ? new Set(["skip", ...ORDER]) : ORDER;
    return [...order].map((id) => element(id)).filter((button) => !button.closest("[hidden]") && !isHeldOff(button));
  }

  #ring(wanted: HTMLElement | undefined): HTMLElement | undefined {
    const choices = this.#isOn ? this.#choices() : [];
    this.#ringed = choices.find((choice) => choice === wanted);
    const shown = this.#ringed ?? choices[0];
    const hasMoved = !shown?.classList.contains("is-ringed");
    for (const id of ORDER) element(id).classList.toggle("is-ringed", element(id) === shown);
    if (hasMoved && !document.activeElement?.matches("[data-direct] :focus-visible")) {
      shown?.focus();
      if (shown?.id === "main") showPrompt();
    }
    return shown;
  }

  #restart(): void {
    document.body.classList.toggle("one-switch", this.#isOn);
    element("switch").hidden = element("switch-leave").hidden = !this.#isOn;
    if (this.#isOn) write("switch", say(`switch_${preferences.one_switch}`));
    clearTimeout(this.#timer);
    this.#ring(undefined);
    if (preferences.one_switch === "scan") this.#moveOnLater();
  }

  #moveOnLater(): void {
    clearTimeout(this.#timer);
    if (!this.#recorder.isIdle) return;
    const rests = preferences.one_switch === "scan" && !this.#ringed ? FIRST_REST : 1;
    this.#timer = setTimeout(() => {
      const choices = this.#choices();
      this.#ring(choices[(this.#ringed ? choices.indexOf(this.#ringed) : 0) + 1]);
      this.#moveOnLater();
    }, preferences.scan_ms * rests);
  }

  #down(): void {
    if (this.#press) return;
    this.#press = "spent";
    if (!isNewPress(this)) return;
    element<HTMLDetailsElement>("switch-leave").open = false;
    // Stop cannot wait for the hand to come away. A switch cannot scroll, so it first turns a long prompt's pages.
    if (!this.#recorder.isIdle) return void (turnPage() || this.#recorder.press());
    this.#press = "held";
    this.#recorder.wake();
    if (preferences.one_switch === "hold") this.#moveOnLater();
    else clearTimeout(this.#timer);
  }

  #up(): void {
    if (this.#press === "held") this.#ring(this.#ringed)?.click();
    this.#letGo();
  }

  #letGo(): void {
    if (!this.#press) return;
    // A switch also bounces as it is let go.
    notePress(this);
    this.#press = undefined;
    this.#restart();
  }
}
