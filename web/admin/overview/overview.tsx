import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { EditedWarning } from "../consents/versions.tsx";
import { Nobody } from "../participants/nobody.tsx";
import { choice } from "../parts/address.ts";
import { Facts } from "../parts/facts.tsx";
import { duration, percent, timeZone } from "../parts/formats.ts";
import { Heading } from "../parts/heading.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";
import { hasStudies } from "../shell/study-view.ts";
import { StudyProgress } from "../studies/progress.tsx";
import { Days, RANGES } from "./days.tsx";
import { Completion, Funnel, Stalled, Statuses } from "./people.tsx";

export function Overview(): JSX.Element {
  const query = { tz: timeZone(), days: Number(choice("days", ["30", ...RANGES])) };
  const both = useLoad(() => Promise.all([api("GET /overview", { query }), api("GET /stats")]), JSON.stringify(query));
  return (
    <>
      <Heading>{say("overview")}</Heading>
      <Loaded from={both} keep>
        {([overview, stats]) => (
          <div class="stack">
            {stats.consents.map(({ changed, id, version }) => changed && <EditedWarning id={id} version={version} />)}
            {stats.participants === 0 && Object.values(overview.statuses).every((people) => people === 0) ? (
              <Nobody />
            ) : (
              <Report overview={overview} stats={stats} />
            )}
          </div>
        )}
      </Loaded>
    </>
  );
}

function Report({ overview, stats }: { overview: Schemas["Overview"]; stats: Schemas["Stats"] }): JSX.Element {
  const { recorded_ms, days, funnel, completion, statuses } = overview;
  return (
    <>
      <Facts
        look="figures"
        of={[
          [say("participants"), stats.participants],
          [say("recordings"), stats.recordings],
          [say("speech"), duration(recorded_ms)],
          [say("tasks_done"), percent(completion.tasks_done, completion.tasks)],
        ]}
      />
      {hasStudies() && <StudyProgress />}
      <Days of={days} />
      <div class="columns">
        <Funnel of={funnel} />
        <Completion of={completion} />
      </div>
      <div class="columns">
        <Statuses of={statuses} />
        <Stalled />
      </div>
    </>
  );
}
