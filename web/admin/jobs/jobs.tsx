import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Badge, type Tone, When } from "../parts/facts.tsx";
import { Empty, Heading } from "../parts/heading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { useShared } from "../parts/shared-state.ts";
import { StudyNames } from "../parts/study-names.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { currentStudy } from "../shell/study-view.ts";
import { JobBar, watched } from "./progress.tsx";
import { asidesOf, outcomeOf, titleOf } from "./wording.ts";

type Job = Schemas["Job"];

const TONES: Record<Job["state"], Tone> = { running: "info", done: "good", failed: "bad" };

const COLUMNS: Column<Job>[] = [
  {
    name: say("change"),
    cell: ({ action, made_for }) => (
      <>
        <strong>{titleOf(action)}</strong> {!currentStudy() && <StudyNames of={made_for} />}
      </>
    ),
  },
  { name: say("started"), cell: ({ created_at }) => <When at={created_at} /> },
  { name: say("state"), cell: ({ state }) => <Badge tone={TONES[state]}>{say(`job_${state}`)}</Badge> },
  { name: say("result"), look: "wide", cell: (job) => (job.state === "running" ? <JobBar job={job} /> : result(job)) },
];

function result({ action, effect, state, error }: Job): JSX.Element {
  return (
    <>
      {outcomeOf(action, effect, "did")} <span class="quiet">{asidesOf(effect).join(" ")}</span>
      {state === "failed" && <p class="flaw">{`${say("job_stopped")} ${error ?? ""}`}</p>}
    </>
  );
}

export function Jobs(): JSX.Element {
  const page = usePage((query) => api("GET /jobs", { query }), "");
  const live = useShared(watched);
  const empty = (
    <Empty title={say("no_jobs")}>
      <p>{say("no_jobs_hint")}</p>
      <div class="actions">
        <a class="button" href="#/participants">
          {say("participants")}
        </a>
      </div>
    </Empty>
  );
  return (
    <>
      <Heading about={say("jobs_about")}>{say("jobs")}</Heading>
      <Paged from={page} empty={empty}>
        {(jobs) => (
          <Table
            name={say("jobs")}
            columns={COLUMNS}
            rows={jobs.map((job) => live.find(({ id }) => id === job.id) ?? job)}
          />
        )}
      </Paged>
    </>
  );
}
