import type { JSX } from "preact";
import { ApiError, api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { nameOfLanguage, When } from "../parts/facts.tsx";
import { timeZone } from "../parts/formats.ts";
import { Empty, Heading } from "../parts/heading.tsx";
import { Icon } from "../parts/icon.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { ticks, toggled } from "../parts/selection.tsx";
import { isAdmin } from "../parts/staff.ts";
import { type Column, sortingOf, Table } from "../parts/table.tsx";
import { Tags } from "../parts/tags.tsx";
import { currentStudy } from "../shell/study-view.ts";
import { currentFilter, isFilterElsewhere } from "./filter.ts";
import { ExternalIds, Membership, SpeakerLink, StatusBadge } from "./labels.tsx";
import { Nobody } from "./nobody.tsx";
import { Search } from "./search.tsx";
import { useSelected } from "./selected.ts";
import { SelectionBar } from "./selection-bar.tsx";

type Person = Schemas["ParticipantSummary"];

const COLUMNS: Column<Person, Schemas["ParticipantSort"]>[] = [
  {
    name: say("speaker"),
    sort: ["speaker_id", "asc"],
    cell: (person) => <Who person={person} />,
  },
  { name: say("status"), cell: ({ status }) => <StatusBadge status={status} /> },
  { name: say("language"), sort: ["language", "asc"], cell: ({ language }) => nameOfLanguage(language) },
  { name: say("tags"), cell: ({ tags }) => <Tags of={tags} /> },
  { name: say("recordings"), sort: ["recordings", "desc"], look: "number", cell: ({ recordings }) => recordings },
  { name: say("tasks"), sort: ["tasks", "desc"], look: "number", cell: ({ tasks }) => tasks },
  { name: say("remaining"), sort: ["remaining_tasks", "desc"], look: "number", cell: (row) => row.remaining_tasks },
  {
    name: say("last_recorded"),
    sort: ["last_recorded", "desc"],
    cell: ({ last_recorded_at }) => last_recorded_at && <When at={last_recorded_at} short />,
  },
  { name: say("joined"), sort: ["created", "desc"], cell: ({ created_at }) => <When at={created_at} short /> },
];

/** Within one study, its name would be the same in every row. */
function Who({ person }: { person: Person }): JSX.Element {
  const study = currentStudy();
  return (
    <>
      <SpeakerLink id={person.speaker_id} /> {study && <ExternalIds of={person} study={study.id} />}{" "}
      {person.email && <bdi class="email">{person.email}</bdi>} {!study && <Membership of={person} />}
    </>
  );
}

export function Participants(): JSX.Element {
  const sorting = sortingOf(COLUMNS, { sort: "created", order: "desc" });
  const body = { q: currentFilter(), tz: timeZone(), ...sorting };
  const page = usePage((query) => api("POST /participants/search", { query, body }), body);
  const mistake = page.error instanceof ApiError && page.error.code === "invalid_filter" ? page.error : undefined;
  const total = page.last?.total ?? 0;
  const [selected, select] = useSelected(body.q, page.last);
  const table = (people: Person[]): JSX.Element => {
    const [{ isAll, ids }, onPage] = [selected, people.map(({ speaker_id }) => speaker_id)];
    const ticked = isAll ? toggled(onPage, ids, false) : ids;
    const tick = (now: string[]): void =>
      select({ isAll, ids: isAll ? toggled(toggled(ids, onPage, true), now, false) : now });
    const selecting = ticks(people, ({ speaker_id: id }) => ({ id, name: id }), [ticked, tick]);
    return (
      <>
        <SelectionBar filter={body.q} total={total} selected={selected} onSelect={select} />
        <Table
          name={say("participants")}
          rows={people}
          columns={COLUMNS}
          keyOf={({ speaker_id }) => speaker_id}
          sorting={sorting}
          selecting={isAdmin() ? selecting : undefined}
        />
      </>
    );
  };
  const add = isAdmin() && (
    <a class="button primary" href="#/add">
      <Icon name="add" />
      {say("add_participants")}
    </a>
  );
  const noMatch = (
    <Empty title={say("no_match")}>
      <p>{say("no_match_hint")}</p>
    </Empty>
  );
  return (
    <>
      <Heading actions={add}>{say("participants")}</Heading>
      <Search filter={body.q} mistake={mistake} />
      {isFilterElsewhere() && <p class="notice">{say("filter_elsewhere")}</p>}
      {!mistake && (
        <Paged from={page} empty={body.q ? noMatch : <Nobody />}>
          {table}
        </Paged>
      )}
    </>
  );
}
