import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Badge, nameOfLanguage } from "../parts/facts.tsx";
import { Empty, Heading } from "../parts/heading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { Proposals } from "../parts/proposals.tsx";
import { StudyNames } from "../parts/study-names.tsx";
import { type Column, countColumn, sortingOf, Table } from "../parts/table.tsx";

type Sort = "name" | "language" | "tasks" | "participants" | "assignments" | "recordings";

const COLUMNS: Column<Schemas["TasksetStats"], Sort>[] = [
  {
    name: say("taskset"),
    sort: ["name", "asc"],
    cell: ({ id, name, archived, studies }) => (
      <>
        <a href={`#/tasksets/${id}`}>
          <bdi>{name}</bdi>
        </a>{" "}
        <StudyNames of={studies} />
        {archived && <Badge>{say("task_archived")}</Badge>}
      </>
    ),
  },
  { name: say("language"), sort: ["language", "asc"], cell: ({ language }) => language && nameOfLanguage(language) },
  countColumn(say("tasks"), "tasks"),
  countColumn(say("participants"), "participants"),
  countColumn(say("assignments"), "assignments"),
  countColumn(say("recordings"), "recordings"),
];

export function Tasksets(): JSX.Element {
  const sorting = sortingOf(COLUMNS, { sort: "name", order: "asc" });
  const page = usePage((paging) => api("GET /tasksets", { query: { ...paging, ...sorting } }), sorting);
  return (
    <>
      <Heading about={say("tasksets_about")}>{say("tasksets")}</Heading>
      <div class="stack">
        <Proposals of={[{ form: "new-taskset", label: say("to_new_taskset") }]} />
        <Paged from={page} empty={<Empty title={say("no_tasksets")} />}>
          {(rows) => <Table name={say("tasksets")} rows={rows} columns={COLUMNS} sorting={sorting} />}
        </Paged>
      </div>
    </>
  );
}
