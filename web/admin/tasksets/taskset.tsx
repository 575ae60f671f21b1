import type { JSX } from "preact";
import { api, apiAddress, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Bars } from "../charts/bars.tsx";
import { TakeBack } from "../jobs/unassign.tsx";
import { Audience } from "../parts/audience.tsx";
import { Opener } from "../parts/dialog.tsx";
import { Facts, nameOfLanguage } from "../parts/facts.tsx";
import { delimiter } from "../parts/formats.ts";
import { Heading, Panel } from "../parts/heading.tsx";
import { Icon } from "../parts/icon.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";
import { Proposals } from "../parts/proposals.tsx";
import { isAdmin, isProgramAdmin } from "../parts/staff.ts";
import { StudyNames } from "../parts/study-names.tsx";
import { amountOf } from "./task-text.tsx";
import { Tasks } from "./tasks.tsx";

type Detail = Schemas["TasksetDetail"];

export function Taskset({ id }: { id: string }): JSX.Element {
  const detail = useLoad(() => api("GET /tasksets/{id}", { path: { id } }), id);
  const taskset = detail.last;
  return (
    <>
      <Heading
        back={{ href: "#/tasksets", label: say("tasksets") }}
        about={
          taskset?.language && (
            <>
              <StudyNames of={taskset.studies} />
              {`${nameOfLanguage(taskset.language)} · ${id}`}
            </>
          )
        }
        actions={taskset && <Actions taskset={taskset} />}
      >
        {taskset?.name ?? id}
      </Heading>
      <Loaded from={detail} keep>
        {(loaded) => <Report taskset={loaded} />}
      </Loaded>
    </>
  );
}

function Actions({ taskset: { id, tasks, assignments } }: { taskset: Detail }): JSX.Element {
  const title = say("unassign_everyone");
  return (
    <>
      {tasks > 0 && (
        <a class="button" href={apiAddress(`/tasksets/${id}/prompts.csv`, { delimiter: delimiter() })} download>
          <Icon name="download" />
          {say("download_prompts")}
        </a>
      )}
      {isAdmin() && assignments > 0 && (
        <Opener class="wary" label={title}>
          {(close) => (
            <TakeBack title={title} people={{ q: "" }} who={say("everyone")} what={{ taskset: id }} onClose={close}>
              {isProgramAdmin() && <p>{say("rules_go_on")}</p>}
            </TakeBack>
          )}
        </Opener>
      )}
    </>
  );
}

function Report({ taskset }: { taskset: Detail }): JSX.Element {
  const params = { taskset: taskset.id };
  const proposals = [
    { form: "prompts", label: say("to_prompts"), params },
    { form: "rules", label: say("to_rules"), params },
    { form: "archive", label: taskset.archived ? say("restore") : say("to_archive"), params },
  ];
  return (
    <div class="stack">
      {taskset.archived && <p class="notice">{say("taskset_archived")}</p>}
      <Facts
        look="figures"
        of={[
          [say("tasks"), taskset.tasks],
          [say("participants"), taskset.participants],
          [say("assignments"), taskset.assignments],
          [say("recordings"), taskset.recordings],
        ]}
      />
      {taskset.language && (
        <>
          <div class="columns">
            <Rules taskset={taskset} />
            <Panel title={say("coverage")} about={say("coverage_about")}>
              <Bars
                name={say("coverage")}
                of={taskset.coverage.map((tasks, band) => [say(`coverage_${band}`), tasks])}
              />
            </Panel>
          </div>
          <Proposals of={proposals} />
        </>
      )}
      <Tasks taskset={taskset} />
    </div>
  );
}

function Rules({ taskset: { rules, instructions, language } }: { taskset: Detail }): JSX.Element {
  return (
    <Panel title={say("rules")} about={rules.length > 0 ? say("rules_about") : say("no_rules")}>
      <ul class="rows">
        {rules.map((rule, at) => (
          <li key={at}>
            <p class="said">{amountOf(rule.pick, rule.count)}</p>
            <p class="quiet">
              <Audience of={rule} /> · {say("priority", { priority: rule.priority })}
            </p>
          </li>
        ))}
      </ul>
      {rules.some(({ studies }) => studies.length > 0) && <p class="quiet">{say("rules_on_joining")}</p>}
      {instructions && (
        <>
          <h3>{say("instructions")}</h3>
          <p class="as-typed" lang={language ?? undefined} dir="auto">
            {instructions}
          </p>
        </>
      )}
    </Panel>
  );
}
