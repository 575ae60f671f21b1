// How far each study has got.
import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { CHOSEN_STUDY } from "../parts/address.ts";
import { Badge, Meter } from "../parts/facts.tsx";
import { duration, percent } from "../parts/formats.ts";
import { Panel } from "../parts/heading.tsx";
import { type Load, Loaded, useLoad } from "../parts/loading.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { currentStudy, fetchStudies, type Study } from "../shell/study-view.ts";

/** Those in view, with today's figures. Archived ones come last. */
export function useStudies(): Load<Study[]> {
  return useLoad(async () =>
    (await fetchStudies())
      .filter(({ id }) => !CHOSEN_STUDY || id === CHOSEN_STUDY)
      .sort((one, other) => Number(one.archived) - Number(other.archived) || one.name.localeCompare(other.name)),
  );
}

export function StudyState({ of: { archived, open } }: { of: Study }): JSX.Element {
  if (archived) return <Badge>{say("study_is_archived")}</Badge>;
  return <Badge tone={open ? "good" : "info"}>{open ? say("study_is_open") : say("study_is_closed")}</Badge>;
}

const COLUMNS: Column<Study>[] = [
  {
    name: say("study"),
    cell: ({ id, name }) => (
      <a href={`#/studies/${id}`}>
        <bdi>{name}</bdi>
      </a>
    ),
  },
  { name: say("state"), cell: (study) => <StudyState of={study} /> },
  { name: say("members"), look: "number", cell: ({ members }) => members },
  { name: say("status_finished"), look: "number", cell: ({ finished }) => finished },
  { name: say("recordings"), look: "number", cell: ({ recordings }) => recordings },
  { name: say("speech"), look: "number", cell: ({ recorded_ms }) => duration(recorded_ms) },
  {
    name: say("tasks_done"),
    look: "number",
    cell: ({ tasks, tasks_done }) => (
      <span class="study-share">
        <Meter part={tasks_done} whole={tasks} />
        <span>{percent(tasks_done, tasks)}</span>
      </span>
    ),
  },
];

export function StudyTable({ of }: { of: Study[] }): JSX.Element {
  return <Table name={say("studies")} rows={of} columns={COLUMNS} keyOf={({ id }) => id} />;
}

/** For the overview. With one study in view, the rest of that screen says it all. */
export function StudyProgress(): JSX.Element | null {
  return currentStudy() ? null : <ProgressPanel />;
}

function ProgressPanel(): JSX.Element {
  const studies = useStudies();
  return (
    <Panel title={say("study_progress")} about={say("study_progress_about")}>
      <Loaded from={studies}>{(all) => <StudyTable of={all} />}</Loaded>
    </Panel>
  );
}
