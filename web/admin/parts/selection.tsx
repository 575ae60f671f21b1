// Ticking rows of a table. What is ticked stays so from page to page.
import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import type { Selecting } from "./table.tsx";

interface TickProps {
  name: string;
  value: boolean | "some";
  onChange: (value: boolean) => void;
}

function Tick({ name, value, onChange }: TickProps): JSX.Element {
  return (
    <input
      type="checkbox"
      aria-label={name}
      checked={value === true}
      indeterminate={value === "some"}
      onChange={(event) => onChange(event.currentTarget.checked)}
    />
  );
}

/** Adds `ids` to `ticked`, or takes them out. */
export function toggled(ticked: string[], ids: string[], isOn: boolean): string[] {
  return isOn ? [...new Set([...ticked, ...ids])] : ticked.filter((id) => !ids.includes(id));
}

export function ticks<T>(
  rows: T[],
  identify: (row: T) => { id: string; name: string },
  [ticked, onChange]: [string[], (ticked: string[]) => void],
): Selecting<T> {
  const [onPage, isTicked] = [rows.map((row) => identify(row).id), (id: string): boolean => ticked.includes(id)];
  const tick = (name: string, ids: string[]): JSX.Element => (
    <Tick
      name={name}
      value={ids.every(isTicked) || (ids.some(isTicked) && "some")}
      onChange={(isOn) => onChange(toggled(ticked, ids, isOn))}
    />
  );
  return {
    head: tick(say("select_page"), onPage),
    cell: (row) => tick(say("select_row", { name: identify(row).name }), [identify(row).id]),
  };
}
