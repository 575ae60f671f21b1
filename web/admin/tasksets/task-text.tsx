import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";
import { Badge } from "../parts/facts.tsx";

/** Of a search among tasks. */
export const MAX_SEARCH_CHARS: number = 500;

interface TaskTextProps {
  task: Pick<Schemas["Task"], "text" | "type">;
  language?: string | null;
}

export function TaskText({ task, language }: TaskTextProps): JSX.Element {
  return (
    <>
      <bdi lang={language ?? undefined} translate={false}>
        {task.text}
      </bdi>{" "}
      {task.type !== "read" && <Badge>{say(`type_${task.type}`)}</Badge>}
    </>
  );
}

const AMOUNTS: Record<Schemas["PickName"], string> = {
  all: "task_count",
  random: "gives_random",
  "least-recorded": "gives_least",
  listed: "gives_listed",
};

/** What an enrollment rule gives, such as "20 random tasks". */
export function amountOf(pick: Schemas["PickName"], count: number | null): string {
  return count === null ? say("pick_all") : sayCount(AMOUNTS[pick], count);
}
