// A taskset's tasks, with their counts.
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";
import { TakeBack } from "../jobs/unassign.tsx";
import { go, hereWith, href, param } from "../parts/address.ts";
import { Opener } from "../parts/dialog.tsx";
import { Empty } from "../parts/heading.tsx";
import { useSettled } from "../parts/loading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { SearchBox } from "../parts/search-box.tsx";
import { ticks } from "../parts/selection.tsx";
import { isAdmin, isProgramAdmin } from "../parts/staff.ts";
import { type Column, countColumn, type Sorting, sortingOf, Table } from "../parts/table.tsx";
import { type Tab, Tabs } from "../parts/tabs.tsx";
import { MAX_SEARCH_CHARS, TaskText } from "./task-text.tsx";

type Sort = "position" | "assignments" | "speakers" | "recordings" | "skips";

const VIEWS: [label: string, sorting: Sorting<Sort>][] = [
  [say("in_order"), { sort: "position", order: "asc" }],
  [say("least_recorded"), { sort: "speakers", order: "asc" }],
  [say("most_skipped"), { sort: "skips", order: "desc" }],
];

function columnsIn(language: string | null): Column<Schemas["CountedTask"], Sort>[] {
  return [
    {
      name: say("task"),
      sort: ["position", "asc"],
      look: "wide",
      cell: (task) => <TaskText task={task} language={language} />,
    },
    countColumn(say("assignments"), "assignments"),
    countColumn(say("speakers"), "speakers"),
    countColumn(say("recordings"), "recordings"),
    countColumn(say("skips"), "skips"),
  ];
}

function views(current: Sorting<Sort>, isArchived: boolean, archivedTasks: number): Tab[] {
  const live = VIEWS.map(([label, { sort, order }]) => ({
    href: hereWith({ sort, order, archived: undefined }),
    label,
    isCurrent: !isArchived && sort === current.sort && order === current.order,
  }));
  const archived = { href: hereWith({ archived: "yes" }), label: say("task_archived"), isCurrent: isArchived };
  return archivedTasks > 0 ? [...live, { ...archived, count: archivedTasks }] : live;
}

/** Searches as one types. The address follows without adding to the history. */
function TaskSearch(): JSX.Element {
  const q = param("q");
  const [typed, setTyped] = useState(q);
  const settled = useSettled(typed);
  useEffect(() => void (settled !== q && go(hereWith({ q: settled }), "replace")), [settled]);
  useLayoutEffect(() => void (settled !== q && setTyped(q)), [q]);
  return <SearchBox label={say("search_tasks")} maxLength={MAX_SEARCH_CHARS} value={typed} onChange={setTyped} />;
}

export function Tasks({ taskset }: { taskset: Schemas["TasksetDetail"] }): JSX.Element {
  const { id, language, archived_tasks } = taskset;
  const columns = columnsIn(language);
  const sorting = sortingOf(columns, { sort: "position", order: "asc" });
  const archived = param("archived") === "yes" || language === null;
  const query = { q: param("q").normalize("NFC"), archived, ...sorting };
  const page = usePage(
    (paging) => api("GET /tasksets/{id}/tasks", { path: { id }, query: { ...paging, ...query } }),
    query,
  );
  const [ticked, setTicked] = useState<string[]>([]);
  return (
    <section aria-labelledby="tasks">
      <h2 id="tasks">{say("tasks")}</h2>
      <div class="toolbar">
        <TaskSearch />
        {language && <Tabs look="pills" name={say("order")} of={views(sorting, archived, archived_tasks)} />}
      </div>
      {ticked.length > 0 && !archived && <Selected taskset={id} tasks={ticked} />}
      <Paged from={page} empty={<Empty title={say("no_task_matches")} />}>
        {(tasks) => (
          <>
            <p class="unseen" role="status">
              {sayCount("task_count", page.last?.total ?? 0)}
            </p>
            <Table
              name={say("tasks")}
              rows={tasks}
              columns={columns}
              keyOf={(task) => task.id}
              sorting={sorting}
              selecting={
                isAdmin() && !archived
                  ? ticks(tasks, (task) => ({ id: task.id, name: task.text }), [ticked, setTicked])
                  : undefined
              }
            />
          </>
        )}
      </Paged>
    </section>
  );
}

function Selected({ taskset, tasks }: { taskset: string; tasks: string[] }): JSX.Element {
  const [title, count] = [say("unassign_selected"), sayCount("tasks_selected", tasks.length)];
  return (
    <div class="toolbar selection-bar" data-active>
      <span role="status">{count}</span>
      <div class="actions">
        <Opener class="small" label={title}>
          {(close) => (
            <TakeBack title={title} people={{ q: "" }} who={say("everyone")} what={{ taskset, tasks }} onClose={close}>
              <p class="said">{count}</p>
            </TakeBack>
          )}
        </Opener>
        {isProgramAdmin() && (
          <a class="button small" href={href("/propose/archive", { taskset, task: tasks })}>
            {say("to_archive_selected")}
          </a>
        )}
      </div>
    </div>
  );
}
