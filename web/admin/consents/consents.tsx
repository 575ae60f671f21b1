import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Audience } from "../parts/audience.tsx";
import { Badge, nameOfLanguage } from "../parts/facts.tsx";
import { date } from "../parts/formats.ts";
import { Empty, Heading } from "../parts/heading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { Proposals } from "../parts/proposals.tsx";
import { type Column, countColumn, sortingOf, Table } from "../parts/table.tsx";
import { studyName } from "../shell/study-view.ts";

type Sort = "description" | "language" | "audience" | "agreed" | "declined" | "due";

function versionBadge({ version, state, live, changed }: Schemas["VersionView"]): JSX.Element | false {
  if (changed) return <Badge tone="bad">{say("version_edited", { version })}</Badge>;
  if (state === "scheduled") return <Badge tone="warn">{say("version_from", { version, date: date(live) })}</Badge>;
  return state === "live" && <Badge tone="good">{say("version_live", { version })}</Badge>;
}

const COLUMNS: Column<Schemas["ConsentView"], Sort>[] = [
  {
    name: say("consent"),
    sort: ["description", "asc"],
    cell: ({ id, description, optional, joins }) => (
      <>
        <a href={`#/consents/${id}`}>
          <bdi>{description}</bdi>
        </a>{" "}
        {optional && <Badge>{say("optional")}</Badge>}
        {joins && <Badge tone="info">{say("joins_study", { study: studyName(joins) })}</Badge>}
      </>
    ),
  },
  { name: say("language"), sort: ["language", "asc"], cell: ({ language }) => nameOfLanguage(language) },
  { name: say("for"), cell: (consent) => <Audience of={consent} /> },
  { name: say("version"), cell: ({ versions }) => versions.map(versionBadge) },
  countColumn(say("audience"), "audience"),
  countColumn(say("agreed"), "agreed"),
  countColumn(say("declined"), "declined"),
  countColumn(say("due"), "due"),
];

export function Consents(): JSX.Element {
  const sorting = sortingOf(COLUMNS, { sort: "language", order: "asc" });
  const page = usePage((paging) => api("GET /consents", { query: { ...paging, ...sorting } }), sorting);
  return (
    <>
      <Heading about={say("consents_about")}>{say("consents")}</Heading>
      <div class="stack">
        <Proposals of={[{ form: "new-consent", label: say("to_new_consent") }]} />
        <Paged from={page} empty={<Empty title={say("no_consents")} />}>
          {(rows) => <Table name={say("consents")} rows={rows} columns={COLUMNS} sorting={sorting} />}
        </Paged>
      </div>
    </>
  );
}
