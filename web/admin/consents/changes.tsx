// What changed between two versions, word by word.
import { diffArrays } from "diff";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Schemas } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";

type Text = Schemas["ConsentText"];

interface Stretch {
  value: string[];
  added?: boolean;
  removed?: boolean;
}

const BLOCKS: string = "p, h1, h2, h3, h4, h5, h6, li, tr, div, blockquote, pre, dt, dd, br, hr, caption";
/** Stands for the end of a block while other white space is evened out. */
const BREAK: string = "\u{e000}";
/** Scripts without spaces are compared a character at a time. */
const WORD: RegExp =
  /\n|(?:[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]\p{M}*|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{M}\p{N}’'])+|\S) */gu;
const PATIENCE_MS: number = 2000;

/** Each word with the space after it. A link's address counts, since changing it changes what is agreed to. */
function wordsOf({ html }: Text): string[] {
  const { body } = new DOMParser().parseFromString(html, "text/html");
  for (const link of body.querySelectorAll("a[href]")) link.append(` <${link.getAttribute("href")}>`);
  for (const cell of body.querySelectorAll("td, th")) cell.append(" ");
  for (const item of body.querySelectorAll("li")) (item.querySelector("p") ?? item).prepend("• ");
  for (const block of body.querySelectorAll(BLOCKS)) {
    block.before(BREAK);
    block.after(BREAK);
  }
  const lines = (body.textContent ?? "").replace(/\s+/g, " ").split(BREAK);
  const text = lines.map((line) => line.trim()).filter(Boolean);
  return text.join("\n").match(WORD) ?? [];
}

/** Two texts with almost nothing in common take too long to compare, and are shown one after the other. */
function compare(older: Text, newer: Text): Stretch[] {
  const [before, after] = [wordsOf(older), wordsOf(newer)];
  const comparator = (one: string, other: string): boolean => one.trim() === other.trim();
  const whole = [
    { value: before, removed: true },
    { value: after, added: true },
  ];
  return diffArrays(before, after, { comparator, timeout: PATIENCE_MS }) ?? whole;
}

function marked({ value, added, removed }: Stretch): JSX.Element | string {
  const text = value.join("").replaceAll("\n", "\n\n");
  if (!added && !removed) return text;
  const Mark = added ? "ins" : "del";
  // Most screen readers pass over these elements in silence.
  return (
    <Mark>
      <span class="unseen">{added ? say("added_start") : say("removed_start")} </span>
      {text}
      <span class="unseen"> {say("change_end")}</span>
    </Mark>
  );
}

export function Changes({ older, newer }: { older: Text; newer: Text }): JSX.Element {
  const stretches = useMemo(() => compare(older, newer), [older, newer]);
  const count = (kind: "added" | "removed"): number =>
    stretches.flatMap((stretch) => (stretch[kind] ? stretch.value : [])).filter((word) => /[\p{L}\p{N}]/u.test(word))
      .length;
  const isSame = !stretches.some(({ added, removed }) => added || removed);
  return (
    <div class="changes">
      <p role="status">
        {say("changes_between", { older: older.version, newer: newer.version })}{" "}
        {isSame ? (
          say("same_words")
        ) : (
          <>
            <ins>{sayCount("words_added", count("added"))}</ins>{" "}
            <del>{sayCount("words_removed", count("removed"))}</del>
          </>
        )}
      </p>
      <article
        class="consent-text as-typed"
        lang={newer.language}
        dir="auto"
        translate={false}
        aria-label={newer.description}
      >
        {stretches.map(marked)}
      </article>
    </div>
  );
}
