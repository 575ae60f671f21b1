// A hand that shakes presses twice. The second press is dropped.
import { preferences } from "./preferences.ts";
import { type Note, note } from "./storage.ts";

/** The half second that a take runs on after Stop, which is also the usual interval. */
const TAIL_MS: number = 500;
const SAME_SPOT_PIXELS: number = 48;

const pressedAt: WeakMap<object, number> = new WeakMap();
/** When and where. It outlives the page, which the tap may have left. */
const lastTap: Note = note("sessionStorage", "sayso-last-tap");

let lastGesture: { click: MouseEvent; target: EventTarget | null; key?: string; at: number } | undefined;

export function notePress(control: object): void {
  pressedAt.set(control, performance.now());
}

/** False for a press that only echoes the last one on this control. */
export function isNewPress(control: object): boolean {
  const isNew = performance.now() - (pressedAt.get(control) ?? -Infinity) >= preferences.double_press_ms;
  if (isNew) notePress(control);
  return isNew;
}

/** False if the same key or spot has just pressed another button, which moved the focus or the buttons. */
export function isNewGesture(click: MouseEvent, key?: string): boolean {
  const [last, target] = [lastGesture, click.currentTarget];
  if (last && last.target !== target && performance.now() - last.at < preferences.double_press_ms) {
    const isSameKey = click.detail === 0 && last.click.detail === 0 && key === last.key;
    const distance = Math.hypot(click.clientX - last.click.clientX, click.clientY - last.click.clientY);
    if (isSameKey || (click.detail > 0 && last.click.detail > 0 && distance <= SAME_SPOT_PIXELS)) return false;
  }
  lastGesture = { click, target, key, at: performance.now() };
  return true;
}

/** Sound comes in blocks, so a tail can be over a little before its time. Record must work the moment it shows. */
export function noteTailEnded(control: object): void {
  if (preferences.double_press_ms <= TAIL_MS) pressedAt.delete(control);
}

export function guardClicks(): void {
  const guard = (event: MouseEvent): void => {
    const target = event.target as Element;
    // These would undo themselves.
    const toggle = target.closest("input[type=checkbox], summary");
    if (toggle ? isNewPress(toggle) : !target.closest("a, button") || isNewTap(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  addEventListener("click", guard, true);
}

/** For those who have asked for more than the usual: the first tap may have put another button under the finger. */
function isNewTap({ detail: clicks, screenX: x, screenY: y }: MouseEvent): boolean {
  if (clicks === 0 || preferences.double_press_ms <= TAIL_MS) return true;
  const [at = 0, lastX = 0, lastY = 0] = lastTap.read()?.split(" ").map(Number) ?? [];
  const isNew =
    Math.abs(Date.now() - at) >= preferences.double_press_ms || Math.hypot(x - lastX, y - lastY) > SAME_SPOT_PIXELS;
  if (isNew) lastTap.write(`${Date.now()} ${x} ${y}`);
  return isNew;
}
