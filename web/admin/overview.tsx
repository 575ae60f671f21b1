import type { JSX } from "preact";
import { api } from "../shared/api.ts";
import { LANGUAGES, LOCALE, languageName, say } from "../shared/words.ts";
import { Loaded, useLoad } from "./loading.tsx";
import { Badges, Figures, Heading, Table, When } from "./parts.tsx";

export function Overview(): JSX.Element {
  const stats = useLoad(() => api("GET /stats"), "");
  return (
    <>
      <Heading>{say("overview")}</Heading>
      <Loaded from={stats}>
        {({ participants, recordings, tasksets, consents }) => (
          <>
            {consents.map(
              ({ changed, id, version }) => changed && <p class="problem">{say("changed", { id, version })}</p>,
            )}
            <Figures of={{ participants, recordings }} />
            <h2>{say("tasksets")}</h2>
            <Table
              name="tasksets"
              rows={tasksets}
              cells={(taskset) => ({
                taskset: <a href={`#/tasksets/${taskset.id}`}>{taskset.name}</a>,
                language: languageName(taskset.language, LOCALE),
                tasks: taskset.tasks,
                participants: taskset.participants,
                assignments: taskset.assignments,
                recordings: taskset.recordings,
              })}
            />
            <h2>{say("consents")}</h2>
            <Table
              name="consents"
              rows={consents}
              cells={(consent) => ({
                consent: consent.description,
                language: languageName(consent.language, LOCALE),
                version: consent.version,
                state: <Badges of={[say(`state_${consent.state}`), consent.optional && say("optional")]} />,
                live_from: <When at={consent.live} />,
                agreed: consent.participants,
              })}
            />
          </>
        )}
      </Loaded>
      <h2>{say("invitations")}</h2>
      <p>{say("invitations_hint")}</p>
      <ul>
        {LANGUAGES.map((code) => (
          <li key={code}>
            {languageName(code, LOCALE)}: <a href={`/${code}/`}>{`${location.origin}/${code}/`}</a>
          </li>
        ))}
      </ul>
    </>
  );
}
