import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";
import { DayChart } from "../charts/day-chart.tsx";
import { hereWith } from "../parts/address.ts";
import { Dialog, Opener } from "../parts/dialog.tsx";
import { day, duration, number, timeZone, UNIT_MS, unitFor, zoneName } from "../parts/formats.ts";
import { Panel } from "../parts/heading.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { Tabs } from "../parts/tabs.tsx";

export const RANGES: string[] = ["7", "30", "90", "365"];

const COLUMNS: Column<Schemas["Day"]>[] = [
  { name: say("day"), cell: ({ date }) => day(date) },
  { name: say("recordings"), look: "number", cell: ({ recordings }) => recordings },
  { name: say("speech"), look: "number", cell: ({ recorded_ms }) => duration(recorded_ms) },
];

export function Days({ of }: { of: Schemas["Day"][] }): JSX.Element {
  const unit = unitFor(Math.max(...of.map(({ recorded_ms }) => recorded_ms)));
  const ranges = RANGES.map((days) => ({
    href: hereWith({ days }),
    label: sayCount("days", Number(days)),
    isCurrent: of.length === Number(days),
  }));
  return (
    <>
      <div class="actions spread">
        <Tabs look="pills" name={say("period")} of={ranges} />
        <Opener class="plain small" label={say("as_table")}>
          {(close) => (
            <Dialog title={say("days_in", { zone: zoneName(timeZone()) })} onClose={close}>
              <Table name={say("recordings_per_day")} rows={[...of].reverse()} columns={COLUMNS} />
            </Dialog>
          )}
        </Opener>
      </div>
      <div class="columns">
        <Panel title={say("recordings_per_day")}>
          <DayChart
            name={say("recordings_per_day")}
            days={of.map(({ date, recordings }) => ({ date, value: recordings }))}
            write={number}
          />
        </Panel>
        <Panel title={say("speech_per_day")}>
          <DayChart
            name={say("speech_per_day")}
            days={of.map(({ date, recorded_ms }) => ({ date, value: recorded_ms / UNIT_MS[unit] }))}
            write={(value) => duration(value * UNIT_MS[unit], unit)}
          />
        </Panel>
      </div>
    </>
  );
}
