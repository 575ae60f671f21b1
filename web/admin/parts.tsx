// The pieces from which the console's pages are made.
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { dateAndTime, LOCALE, say } from "../shared/words.ts";

/** Names the tab and takes the focus, as loading a new page would. */
export function Heading({ children }: { children: string }): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${children} · ${document.body.dataset.program}`;
    heading.current?.focus();
  }, [children]);
  return (
    <h1 tabIndex={-1} ref={heading}>
      {children}
    </h1>
  );
}

/** By the key of each figure's name. */
export function Figures({ of }: { of: Record<string, string | number> }): JSX.Element {
  return (
    <dl class="figures">
      {Object.entries(of).map(([name, value]) => (
        <div key={name}>
          <dt>{say(name)}</dt>
          <dd>{value.toLocaleString(LOCALE)}</dd>
        </div>
      ))}
    </dl>
  );
}

interface TableProps<T> {
  name: string;
  rows: T[];
  /** By the key of each column's heading. Numbers are set to the right. */
  cells: (row: T) => Record<string, ComponentChildren>;
}

export function Table<T>({ name, rows, cells }: TableProps<T>): JSX.Element {
  const body = rows.map((row) => Object.entries(cells(row)));
  const align = (value: ComponentChildren): string | undefined => (typeof value === "number" ? "number" : undefined);
  if (!body[0]) return <p>{say("none")}</p>;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll a wide table
    <section class="card table" aria-label={say(name)} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {body[0].map(([column, value]) => (
              <th key={column} scope="col" class={align(value)}>
                {say(column)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {body.map((row, at) => (
            <tr key={at}>
              {row.map(([column, value]) => (
                <td key={column} class={align(value)} data-column={say(column)}>
                  <div>{typeof value === "number" ? value.toLocaleString(LOCALE) : value}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** Entries that are false are left out. */
export function Badges({ of }: { of: (string | false)[] }): JSX.Element {
  const badge = (text: string): JSX.Element => (
    <>
      <span class="badge">{text}</span>{" "}
    </>
  );
  return <>{of.map((text) => text && badge(text))}</>;
}

export function When({ at }: { at: string }): JSX.Element {
  return <time dateTime={at}>{dateAndTime(at)}</time>;
}
