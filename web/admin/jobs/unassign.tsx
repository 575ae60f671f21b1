import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Checkbox } from "../parts/field.tsx";
import { seesWholeProgram } from "../parts/staff.ts";
import { JobDialog, type JobProps } from "./job-dialog.tsx";
import { TaskPicker } from "./task-picker.tsx";
import { TasksetField } from "./taskset-field.tsx";

interface TakeBackProps extends JobProps {
  title: string;
  /** Undefined while that is not settled. */
  what: Schemas["Unassign"] | undefined;
  children?: ComponentChildren;
}

/** Confirms taking back tasks that the caller names. */
export function TakeBack({ what, children, ...job }: TakeBackProps): JSX.Element {
  return (
    <JobDialog {...job} confirm={say("unassign")} action={what && { unassign: what }}>
      {children}
      <p>{say("unassign_about")}</p>
      {!seesWholeProgram() && <p>{say("unassign_own")}</p>}
    </JobDialog>
  );
}

/** Asks which tasks to take back. */
export function Unassign(job: JobProps): JSX.Element {
  const [taskset, setTaskset] = useState("");
  const [tasks, setTasks] = useState<string[]>();
  const choose = (id: string): void => {
    setTaskset(id);
    setTasks(undefined);
  };
  const what = tasks?.length === 0 ? undefined : { taskset: taskset || undefined, tasks };
  return (
    <TakeBack {...job} title={say("unassign_tasks")} what={what}>
      <TasksetField
        value={taskset}
        onChange={choose}
        blank={say("every_taskset")}
        offers={({ assignments }) => assignments > 0}
      />
      {taskset && (
        <Checkbox
          label={say("only_some")}
          value={Boolean(tasks)}
          onChange={(isOn) => setTasks(isOn ? [] : undefined)}
        />
      )}
      {tasks && <TaskPicker taskset={taskset} value={tasks} onChange={setTasks} />}
    </TakeBack>
  );
}
