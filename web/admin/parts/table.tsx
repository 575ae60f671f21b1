import type { ComponentChildren, JSX } from "preact";
import { choice, go, hereWith, param } from "./address.ts";
import { number } from "./formats.ts";
import { Icon } from "./icon.tsx";

type Order = "asc" | "desc";

export interface Column<T, Sort extends string = never> {
  name: string;
  cell: (row: T) => ComponentChildren;
  /** The server's name for this column, and the order that a first press gives. */
  sort?: [Sort, Order];
  look?: "number" | "wide" | "control";
}

export interface Sorting<Sort> {
  sort: Sort;
  order: Order;
}

/** The order that the address asks for, else `usual`. */
export function sortingOf<T, Sort extends string>(columns: Column<T, Sort>[], usual: Sorting<Sort>): Sorting<Sort> {
  const [sort, first] = columns.find((column) => column.sort?.[0] === param("sort"))?.sort ?? [usual.sort, usual.order];
  return { sort, order: choice("order", [first, "asc", "desc"]) };
}

export interface Selecting<T> {
  head: ComponentChildren;
  cell: (row: T) => ComponentChildren;
}

interface TableProps<T, Sort extends string> {
  name: string;
  rows: T[];
  columns: Column<T, Sort>[];
  keyOf?: (row: T) => string;
  sorting?: Sorting<Sort>;
  selecting?: Selecting<T>;
}

export function Table<T, Sort extends string = never>(props: TableProps<T, Sort>): JSX.Element {
  const { name, rows, columns, keyOf, sorting, selecting } = props;
  const shown = (value: ComponentChildren): ComponentChildren => (typeof value === "number" ? number(value) : value);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll a wide table
    <div class="table" tabIndex={0}>
      <table aria-label={name}>
        <thead>
          <tr>
            {selecting && <td class="select">{selecting.head}</td>}
            {columns.map((column) => (
              <ColumnHead key={column.name} column={column} sorting={sorting} />
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <tr key={keyOf?.(row) ?? at}>
              {selecting && <td class="select">{selecting.cell(row)}</td>}
              {columns.map(({ name, look, cell }, place) => (
                <td key={name} class={look} data-column={place > 0 && look !== "control" ? name : undefined}>
                  <div>{shown(cell(row))}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface HeadProps<T, Sort extends string> {
  column: Column<T, Sort>;
  sorting?: Sorting<Sort>;
}

function ColumnHead<T, Sort extends string>({ column, sorting }: HeadProps<T, Sort>): JSX.Element {
  if (!column.sort || !sorting) {
    return (
      <th scope="col" class={column.look}>
        <span class={column.look === "control" ? "unseen" : undefined}>{column.name}</span>
      </th>
    );
  }
  const [sort, first] = column.sort;
  const state = sorting.sort === sort ? (sorting.order === "asc" ? "ascending" : "descending") : undefined;
  const order = state ? (state === "ascending" ? "desc" : "asc") : first;
  return (
    <th scope="col" class={column.look} aria-sort={state} data-sortable>
      <button type="button" onClick={() => go(hereWith({ sort, order }))}>
        {column.name}
        <Icon name={state ?? "sortable"} />
      </button>
    </th>
  );
}

/** A count that the server sorts by under the same name, the largest first. */
export function countColumn<Key extends string>(name: string, key: Key): Column<Record<Key, number>, Key> {
  return { name, sort: [key, "desc"], look: "number", cell: (row) => row[key] };
}
