import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";
import { Checkbox, Field } from "../parts/field.tsx";
import { Loaded, useLoad, useSettled } from "../parts/loading.tsx";
import { toggled } from "../parts/selection.tsx";
import { MAX_SEARCH_CHARS, TaskText } from "../tasksets/task-text.tsx";

const SHOWN: number = 100;

interface TaskPickerProps {
  taskset: string;
  value: string[];
  onChange: (tasks: string[]) => void;
}

/** What is ticked stays so from one search to the next. */
export function TaskPicker({ taskset, value, onChange }: TaskPickerProps): JSX.Element {
  const [typed, setTyped] = useState("");
  const q = useSettled(typed).normalize("NFC");
  const found = useLoad(
    () => api("GET /tasksets/{id}/tasks", { path: { id: taskset }, query: { q, limit: SHOWN } }),
    q,
  );
  return (
    <>
      <Field label={say("search_tasks")}>
        {(control) => (
          <input
            {...control}
            type="search"
            maxLength={MAX_SEARCH_CHARS}
            value={typed}
            onInput={(event) => setTyped(event.currentTarget.value)}
            // Enter here means "search", and must not start the job.
            onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}
          />
        )}
      </Field>
      <Loaded from={found} keep>
        {({ items, next, total }) => (
          <fieldset class="picker" aria-label={say("tasks")}>
            {items.map((task) => (
              <Checkbox
                key={task.id}
                label={<TaskText task={task} />}
                value={value.includes(task.id)}
                onChange={(isOn) => onChange(toggled(value, [task.id], isOn))}
              />
            ))}
            {items.length === 0 && <p>{say("no_task_matches")}</p>}
            {next && <p class="quiet">{say("narrow_search", { shown: items.length, total: total ?? 0 })}</p>}
          </fieldset>
        )}
      </Loaded>
      <p class="hint" role="status">
        {sayCount("tasks_selected", value.length)}
      </p>
    </>
  );
}
