// Keeps the prompt where it can be read, on a screen too small for the whole recorder.
import { element } from "../page.ts";

/** Of a screenful, so that the last lines stay in view. */
const PAGE_SHARE: number = 0.7;

/** With the Record button too, if both fit. */
export function showPrompt(): void {
  const task = element("task");
  if (task.hidden) element("end").scrollIntoView({ block: "nearest" });
  else if (task.offsetHeight <= innerHeight) task.scrollIntoView({ block: "nearest" });
  else element("direction").scrollIntoView({ block: "start" });
}

/** Shows the next part of a prompt that runs off the screen. False if its end is already in view. */
export function turnPage(): boolean {
  const button = element("main");
  const edge = getComputedStyle(button).position === "sticky" ? button.getBoundingClientRect().top : innerHeight;
  const [hidden, before] = [element("prompt").getBoundingClientRect().bottom - edge, scrollY];
  if (hidden > 1) scrollBy(0, Math.min(hidden + 16, edge * PAGE_SHARE));
  return scrollY > before;
}
