// When a membership ends, chosen as a day in the viewer's time zone.
import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { BoundedField } from "../parts/field.tsx";
import { date, timeZone } from "../parts/formats.ts";
import { signedIn } from "../parts/staff.ts";
import { dayOf, startOfDay } from "../parts/wall-clock.ts";

export function lastDayOf(end: string | null): string {
  return end ? dayOf(end, timeZone()) : "";
}

/** The day's last second. The chooser's own end stands in for no day, and for the rest of their own last day. */
export function endOf(lastDay: string): string | null {
  const own = signedIn.value?.expires_at ?? null;
  const next = startOfDay(lastDay, timeZone(), 1);
  return next === undefined || lastDay === lastDayOf(own) ? own : new Date(next - 1000).toISOString();
}

interface LastDayProps {
  value: string;
  onChange: (day: string) => void;
  /** What a member has now. It may stay, even if it is later than the chooser's own. */
  had?: string;
}

export function LastDayField({ had, ...field }: LastDayProps): JSX.Element {
  const own = signedIn.value?.expires_at;
  const isNew = had === undefined;
  const hints = [
    own ? say("last_day_own", { date: date(own) }) : say("last_day_hint"),
    isNew ? "" : say("last_day_past"),
  ];
  return (
    <BoundedField
      {...field}
      type="date"
      label={say("last_day")}
      hint={hints.join(" ")}
      min={isNew ? dayOf(Date.now(), timeZone()) : undefined}
      max={own && field.value !== had ? lastDayOf(own) : "2999-12-31"}
    />
  );
}
