import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { hereWith } from "../parts/address.ts";
import { Badge, type Tone, When } from "../parts/facts.tsx";
import { type Column, Table } from "../parts/table.tsx";

type Version = Schemas["VersionView"];

const TONES: Partial<Record<Version["state"], Tone>> = { live: "good", scheduled: "warn" };

export function EditedWarning({ id, version }: Schemas["ConsentVersion"]): JSX.Element {
  return <p class="problem">{say("changed", { id, version })}</p>;
}

export function Versions({ of, shown }: { of: Version[]; shown: string | undefined }): JSX.Element {
  const link = ({ version }: Version): JSX.Element => (
    <a class="version" href={hereWith({ version, against: undefined })} aria-current={version === shown || undefined}>
      {version}
    </a>
  );
  const columns: Column<Version>[] = [
    { name: say("version"), cell: link },
    { name: say("state"), cell: ({ state }) => <Badge tone={TONES[state]}>{say(`state_${state}`)}</Badge> },
    { name: say("live_from"), cell: ({ live }) => <When at={live} /> },
    {
      name: say("earlier_yes"),
      cell: (row) => row !== of[0] && (row.allow_old ? say("still_counts") : say("asked_again")),
    },
    { name: say("agreed"), look: "number", cell: ({ agreed }) => agreed },
    { name: say("declined"), look: "number", cell: ({ declined }) => declined },
    { name: say("due"), look: "number", cell: ({ due, state }) => state !== "past" && due },
  ];
  return <Table name={say("versions")} rows={[...of].reverse()} columns={columns} keyOf={({ version }) => version} />;
}
