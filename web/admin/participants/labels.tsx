// How a participant is named and classed, wherever they appear.

import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Badge, type Tone } from "../parts/facts.tsx";
import { StudyNames } from "../parts/study-names.tsx";

export const STATUSES: Schemas["Status"][] = [
  "active",
  "stalled",
  "finished",
  "waiting",
  "invited",
  "declined",
  "suspended",
];

const TONES: Partial<Record<Schemas["Status"], Tone>> = {
  active: "good",
  stalled: "warn",
  finished: "info",
  declined: "bad",
  suspended: "bad",
};

export function StatusBadge({ status }: { status: Schemas["Status"] }): JSX.Element {
  return <Badge tone={TONES[status]}>{say(`status_${status}`)}</Badge>;
}

export function ExternalIds({ of, study }: { of: Schemas["ParticipantSummary"]; study: string }): JSX.Element {
  const ids = of.external_ids.filter((held) => held.study === study).map(({ id }) => id);
  return (
    <bdi class="external-id" translate={false}>
      {ids.join(", ")}
    </bdi>
  );
}

/** Each study with the participant's ID in it. */
export function Membership({ of }: { of: Schemas["ParticipantSummary"] }): JSX.Element {
  return (
    <>
      {of.studies.map((study) => (
        <span class="membership" key={study}>
          <StudyNames of={[study]} />
          <ExternalIds of={of} study={study} />{" "}
        </span>
      ))}
    </>
  );
}

/** The audit trail has such a tombstone in place of an erased participant's speaker ID. */
export function isErased(id: string | null): boolean {
  return /^erased[0-9a-f]{24}$/.test(id ?? "");
}

export function SpeakerLink({ id }: { id: string }): JSX.Element {
  if (isErased(id)) return <Badge>{say("erased_participant")}</Badge>;
  return (
    <a class="speaker" href={`#/participants/${id}`} translate={false}>
      {id}
    </a>
  );
}
