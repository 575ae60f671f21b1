import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ApiError } from "../../shared/api.ts";
import { LANGUAGES, say } from "../../shared/words.ts";
import { go } from "../parts/address.ts";
import { submitting } from "../parts/field.tsx";
import { refresh } from "../parts/loading.tsx";
import { SearchBox } from "../parts/search-box.tsx";
import { currentStudy, hasStudies, studiesInView } from "../shell/study-view.ts";
import { addressFor, statusIn, withStatus } from "./filter.ts";
import { STATUSES } from "./labels.tsx";

const EXAMPLES: [term: string, meaning: string][] = [
  ["tag:als", say("help_tag")],
  ["tag:als,stroke", say("help_any_tag")],
  ["-tag:test", say("help_not")],
  ["taglike:clinic", say("help_taglike")],
  [`language:${LANGUAGES[1] ?? LANGUAGES[0]}`, say("help_language")],
  ["recordings:>=50", say("help_recordings")],
  ["tasks:0", say("help_tasks")],
  ["remainingtasks:1..10", say("help_remaining")],
  [`created:${new Date().toISOString().slice(0, 7)}`, say("help_created")],
  ["lastrecorded:<today-14", say("help_last")],
  ["lastrecorded:never", say("never_recorded")],
];

function studyExamples(): [term: string, meaning: string][] {
  const studies = currentStudy() ? [] : studiesInView();
  const ids = studies.slice(0, 2).map(({ id }) => id);
  const examples = studies.map(({ id, name }): [string, string] => [`study:${id}`, say("help_study", { name })]);
  if (ids.length > 1) examples.push([`study:${ids.join(",")}`, say("help_any_study")]);
  if (studies[0]) examples.push([`-study:${ids[0]}`, say("help_not_study", { name: studies[0].name })]);
  return examples;
}

/** `mistake` is the server's objection to `filter`. */
export function Search({ filter, mistake }: { filter: string; mistake?: ApiError }): JSX.Element {
  const [typed, setTyped] = useState(filter);
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => setTyped(filter), [filter]);
  useLayoutEffect(() => {
    if (!mistake || field.current?.value !== filter) return;
    field.current.focus();
    field.current.setSelectionRange(...placeOf(mistake, filter));
  }, [mistake]);
  const search = (next: string): void => (next.trim() === filter ? refresh() : go(addressFor(next)));
  const type = (value: string): void => {
    setTyped(value);
    if (!value) search("");
  };
  const add = (term: string): void => {
    setTyped(`${typed} ${term}`.trim());
    field.current?.focus();
  };
  return (
    <div class="finder">
      <form class="actions" onSubmit={submitting(() => search(typed))}>
        <SearchBox
          label={say("search_label")}
          placeholder={hasStudies() ? say("search_hint_ids") : say("search_hint")}
          value={typed}
          onChange={type}
          field={field}
          flaw={mistake && "filter-mistake"}
        />
        <button type="submit">{say("search")}</button>
      </form>
      {mistake && <Mistake filter={filter} mistake={mistake} />}
      <fieldset class="pills" aria-label={say("status")}>
        {["", ...STATUSES].map((status) => (
          <button
            key={status}
            type="button"
            aria-pressed={statusIn(filter) === status}
            onClick={() => search(withStatus(typed, status))}
          >
            {status ? say(`status_${status}`) : say("everyone")}
          </button>
        ))}
      </fieldset>
      <Help onPick={add} />
    </div>
  );
}

/** The term as a whole word if it is there as one, since `tag:` is also the start of `tag:als`. */
function placeOf({ term = "" }: ApiError, filter: string): [start: number, end: number] {
  const whole = ` ${filter.replace(/\s/g, " ")} `.indexOf(` ${term} `);
  const start = whole >= 0 ? whole : filter.indexOf(term);
  return term && start >= 0 ? [start, start + term.length] : [0, filter.length];
}

function Mistake({ filter, mistake }: { filter: string; mistake: ApiError }): JSX.Element {
  const [start, end] = placeOf(mistake, filter);
  return (
    <div class="problem" role="alert" id="filter-mistake">
      <p class="typed" dir="ltr">
        {filter.slice(0, start)}
        <mark>{filter.slice(start, end)}</mark>
        {filter.slice(end)}
      </p>
      <p>{mistake.message}</p>
    </div>
  );
}

function Help({ onPick }: { onPick: (term: string) => void }): JSX.Element {
  const ofStudies = studyExamples();
  const row = ([term, meaning]: [string, string]): JSX.Element => (
    <li key={term}>
      <button type="button" class="small" dir="ltr" onClick={() => onPick(term)}>
        {term}
      </button>{" "}
      {meaning}
    </li>
  );
  return (
    <details class="filter-help">
      <summary>{say("help")}</summary>
      <div class="card">
        <p>{say("help_about")}</p>
        <ul>{EXAMPLES.map(row)}</ul>
        {ofStudies.length > 0 && <ul>{ofStudies.map(row)}</ul>}
        <ul>{STATUSES.map((status) => row([`status:${status}`, say(`means_${status}`)]))}</ul>
      </div>
    </details>
  );
}
