// Between an instant and what the clocks of a time zone show, as `YYYY-MM-DDTHH:MM`.
const DAY_MS: number = 86_400_000;

export function wallClock(instant: number, timeZone: string): string {
  const two = "2-digit";
  const format = new Intl.DateTimeFormat("en", {
    timeZone,
    hourCycle: "h23",
    year: "numeric",
    month: two,
    day: two,
    hour: two,
    minute: two,
  });
  const part = Object.fromEntries(format.formatToParts(instant).map(({ type, value }) => [type, value]));
  return `${part.year?.padStart(4, "0")}-${part.month}-${part.day}T${part.hour}:${part.minute}`;
}

/** The first of a time that the clocks show twice. Undefined for one that they skip, or that is no time. */
export function instantOf(shown: string, timeZone: string): number | undefined {
  const asUtc = Date.parse(`${shown}Z`);
  if (Number.isNaN(asUtc)) return undefined;
  const offsetNear = (instant: number): number => Date.parse(`${wallClock(instant, timeZone)}Z`) - instant;
  const candidates = [asUtc - DAY_MS, asUtc + DAY_MS].map((near) => asUtc - offsetNear(near));
  return candidates.find((instant) => !Number.isNaN(instant) && wallClock(instant, timeZone) === shown);
}

/** As `YYYY-MM-DD`. */
export function dayOf(at: string | number, timeZone: string): string {
  return wallClock(new Date(at).getTime(), timeZone).slice(0, 10);
}

/** When a `YYYY-MM-DD`, or a day so many after it, begins. Where the clocks skip midnight, that is at one. */
export function startOfDay(day: string, timeZone: string, daysLater: number = 0): number | undefined {
  const asUtc = Date.parse(`${day}T00:00Z`);
  if (Number.isNaN(asUtc)) return undefined;
  const wanted = dayOf(asUtc + daysLater * DAY_MS, "UTC");
  return instantOf(`${wanted}T00:00`, timeZone) ?? instantOf(`${wanted}T01:00`, timeZone);
}
