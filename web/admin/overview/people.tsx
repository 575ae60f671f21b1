// How far people have got.
import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";
import { Bars } from "../charts/bars.tsx";
import { SpeakerLink, STATUSES } from "../participants/labels.tsx";
import { href } from "../parts/address.ts";
import { date } from "../parts/formats.ts";
import { Empty, Panel } from "../parts/heading.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";

const STEPS: (keyof Schemas["Funnel"])[] = ["started", "enrolled", "consented", "recorded", "finished"];

export function Funnel({ of }: { of: Schemas["Funnel"] }): JSX.Element {
  return (
    <Panel title={say("funnel")} about={say("funnel_about")}>
      <Bars name={say("funnel")} of={STEPS.map((step) => [say(`funnel_${step}`), of[step]])} whole={of.started} />
    </Panel>
  );
}

export function Completion({ of }: { of: Schemas["Completion"] }): JSX.Element {
  return (
    <Panel title={say("completion")} about={say("completion_about", { done: of.tasks_done, total: of.tasks })}>
      <Bars name={say("completion")} of={of.people.map((people, band) => [say(`completion_${band}`), people])} />
    </Panel>
  );
}

export function Statuses({ of }: { of: Schemas["Statuses"] }): JSX.Element {
  const link = (status: string): JSX.Element => (
    <a href={href("/participants", { q: `status:${status}` })}>{say(`status_${status}`)}</a>
  );
  return (
    <Panel title={say("statuses")} about={say("statuses_about")}>
      <Bars name={say("statuses")} of={STATUSES.map((status) => [link(status), of[status]])} />
    </Panel>
  );
}

/** Those who stopped most lately come first, as they are the likeliest to come back. */
export function Stalled(): JSX.Element {
  const body = { q: "status:stalled", sort: "last_recorded", order: "desc" } as const;
  const stalled = useLoad(() => api("POST /participants/search", { query: { limit: 5 }, body }));
  const total = stalled.value?.total ?? 0;
  const all = total > 0 && <a href={href("/participants", body)}>{say("see_all", { total })}</a>;
  return (
    <Panel title={say("stalled")} about={say("means_stalled")} actions={all}>
      <Loaded from={stalled}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty title={say("nobody_stalled")} />
          ) : (
            <ul class="rows tight">
              {items.map(({ speaker_id, last_recorded_at, remaining_tasks }) => (
                <li key={speaker_id} class="actions spread">
                  <SpeakerLink id={speaker_id} />
                  <span class="quiet">
                    {sayCount("left", remaining_tasks)} ·{" "}
                    {last_recorded_at ? say("last_on", { date: date(last_recorded_at) }) : say("never_recorded")}
                  </span>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Panel>
  );
}
