// The keys and values that entries hold. What the console does not know is shown as the server wrote it.

import { Fragment, type JSX } from "preact";
import { say } from "../../shared/words.ts";
import { SpeakerLink } from "../participants/labels.tsx";
import { nameOfLanguage } from "../parts/facts.tsx";
import { dateTime, number } from "../parts/formats.ts";
import { StudyNames } from "../parts/study-names.tsx";
import { Tags } from "../parts/tags.tsx";
import { nameOfReason } from "../review/labels.tsx";
import { nameOfMethod } from "../sign-in/method-name.ts";

/** The server's stand-in for a participant's identifying value. */
const HIDDEN: string = "[hidden]";
const SPEAKERS_SHOWN: number = 5;

interface Key {
  name: string;
  /** What a null means, if more than "none". */
  absent?: string;
  /** For a text, or each text of a list. */
  text?: (text: string) => string;
}

const method = (id: string): string => nameOfMethod({ id, name: null });

const KEYS: Map<string, Key> = new Map<string, Key>([
  ["role", { name: say("role"), text: (role) => say(`role_${role}`) }],
  ["studies", { name: say("studies"), absent: say("whole_program") }],
  ["expires_at", { name: say("access_ends"), absent: say("no_end"), text: dateTime }],
  ["language", { name: say("language"), text: nameOfLanguage }],
  ["tags", { name: say("tags") }],
  ["email", { name: say("email") }],
  ["suspended", { name: say("status_suspended") }],
  ["remaining_tasks", { name: say("remaining_tasks") }],
  ["recordings", { name: say("recordings") }],
  ["note", { name: say("note") }],
  ["entries", { name: say("entries") }],
  ["merged_into", { name: say("merged_into") }],
  ["name", { name: say("token_name") }],
  ["staff_methods_off", { name: say("staff_methods_off"), text: method }],
  ["staff_hours", { name: say("staff_hours") }],
  ["token_days", { name: say("token_days") }],
  ["method", { name: say("method"), text: method }],
  ["made_by", { name: say("made_by") }],
  ["speakers", { name: say("participants") }],
  ["total", { name: say("participants") }],
  ["state", { name: say("review_state"), text: (state) => say(`review_${state}`) }],
  ["reason", { name: say("reason"), text: nameOfReason }],
  ["personal", { name: say("personal") }],
  ["transcript", { name: say("transcript") }],
  ["ratings", { name: say("ratings") }],
  ["consents", { name: say("consents"), text: (version) => version.replace("/", " ") }],
  ["consent", { name: say("consent") }],
  ["action", { name: say("change"), text: (kind) => say(kind === "tag" ? "change_tags" : `${kind}_tasks`) }],
  ["study", { name: say("study") }],
  ["external_id", { name: say("external_id") }],
  ["count", { name: say("how_many") }],
]);

export function nameOfKey(name: string): string {
  return KEYS.get(name)?.name ?? name;
}

function inWords(name: string, value: unknown): string {
  const key = KEYS.get(name);
  if (value === null) return key?.absent ?? say("none");
  if (value === HIDDEN) return say("hidden");
  if (typeof value === "string") return key?.text?.(value) ?? value;
  if (typeof value === "boolean") return value ? say("yes") : say("no");
  if (typeof value === "number") return number(value);
  if (Array.isArray(value)) return value.map((item) => inWords(name, item)).join(", ") || say("none");
  if (name !== "ratings") return JSON.stringify(value);
  const ratings = Object.entries(value ?? {}).map(([scale, rating]) => `${scale}: ${rating}`);
  return ratings.join(", ") || say("none");
}

function Speakers({ ids }: { ids: string[] }): JSX.Element {
  const links = (some: string[]): JSX.Element[] =>
    some.map((id) => (
      <Fragment key={id}>
        <SpeakerLink id={id} />{" "}
      </Fragment>
    ));
  const rest = ids.slice(SPEAKERS_SHOWN);
  return (
    <>
      {links(ids.slice(0, SPEAKERS_SHOWN))}
      {rest.length > 0 && (
        <details>
          <summary>{say("and_more", { count: rest.length })}</summary>
          {links(rest)}
        </details>
      )}
    </>
  );
}

export function Value({ name, of }: { name: string; of: unknown }): JSX.Element {
  const texts = [of].flat().filter((item): item is string => typeof item === "string" && item !== HIDDEN);
  if (texts.length > 0 && name === "tags") return <Tags of={texts} />;
  if (texts.length > 0 && ["study", "studies"].includes(name)) return <StudyNames of={texts} />;
  if (texts.length > 0 && ["speakers", "merged_into"].includes(name)) return <Speakers ids={texts} />;
  return <bdi>{inWords(name, of)}</bdi>;
}
