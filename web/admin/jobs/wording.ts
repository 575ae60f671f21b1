// What a job does, will do and did, in words.
import type { Schemas } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";

export function titleOf(action: Schemas["Action"]): string {
  if ("erase" in action) return say("erasure");
  if ("assign" in action) return say("job_assign", { taskset: action.assign.taskset });
  if ("unassign" in action) {
    const { taskset } = action.unassign;
    return taskset ? say("job_unassign", { taskset }) : say("unassign_tasks");
  }
  const signed = (sign: string, tags?: string[] | null): string[] => (tags ?? []).map((tag) => sign + tag);
  return say("job_tag", { tags: [...signed("+", action.tag.add), ...signed("−", action.tag.remove)].join(" ") });
}

export function outcomeOf(action: Schemas["Action"], effect: Schemas["JobEffect"], tense: "will" | "did"): string {
  if ("erase" in action) return say("erasure_done");
  if (effect.changed === 0) return say(`${tense}_nothing`);
  const values = { tasks: sayCount("task_count", effect.tasks), people: sayCount("people", effect.changed) };
  return say(`${tense}_${Object.keys(action)[0]}`, values);
}

const ASIDES: (keyof Schemas["JobEffect"])[] = [
  "outside_study",
  "other_language",
  "too_many_tags",
  "unchanged",
  "consent_due",
];

/** Who is left out, and what else follows. */
export function asidesOf(effect: Schemas["JobEffect"]): string[] {
  return ASIDES.filter((kind) => effect[kind] > 0).map((kind) => sayCount(`effect_${kind}`, effect[kind]));
}
