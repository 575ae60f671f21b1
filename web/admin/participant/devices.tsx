import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { When } from "../parts/facts.tsx";
import { Empty } from "../parts/heading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { deviceName } from "./device-name.ts";

type Device = Schemas["Device"];

function screenOf({ details: { screen, touch } }: Device): string {
  const size = typeof screen === "string" && screen.replace("x", " × ");
  return [size, touch === true && say("touch")].filter(Boolean).join(", ");
}

const COLUMNS: Column<Device>[] = [
  {
    name: say("device"),
    look: "wide",
    cell: ({ details }) => (
      <details>
        <summary>{deviceName(details)}</summary>
        <pre class="as-typed" dir="ltr">
          {JSON.stringify(details, null, 2)}
        </pre>
      </details>
    ),
  },
  { name: say("screen"), cell: screenOf },
  { name: say("sittings"), look: "number", cell: ({ sittings }) => sittings },
  { name: say("first_used"), cell: ({ first_used_at }) => <When at={first_used_at} short /> },
  { name: say("last_used"), cell: ({ last_used_at }) => <When at={last_used_at} short /> },
];

export function Devices({ person: { speaker_id } }: { person: Schemas["ParticipantDetail"] }): JSX.Element {
  const page = usePage((query) => api("GET /participants/{speaker_id}/devices", { path: { speaker_id }, query }), "");
  return (
    <Paged from={page} empty={<Empty title={say("no_devices")} />}>
      {(devices) => <Table name={say("devices")} rows={devices} columns={COLUMNS} />}
    </Paged>
  );
}
