// A hand that shakes presses twice. The second press is dropped.
import { preferences } from "./preferences.ts";

const pressedAt: WeakMap<object, number> = new WeakMap();

export function notePress(control: object): void {
  pressedAt.set(control, performance.now());
}

/** False for a press that only echoes the last one on this control. */
export function isNewPress(control: object): boolean {
  const isNew = performance.now() - (pressedAt.get(control) ?? -Infinity) >= preferences.double_press_ms;
  if (isNew) notePress(control);
  return isNew;
}

/** These would undo themselves. */
export function guardToggles(): void {
  addEventListener("click", (event) => {
    const toggle = (event.target as Element).closest?.("input[type=checkbox], summary");
    if (toggle && !isNewPress(toggle)) event.preventDefault();
  });
}
