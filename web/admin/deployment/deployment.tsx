import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Badge, type Tone } from "../parts/facts.tsx";
import { Heading, Panel } from "../parts/heading.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";
import { isOwner } from "../parts/staff.ts";
import { Settings } from "./settings.tsx";

/** The worst first. */
const STATES: [Schemas["CheckState"], Tone][] = [
  ["failed", "bad"],
  ["warning", "warn"],
  ["ok", "good"],
];

function Checks({ of }: { of: Schemas["Check"][] }): JSX.Element {
  const inState = ([state, tone]: [Schemas["CheckState"], Tone]): JSX.Element[] =>
    of
      .filter((check) => check.state === state)
      .map(({ name, message }) => (
        <li key={name}>
          <div class="actions spread">
            <strong lang="en">{name}</strong>
            <Badge tone={tone}>{say(`check_${state}`)}</Badge>
          </div>
          <p class="quiet" lang="en" dir="ltr">
            {message.split("`").map((part, at) => (at % 2 ? <code key={at}>{part}</code> : part))}
          </p>
        </li>
      ));
  return <ul class="rows">{STATES.flatMap(inState)}</ul>;
}

export function Deployment(): JSX.Element {
  const deployment = useLoad(() => api("GET /deployment"));
  const version = deployment.last?.version;
  return (
    <>
      <Heading about={version && say("deployment_about", { version })}>{say("deployment")}</Heading>
      <div class="columns ragged">
        {isOwner() && <Settings />}
        <Panel title={say("checks")} about={say("checks_about")}>
          <Loaded from={deployment}>{({ checks }) => <Checks of={checks} />}</Loaded>
        </Panel>
      </div>
    </>
  );
}
