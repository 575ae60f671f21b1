import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { day } from "../parts/formats.ts";

interface DayChartProps {
  name: string;
  days: { date: string; value: number }[];
  write: (value: number) => string;
}

/** The least round number that is at least `value`, and whose half is whole. */
function ceiling(value: number): number {
  const scale = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  const tops = [1, 1.2, 1.6, 2, 3, 4, 6, 8, 10].map((step) => Math.round(step * scale));
  return tops.find((top) => top >= value && top % 2 === 0) ?? value;
}

/** A column for each day. An unseen slider lies over them, so that keys and screen readers can walk through the days. */
export function DayChart({ name, days, write }: DayChartProps): JSX.Element {
  const [pointed, point] = useState<number>();
  const top = ceiling(Math.max(...days.map(({ value }) => value)));
  const last = days.length - 1;
  const at = Math.min(pointed ?? last, last);
  const reading = say("day_reading", { day: day(days[at]?.date ?? ""), value: write(days[at]?.value ?? 0) });
  const total = write(days.reduce((sum, { value }) => sum + value, 0));
  const follow = (event: PointerEvent): void => {
    const { left, width } = (event.currentTarget as Element).getBoundingClientRect();
    point(Math.max(0, Math.floor(((event.clientX - left) / width) * days.length)));
  };
  return (
    <div class="day-chart">
      <p class="reading">{pointed === undefined ? say("in_period", { total }) : reading}</p>
      {/* Time runs to the right in every language. */}
      <div class="graph" dir="ltr">
        <div class="scale" aria-hidden="true">
          {[top, top / 2, 0].map((value) => (
            <bdi key={value}>{write(value)}</bdi>
          ))}
        </div>
        <div class="plot" data-dense={days.length > 100 || undefined}>
          {days.map(({ date, value }, place) => (
            <div key={date} data-pointed={(pointed !== undefined && place === at) || undefined}>
              {value > 0 && <div style={{ height: `${(100 * value) / top}%` }} />}
            </div>
          ))}
          <input
            type="range"
            class="overlay"
            max={last}
            value={at}
            aria-label={name}
            aria-valuetext={reading}
            onInput={(event) => point(event.currentTarget.valueAsNumber)}
            onFocus={() => point(at)}
            onBlur={() => point(undefined)}
            onPointerMove={follow}
            onPointerLeave={(event) => event.pointerType === "mouse" && point(undefined)}
          />
        </div>
        <div class="dates" aria-hidden="true">
          {[days[0], days[Math.round(last / 2)], days[last]].map(
            (marked) => marked && <bdi key={marked.date}>{day(marked.date, "short")}</bdi>,
          )}
        </div>
      </div>
    </div>
  );
}
