// The studies that a participant is in.
import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { ExternalIds } from "../participants/labels.tsx";
import { Opener } from "../parts/dialog.tsx";
import { Badge } from "../parts/facts.tsx";
import { Empty } from "../parts/heading.tsx";
import { isAdmin, seesWholeProgram } from "../parts/staff.ts";
import { type Column, Table } from "../parts/table.tsx";
import { type Study, studiesInView } from "../shell/study-view.ts";
import { AddToStudy, GiveId, RemoveFromStudy } from "./joining.tsx";

type Person = Schemas["ParticipantDetail"];

function hasId(person: Person, { id }: Study): boolean {
  return person.external_ids.some(({ study }) => study === id);
}

function stateOf(person: Person, { id, archived }: Study): JSX.Element {
  return (
    <>
      {person.studies.includes(id) ? <Badge tone="good">{say("is_member")}</Badge> : <Badge>{say("has_left")}</Badge>}
      {archived && <Badge>{say("task_archived")}</Badge>}
    </>
  );
}

function Controls({ person, study }: { person: Person; study: Study }): JSX.Element {
  return (
    <div class="actions row-actions">
      {!hasId(person, study) && !study.archived && (
        <Opener class="plain small" label={say("give_id")} name={`${say("give_id")}: ${study.name}`}>
          {(close) => <GiveId person={person} study={study} onClose={close} />}
        </Opener>
      )}
      <Opener class="plain small" label={say("remove")} name={say("remove_named", { name: study.name })}>
        {(close) => <RemoveFromStudy person={person} study={study} onClose={close} />}
      </Opener>
    </div>
  );
}

function columnsFor(person: Person): Column<Study>[] {
  const link = ({ id, name }: Study): JSX.Element => (
    <a href={`#/studies/${id}`}>
      <bdi>{name}</bdi>
    </a>
  );
  const controls: Column<Study> = {
    name: say("change"),
    look: "control",
    cell: (study) => person.studies.includes(study.id) && <Controls person={person} study={study} />,
  };
  return [
    { name: say("study"), cell: link },
    { name: say("state"), cell: (study) => stateOf(person, study) },
    { name: say("external_id"), cell: ({ id }) => <ExternalIds of={person} study={id} /> },
    ...(isAdmin() ? [controls] : []),
  ];
}

export function Memberships({ person }: { person: Person }): JSX.Element {
  const isIn = ({ id }: Study): boolean => person.studies.includes(id);
  // Someone who has left keeps their ID.
  const rows = studiesInView().filter((study) => isIn(study) || hasId(person, study));
  const others = studiesInView().filter((study) => !isIn(study) && !study.archived);
  return (
    <>
      {isAdmin() && others.length > 0 && (
        <div class="toolbar">
          <Opener class="small" label={seesWholeProgram() ? say("add_to_study") : say("invite_to_study")}>
            {(close) => <AddToStudy person={person} among={others} onClose={close} />}
          </Opener>
        </div>
      )}
      {rows.length === 0 ? (
        <Empty title={say("in_no_study")} />
      ) : (
        <Table name={say("studies")} rows={rows} columns={columnsFor(person)} keyOf={({ id }) => id} />
      )}
    </>
  );
}
