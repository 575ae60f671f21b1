import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { LOCALE, say } from "../../shared/words.ts";
import { Opener } from "../parts/dialog.tsx";
import { Badge, translated } from "../parts/facts.tsx";
import { day } from "../parts/formats.ts";
import { Empty } from "../parts/heading.tsx";
import { isProgramAdmin } from "../parts/staff.ts";
import { type Column, Table } from "../parts/table.tsx";
import { Correct } from "../requests/correct.tsx";

type Answer = Schemas["AnswerView"];

/** A number stays as it was typed, since it may be a year. */
function written({ value, chosen, country }: Answer): string {
  if (chosen.length > 0) return chosen.map(translated).join(", ");
  const text = [value].flat().join(", ");
  if (country && /^[A-Z]{2}$/.test(text)) return new Intl.DisplayNames(LOCALE, { type: "region" }).of(text) ?? text;
  const isDay = new Date(`${text}T00:00:00Z`).toJSON()?.slice(0, 10) === text;
  return isDay ? day(text) : text;
}

const COLUMNS: Column<Answer>[] = [
  {
    name: say("question"),
    look: "wide",
    cell: ({ label, question, identifying }) => (
      <span class="quiet">
        {translated(label) ?? question} {identifying && <Badge tone="warn">{say("identifying")}</Badge>}
      </span>
    ),
  },
  { name: say("answer"), look: "wide", cell: (answer) => <bdi class="as-typed">{written(answer)}</bdi> },
];

export function Answers({ person }: { person: Schemas["ParticipantDetail"] }): JSX.Element {
  return (
    <>
      {isProgramAdmin() && person.enrolled_at && (
        <div class="toolbar">
          <Opener class="small" label={say("correct_answers")}>
            {(close) => <Correct person={person} onClose={close} />}
          </Opener>
        </div>
      )}
      {person.answers.length === 0 ? (
        <Empty title={say("no_answers")} />
      ) : (
        <Table name={say("answers")} rows={person.answers} columns={COLUMNS} />
      )}
    </>
  );
}
