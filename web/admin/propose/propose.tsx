// "Propose a change": every address below `#/propose/`.
import type { JSX } from "preact";
import { say } from "../../shared/words.ts";

export function Propose(_: { address: URL }): JSX.Element {
  return <h1>{say("propose_title")}</h1>;
}
