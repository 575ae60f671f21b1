// The form that archives or restores a taskset, or some of its tasks.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";
import { Checkbox, Choices } from "../parts/field.tsx";
import type { Change, Program, TasksetOutline } from "./program.ts";
import { ProposalForm } from "./proposal-form.tsx";

interface ArchiveProps {
  program: Program;
  taskset: TasksetOutline;
  /** The IDs of the tasks that the address names. */
  asked: string[];
}

export function Archive({ program, taskset, asked }: ArchiveProps): JSX.Element {
  const { id, name, archived, chosen_tasks: chosen, archived_tasks: restorable } = taskset;
  const [what, setWhat] = useState<"whole" | "tasks">(asked.length > 0 ? "tasks" : "whole");
  const [archive, setArchive] = useState(chosen.map((task) => task.id));
  const [restore, setRestore] = useState<string[]>([]);
  const whole = archived
    ? { label: say("propose_restore_whole", { name }), hint: say("propose_restore_hint") }
    : { label: say("propose_archive_whole", { name }), hint: say("propose_archive_hint") };
  const some =
    chosen.length > 0
      ? { label: say("propose_archive_some"), hint: say("propose_archive_hint") }
      : { label: say("propose_restore_some") };
  const hasTasks = asked.length > 0 || restorable.length > 0;
  const options = [{ value: "whole" as const, ...whole }, ...(hasTasks ? [{ value: "tasks" as const, ...some }] : [])];
  const missing = new Set(asked).size - chosen.length;
  const change: Change =
    what === "whole"
      ? { kind: "archive", taskset: id, archived: !archived }
      : { kind: "archive_tasks", taskset: id, archive, restore };
  return (
    <ProposalForm program={program} change={change}>
      <Choices label={say("propose_what")} value={what} onChange={setWhat} options={options} />
      {what === "tasks" && (
        <>
          {missing > 0 && <p class="notice">{sayCount("propose_not_offered", missing)}</p>}
          <TaskChoices label={say("propose_to_archive")} tasks={chosen} ticked={archive} onChange={setArchive} />
          <TaskChoices label={say("propose_to_restore")} tasks={restorable} ticked={restore} onChange={setRestore} />
        </>
      )}
    </ProposalForm>
  );
}

interface TaskChoicesProps {
  label: string;
  tasks: Schemas["Task"][];
  ticked: string[];
  onChange: (ticked: string[]) => void;
}

function TaskChoices({ label, tasks, ticked, onChange }: TaskChoicesProps): JSX.Element | null {
  if (tasks.length === 0) return null;
  const ids = new Set(ticked);
  return (
    <fieldset class="field">
      <legend>{label}</legend>
      {tasks.map(({ id, text }) => (
        <Checkbox
          key={id}
          label={<bdi>{text}</bdi>}
          value={ids.has(id)}
          onChange={(isTicked) => onChange(isTicked ? [...ticked, id] : ticked.filter((other) => other !== id))}
        />
      ))}
    </fieldset>
  );
}
