// Connects the recorder's buttons and keys.
import { isNewGesture, isNewPress } from "../double-press.ts";
import { element, isHeldOff } from "../page.ts";
import type { Recorder } from "./recorder.ts";

const [BACK, FORWARD]: string[] = document.dir === "rtl" ? ["arrowright", "arrowleft"] : ["arrowleft", "arrowright"];
const KEYS: Record<string, string> = {
  " ": "main",
  [`${BACK}`]: "back",
  [`${FORWARD}`]: "skip",
  l: "listen",
  r: "redo",
};
/** Where those letters are on a keyboard for another script. */
const PLACES: Record<string, string> = { KeyL: "listen", KeyR: "redo" };

let lastKey: string | undefined;

export function connectControls(recorder: Recorder): void {
  const actions: Record<string, () => void> = {
    main: () => void recorder.press(),
    back: () => recorder.move((tasks) => tasks.back()),
    skip: () => recorder.skip(),
    revisit: () => recorder.move((tasks) => tasks.goToOpen("start")),
    hear: () => recorder.hear(),
    listen: () => recorder.listen(),
    redo: () => recorder.redo(),
  };
  for (const [id, act] of Object.entries(actions)) {
    const button = element(id);
    button.onclick = (event) => {
      if (!isHeldOff(button) && isNewGesture(event, lastKey) && isNewPress(button)) act();
      // After a click with the mouse, Space must still record rather than press that button again.
      if (event.detail > 0 || id === "redo" || id === "revisit") element("main").focus({ preventScroll: true });
    };
  }
  addEventListener("keydown", pressKey);
  for (const sign of ["keydown", "pointerdown", "pointermove", "focus"]) addEventListener(sign, () => recorder.wake());
}

function pressKey(event: KeyboardEvent): void {
  const target = event.target as Element;
  lastKey = event.key;
  // A key that is held down is one press.
  if (event.repeat && event.key === "Enter") event.preventDefault();
  const id = KEYS[event.key.toLowerCase()] ?? (/^[a-z]/i.test(event.key) ? undefined : PLACES[event.code]);
  if (!id || event.altKey || event.ctrlKey || event.metaKey) return;
  // Space belongs to a button that has the focus. Letters count only inside the recorder, for dictation's sake.
  if (event.key === " " ? target.closest("button, summary") : event.key.length === 1 && !target.closest("#recorder"))
    return;
  event.preventDefault();
  if (!event.repeat) element(id).click();
}
