// An email address, as it is typed and as it is shown.
import { say } from "../../shared/words.ts";
import { create } from "../page.ts";

/** Without the wide letters, spaces and invisible marks that come with some keyboards, dictating or pasting. */
export function tidyAddress(typed: string): string {
  return typed.normalize("NFKC").replace(/[\s\p{Cf}]/gu, "");
}

/** It keeps its own direction in any sentence, and a browser's translation leaves it alone. */
export function showAddress(email: string): HTMLElement {
  const shown = create("bdi", { className: "address", dir: "ltr" }, email);
  shown.setAttribute("translate", "no");
  return shown;
}

export function sayWithAddress(key: string, email: string): (Node | string)[] {
  const [before = "", ...after] = say(key, { email: "\0", id: "\0" }).split("\0");
  return [before, ...after.flatMap((words) => [showAddress(email), words])];
}
