import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { Badge, When } from "../parts/facts.tsx";

export function hasEnded(at: string | null): boolean {
  return at !== null && Date.parse(at) <= Date.now();
}

/** When a membership or a token ends. */
export function Ending({ at }: { at: string | null }): JSX.Element {
  if (!at) return <>{say("no_end")}</>;
  return (
    <>
      {hasEnded(at) && <Badge tone="bad">{say("ended")}</Badge>}
      <When at={at} short />
    </>
  );
}
