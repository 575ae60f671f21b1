// What someone with a language and tags would meet today.
import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { href } from "../parts/address.ts";
import { Badge } from "../parts/facts.tsx";
import { Panel } from "../parts/heading.tsx";
import { type Load, useLoad, useSettled } from "../parts/loading.tsx";
import { readTags, Tags, unfitTag } from "../parts/tags.tsx";
import { amountOf } from "../tasksets/task-text.tsx";

type Preview = Schemas["InvitationPreview"];

/** Has a `value` only while that is for exactly what is typed. */
export function useInvitation(language: string, typedTags: string, study?: string): Load<Preview> {
  const fit = readTags(typedTags).filter((tag) => !unfitTag(tag));
  const tags = useSettled(fit.join(","));
  const loaded = useLoad(
    () => api("GET /invitations/preview", { query: { language, tags, study } }),
    JSON.stringify([language, tags, study]),
  );
  return tags === readTags(typedTags).join(",") ? loaded : { last: loaded.last };
}

export function Gives({ of: { consents, tasks, unused_tags } }: { of: Preview }): JSX.Element {
  return (
    <Panel title={say("gives")}>
      <h3>{say("consents")}</h3>
      {consents.length === 0 && <p class="problem">{say("no_consent")}</p>}
      <ol class="rows tight">
        {consents.map(({ id, version, description, optional }) => (
          <li key={id} class="actions spread">
            <a href={href(`/consents/${id}`, { version })}>
              <bdi>{description}</bdi>
            </a>
            <Badge tone={optional ? undefined : "info"}>{optional ? say("optional") : say("required")}</Badge>
          </li>
        ))}
      </ol>
      <h3>{say("tasks")}</h3>
      {tasks.length === 0 && <p class="notice">{say("gives_no_tasks")}</p>}
      <ol class="rows tight">
        {tasks.map(({ taskset, name, pick, count }, at) => (
          <li key={at} class="actions spread">
            <a href={`#/tasksets/${taskset}`}>
              <bdi>{name}</bdi>
            </a>
            <span class="quiet">{amountOf(pick, count)}</span>
          </li>
        ))}
      </ol>
      {unused_tags.length > 0 && (
        <p class="quiet">
          {say("unused_tags")} <Tags of={unused_tags} />
        </p>
      )}
    </Panel>
  );
}
