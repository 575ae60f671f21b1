import type { JSX } from "preact";
import { say } from "../../shared/words.ts";

/** Opens beside the console, so that the form and its steps stay. */
export function OutsideLink({
  href,
  isMain,
  children,
}: {
  href: string;
  isMain?: boolean;
  children: string;
}): JSX.Element {
  return (
    <a class={isMain ? "button primary" : "button"} href={href} target="_blank" rel="noreferrer">
      {children} <span class="unseen">{say("propose_new_tab")}</span>
    </a>
  );
}
