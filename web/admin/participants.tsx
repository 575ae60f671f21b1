import type { JSX } from "preact";
import { api } from "../shared/api.ts";
import { LOCALE, languageName, say } from "../shared/words.ts";
import { Paged } from "./loading.tsx";
import { Badges, Heading, Table, When } from "./parts.tsx";

function search(event: SubmitEvent): void {
  event.preventDefault();
  const q = String(new FormData(event.target as HTMLFormElement).get("q"));
  location.hash = `/participants?${new URLSearchParams({ q })}`;
}

export function Participants({ q }: { q: string }): JSX.Element {
  return (
    <>
      <Heading>{say("participants")}</Heading>
      <form onSubmit={search}>
        <label for="q">{say("search_label")}</label>
        <div class="search">
          <input id="q" name="q" type="search" value={q} aria-describedby="q-hint" autocapitalize="none" />
          <button type="submit" class="primary">
            {say("search")}
          </button>
        </div>
        <p class="quiet" id="q-hint">
          {say("search_hint")}
        </p>
      </form>
      <Paged
        key={q}
        load={(cursor) => api("GET /participants", { query: { q, cursor } })}
        empty={say(q ? "no_match" : "nobody")}
      >
        {(people) => (
          <Table
            name="participants"
            rows={people}
            cells={(person) => ({
              speaker: <a href={`#/participants/${person.speaker_id}`}>{person.speaker_id}</a>,
              recordings: person.recordings,
              language: languageName(person.language, LOCALE),
              tags: <Badges of={person.tags} />,
              joined: <When at={person.created_at} />,
              last_recorded: person.last_recorded_at && <When at={person.last_recorded_at} />,
            })}
          />
        )}
      </Paged>
    </>
  );
}
