import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Choices, Field } from "../parts/field.tsx";
import { JobDialog, type JobProps } from "./job-dialog.tsx";
import { TaskPicker } from "./task-picker.tsx";
import { TasksetField } from "./taskset-field.tsx";

type Pick = Schemas["PickName"];

const MAX_COUNT: number = 100_000;
const PICKS: { value: Pick; label: string; hint?: string }[] = [
  { value: "all", label: say("pick_all") },
  { value: "random", label: say("pick_random") },
  { value: "least-recorded", label: say("pick_least"), hint: say("pick_least_hint") },
  { value: "listed", label: say("pick_listed") },
];

/** With `language`, only that language's tasksets are offered. */
export function Assign({ language, ...job }: JobProps & { language?: string }): JSX.Element {
  const [taskset, setTaskset] = useState("");
  const [pick, setPick] = useState<Pick>("all");
  const [typedCount, setTypedCount] = useState("20");
  const [tasks, setTasks] = useState<string[]>([]);
  const count = Number(typedCount);
  const needsCount = pick === "random" || pick === "least-recorded";
  const isCount = Number.isInteger(count) && count >= 1 && count <= MAX_COUNT;
  const isComplete = taskset !== "" && (needsCount ? isCount : pick === "all" || tasks.length > 0);
  const assign = { taskset, pick, ...(needsCount && { count }), ...(pick === "listed" && { tasks }) };
  const choose = (id: string): void => {
    setTaskset(id);
    setTasks([]);
  };
  return (
    <JobDialog
      {...job}
      title={say("assign_tasks")}
      confirm={say("assign")}
      action={isComplete ? { assign } : undefined}
    >
      <TasksetField
        value={taskset}
        onChange={choose}
        blank={say("choose")}
        hint={say("assign_hint")}
        offers={(offered) => !offered.archived && (!language || offered.language === language)}
      />
      <Choices label={say("which_tasks")} options={PICKS} value={pick} onChange={setPick} />
      {needsCount && (
        <Field label={say("count_each")} error={typedCount !== "" && !isCount && say("count_flaw", { max: MAX_COUNT })}>
          {(control) => (
            <input
              {...control}
              type="number"
              min={1}
              max={MAX_COUNT}
              value={typedCount}
              onInput={(event) => setTypedCount(event.currentTarget.value)}
            />
          )}
        </Field>
      )}
      {pick === "listed" && taskset && <TaskPicker key={taskset} taskset={taskset} value={tasks} onChange={setTasks} />}
    </JobDialog>
  );
}
