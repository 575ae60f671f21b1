// Makes two programs' replies comparable. Each generated ID gets the name that the test gave it, and each time the name
// of the step in which it fell, so that a wrong ID or a telling time still shows as a difference.
import { setImmediate } from "node:timers/promises";

const TIME = /\d{4}-\d\d-\d\dT[\d:.]+Z/g;
const PASSING_HEADERS = ["date", "x-request-id", "content-length", "set-cookie"];

export class Names {
  values = new Map();
  #steps = [];

  /** From now on `<name>` stands for the value, in requests and in replies. */
  give(name, value) {
    this.values.set(`<${name}>`, String(value));
    return value;
  }

  fill(text) {
    return text.replace(/<[^<>]+>/g, (name) => this.values.get(name) ?? "unnamed");
  }

  async step(name, act) {
    // No two steps share a millisecond.
    for (const last = Date.now(); Date.now() === last; ) await setImmediate();
    this.#steps.push({ name, from: Date.now() });
    await act();
  }

  /** Gives a function that writes a reply with names. */
  reader() {
    const names = new Map([...this.values].map(([name, value]) => [value, name]));
    // A recording's ID begins with its speaker's, and a note's is a small number.
    const long = [...names.keys()].filter((value) => !/^\d{1,4}$/.test(value)).sort((a, b) => b.length - a.length);
    const known = new RegExp(long.map((value) => RegExp.escape(value)).join("|"), "g");
    const text = (value) => value.replace(known, (id) => names.get(id)).replace(TIME, (time) => this.#when(time));
    const read = (value) => {
      if (typeof value === "string") return text(value);
      if (Array.isArray(value)) return value.map(read);
      if (value === null || typeof value !== "object") return value;
      const entries = Object.entries({ ...value, ...withoutSequence(value, names) });
      return Object.fromEntries(entries.map(([key, inner]) => [key, read(inner)]));
    };
    return ({ status, headers, json, bytes }) => ({
      status,
      headers: Object.fromEntries([...headers].filter(([name]) => !PASSING_HEADERS.includes(name))),
      body: read(json ?? (headers.get("content-type")?.includes("csv") ? rowsOf(bytes) : bytes.toString("base64"))),
    });
  }

  #when(time) {
    const at = Date.parse(time);
    if (at > Date.now()) return "<later>";
    const step = this.#steps.findLast(({ from }) => from <= at);
    return step ? `<when ${step.name}>` : time;
  }
}

/** The numbers that all studies draw from one sequence. Their gaps are a documented leak. */
function withoutSequence(value, names) {
  if (value.next) return { next: "<cursor>" };
  if ("author" in value) return { id: names.get(String(value.id)) };
  if (!("request_id" in value)) return {};
  const target = value.action.endsWith("_note") ? names.get(value.target) : value.target;
  return { number: "<number>", request_id: value.request_id && "<request>", target };
}

function rowsOf(bytes) {
  const cells = (line) => [...line.matchAll(/"((?:[^"]|"")*)"|[^,\ufeff]+/g)].map(([all, inner]) => inner ?? all);
  const [head, ...rows] = String(bytes).trimEnd().split("\r\n").map(cells);
  // Now and then a random ID reads as a number, and is guarded by an apostrophe.
  return rows.map((row) => Object.fromEntries(row.map((cell, at) => [head[at], cell.replace(/^'/, "")])));
}

/** Where two values differ, as lines. */
export function differences(one, other, path = "") {
  if (JSON.stringify(one) === JSON.stringify(other)) return [];
  const areAlike = [one, other].every((value) => value && typeof value === "object") && one.length === other.length;
  if (!areAlike) return [`${path}: ${JSON.stringify(one)} against ${JSON.stringify(other)}`];
  const keys = new Set([...Object.keys(one), ...Object.keys(other)]);
  return [...keys].flatMap((key) => differences(one[key], other[key], `${path}.${key}`));
}
