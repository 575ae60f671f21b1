import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Assign } from "../jobs/assign.tsx";
import { TakeBack, Unassign } from "../jobs/unassign.tsx";
import { hereWith, param } from "../parts/address.ts";
import { Opener } from "../parts/dialog.tsx";
import { Badge, type Tone } from "../parts/facts.tsx";
import { Empty } from "../parts/heading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { isAdmin, seesWholeProgram } from "../parts/staff.ts";
import { Owners } from "../parts/study-names.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { Tabs } from "../parts/tabs.tsx";
import { hasStudies } from "../shell/study-view.ts";
import { TaskText } from "../tasksets/task-text.tsx";

type Task = Schemas["HeldTask"];

const STATES: Task["state"][] = ["to_record", "skipped", "recorded", "archived"];
const TONES: Partial<Record<Task["state"], Tone>> = { to_record: "info", skipped: "warn", recorded: "good" };

const COLUMNS: Column<Task>[] = [
  { name: say("task"), look: "wide", cell: (task) => <TaskText task={task} language={task.language} /> },
  { name: say("taskset"), cell: ({ taskset }) => <a href={`#/tasksets/${taskset}`}>{taskset}</a> },
  { name: say("state"), cell: ({ state }) => <Badge tone={TONES[state]}>{say(`task_${state}`)}</Badge> },
];

const OWNER: Column<Task> = { name: say("belongs_to"), cell: ({ study }) => <Owners of={study} /> };

function removal(id: string): Column<Task> {
  const cell = (task: Task): JSX.Element | false =>
    task.state !== "recorded" &&
    (task.study !== null || seesWholeProgram()) && (
      <Opener class="plain small" label={say("remove")} name={say("remove_named", { name: task.text })}>
        {(close) => (
          <TakeBack
            title={say("remove_task")}
            people={{ speakers: [id] }}
            who={id}
            what={{ taskset: task.taskset, tasks: [task.id] }}
            onClose={close}
          >
            <p class="said">
              <TaskText task={task} language={task.language} />
            </p>
          </TakeBack>
        )}
      </Opener>
    );
  return { name: say("remove"), look: "control", cell };
}

export function HeldTasks({ person }: { person: Schemas["ParticipantDetail"] }): JSX.Element {
  const { speaker_id } = person;
  const state = STATES.find((known) => known === param("state"));
  const page = usePage(
    (paging) => api("GET /participants/{speaker_id}/tasks", { path: { speaker_id }, query: { ...paging, state } }),
    state,
  );
  const job = { people: { speakers: [speaker_id] }, who: speaker_id };
  const states = [undefined, ...STATES].map((offered) => ({
    href: hereWith({ state: offered }),
    label: offered ? say(`task_${offered}`) : say("all"),
    isCurrent: offered === state,
  }));
  const columns = [...COLUMNS, ...(hasStudies() ? [OWNER] : []), ...(isAdmin() ? [removal(speaker_id)] : [])];
  return (
    <>
      <div class="toolbar">
        <Tabs look="pills" name={say("state")} of={states} />
        {isAdmin() && (
          <div class="actions">
            <Opener class="small" label={say("assign_tasks")}>
              {(close) => <Assign {...job} language={person.language} onClose={close} />}
            </Opener>
            {person.remaining_tasks > 0 && (
              <Opener class="small" label={say("unassign_remaining")}>
                {(close) => <Unassign {...job} onClose={close} />}
              </Opener>
            )}
          </div>
        )}
      </div>
      <Paged from={page} empty={<Empty title={state ? say("no_task_in_state") : say("no_tasks_held")} />}>
        {(tasks) => (
          <Table name={say("tasks")} rows={tasks} columns={columns} keyOf={({ id, study }) => `${id} ${study}`} />
        )}
      </Paged>
    </>
  );
}
