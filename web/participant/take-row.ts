// One take or recording in a list: its prompt, when it was spoken, and what can be done with it.
import { clock, dateAndTime } from "../shared/words.ts";
import { isNewPress } from "./double-press.ts";
import { action, create } from "./page.ts";

interface Facts {
  text: string;
  language: string;
  at: number | string;
  milliseconds: number;
}

let rows: number = 0;

export function takeButton(name: string, work: () => Promise<void> | void): HTMLButtonElement {
  const button: HTMLButtonElement = create("button", { type: "button" }, name);
  button.onclick = action(() => (isNewPress(button) ? work() : undefined));
  return button;
}

export function takeRow(
  { text, language, at, milliseconds }: Facts,
  state: string,
  controls: HTMLElement[],
): HTMLElement {
  const id = `take-${rows++}`;
  const facts = [dateAndTime(at), clock(milliseconds), state].filter(Boolean).join(" · ");
  for (const control of controls) control.setAttribute("aria-describedby", id);
  const prompt = create("bdi", { id, lang: language }, text);
  prompt.setAttribute("translate", "no");
  return create(
    "li",
    {},
    create("p", {}, prompt, create("span", { className: "step" }, facts)),
    create("div", {}, ...controls),
  );
}
