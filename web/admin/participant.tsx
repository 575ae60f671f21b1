import type { JSX } from "preact";
import { api, type Schemas } from "../shared/api.ts";
import { clock, LANGUAGE, LOCALE, languageName, say } from "../shared/words.ts";
import { Loaded, Paged, useLoad } from "./loading.tsx";
import { Badges, Figures, Heading, Table, When } from "./parts.tsx";
import { Recordings } from "./recordings.tsx";

export function Participant({ id }: { id: string }): JSX.Element {
  const detail = useLoad(() => api("GET /participants/{speaker_id}", { path: { speaker_id: id } }), id);
  return (
    <>
      <Heading>{say("participant_title", { id })}</Heading>
      <Loaded from={detail}>
        {(person) => (
          <>
            <p>
              <Badges of={[languageName(person.language, LOCALE), ...person.tags]} />
            </p>
            <p class="quiet">
              {say("joined")} <When at={person.created_at} />
            </p>
            <Figures
              of={{
                recordings: person.recordings,
                speech: clock(person.recorded_ms),
                tasks_done: say("out_of", { done: person.tasks_done, total: person.tasks }),
              }}
            />
            <h2>{say("recordings")}</h2>
            <Paged
              load={(cursor) => api("GET /recordings", { query: { speaker_id: id, cursor, limit: 25 } })}
              empty={say("none")}
            >
              {(recordings) => <Recordings of={recordings} />}
            </Paged>
            <h2>{say("consents")}</h2>
            <Table name="consents" rows={person.agreements} cells={agreementCells} />
            <h2>{say("answers")}</h2>
            <Table name="answers" rows={person.answers} cells={answerCells} />
          </>
        )}
      </Loaded>
    </>
  );
}

function agreementCells(agreement: Schemas["AgreementView"]): Record<string, JSX.Element | string> {
  const { consent, version, optional, agreed, withdrawn_at, signer, signature, signed_for } = agreement;
  const signed = say(`signed_by_${signer}`, { name: signature ?? "…", participant: signed_for ?? "…" });
  return {
    consent: `${consent} ${version}`,
    answer: <Badges of={[say(withdrawn_at ? "withdrawn" : agreed ? "yes" : "no"), optional && say("optional")]} />,
    signature: agreed ? signed : "",
    when: <When at={agreement.answered_at} />,
  };
}

function answerCells({
  question,
  label,
  value,
  chosen,
  identifying,
}: Schemas["AnswerView"]): Record<string, JSX.Element> {
  return {
    question: (
      <>
        {label[LANGUAGE] ?? question} <Badges of={[identifying && say("identifying")]} />
      </>
    ),
    answer: <bdi>{(chosen.length > 0 ? chosen.map((choice) => choice[LANGUAGE]) : [value].flat()).join(", ")}</bdi>,
  };
}
