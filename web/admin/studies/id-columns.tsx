// One external ID in the list, and what can be done to it.
import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { SpeakerLink } from "../participants/labels.tsx";
import { Opener } from "../parts/dialog.tsx";
import { Badge, type Tone, When } from "../parts/facts.tsx";
import type { Column } from "../parts/table.tsx";
import type { Study } from "../shell/study-view.ts";
import { AssignId } from "./id-assign.tsx";
import { ChangeIds } from "./id-change.tsx";
import { IdText } from "./id-text.tsx";
import type { ExternalId } from "./ids.ts";

const TONES: Partial<Record<Schemas["IdState"], Tone>> = { free: "good", assigned: "info" };

/** `onChanged` gets an ID that a row's own button has changed. */
export function idColumns(study: Study, onChanged: (id: string) => void): Column<ExternalId>[] {
  return [
    { name: say("external_id"), cell: ({ id }) => <IdText id={id} /> },
    { name: say("state"), cell: ({ state }) => <Badge tone={TONES[state]}>{say(`ids_state_${state}`)}</Badge> },
    { name: say("speaker"), cell: holder },
    { name: say("ids_added_on"), cell: ({ created_at }) => <When at={created_at} short /> },
    { name: say("ids_assigned_on"), cell: ({ assigned_at }) => assigned_at && <When at={assigned_at} short /> },
    {
      name: say("change"),
      look: "control",
      cell: (row) => <IdActions study={study} of={row} onDone={() => onChanged(row.id)} />,
    },
  ];
}

/** A partner cannot open someone who has left. */
function holder({ speaker_id, member }: ExternalId): JSX.Element | null {
  if (!speaker_id) return null;
  if (member) return <SpeakerLink id={speaker_id} />;
  return (
    <>
      <IdText id={speaker_id} /> <Badge>{say("ids_holder_left")}</Badge>
    </>
  );
}

function IdActions({ study, of, onDone }: { study: Study; of: ExternalId; onDone: () => void }): JSX.Element {
  const { id, state, speaker_id } = of;
  const opener = (action: string, dialog: (close: () => void) => JSX.Element): JSX.Element => (
    <Opener class="plain small" label={say(`ids_${action}`)} name={`${say(`ids_${action}`)}: ${id}`}>
      {dialog}
    </Opener>
  );
  const change = (action: Schemas["IdAction"]): JSX.Element =>
    opener(action, (close) => (
      <ChangeIds study={study.id} ids={[id]} action={action} onDone={onDone} onClose={close} />
    ));
  return (
    <>
      {state === "free" &&
        !study.archived &&
        opener("assign", (close) => <AssignId study={study.id} id={id} onDone={onDone} onClose={close} />)}
      {speaker_id && change("unassign")}
      {change(state === "archived" ? "restore" : "archive")}
      {!speaker_id && change("delete")}
    </>
  );
}
