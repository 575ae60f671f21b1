import type { JSX } from "preact";
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { NewLinks } from "../adding/new-links.tsx";
import { Membership, StatusBadge } from "../participants/labels.tsx";
import { href, param } from "../parts/address.ts";
import { Opener } from "../parts/dialog.tsx";
import { Facts, nameOfLanguage } from "../parts/facts.tsx";
import { date, duration } from "../parts/formats.ts";
import { Heading } from "../parts/heading.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";
import { isAdmin, isProgramAdmin, seesWholeProgram } from "../parts/staff.ts";
import { Tabs } from "../parts/tabs.tsx";
import { Recordings } from "../recordings/recordings.tsx";
import { Requests } from "../requests/requests.tsx";
import { hasStudies } from "../shell/study-view.ts";
import { Agreements } from "./agreements.tsx";
import { Answers } from "./answers.tsx";
import { Devices } from "./devices.tsx";
import { Edit, Suspension } from "./edit.tsx";
import { Memberships } from "./memberships.tsx";
import { Merge } from "./merge.tsx";
import { Notes } from "./notes.tsx";
import { OwnedTags } from "./owned-tags.tsx";
import { HeldTasks } from "./tasks.tsx";

type Person = Schemas["ParticipantDetail"];

interface Tab {
  name: string;
  label: string;
  View: (props: { person: Person }) => JSX.Element;
  isOffered?: () => boolean;
}

const TABS: Tab[] = [
  { name: "", label: say("recordings"), View: Recordings },
  { name: "tasks", label: say("tasks"), View: HeldTasks },
  { name: "consents", label: say("consents"), View: Agreements },
  { name: "studies", label: say("studies"), View: Memberships, isOffered: hasStudies },
  { name: "answers", label: say("answers"), View: Answers },
  { name: "devices", label: say("devices"), View: Devices },
  { name: "notes", label: say("notes"), View: Notes, isOffered: isAdmin },
  { name: "requests", label: say("requests"), View: Requests, isOffered: isProgramAdmin },
];

export function Participant({ id }: { id: string }): JSX.Element {
  const detail = useLoad(() => api("GET /participants/{speaker_id}", { path: { speaker_id: id } }), id);
  const person = detail.last;
  const back = { href: "#/participants", label: say("participants") };
  // A study keeps the recordings of those who leave it, and these still lead here.
  if (codeOf(detail.error) === "not_found" && !seesWholeProgram()) {
    return (
      <>
        <Heading back={back}>{say("participant_title", { id })}</Heading>
        <p class="notice">{say("no_member")}</p>
        <Recordings person={{ speaker_id: id }} empty={null} />
      </>
    );
  }
  return (
    <>
      <Heading
        back={back}
        about={person && <Traits person={person} />}
        actions={person && isAdmin() && <Actions person={person} />}
      >
        {say("participant_title", { id: person?.speaker_id ?? id })}
      </Heading>
      <Loaded from={detail} keep>
        {(loaded) => <File person={loaded} askedFor={id} />}
      </Loaded>
    </>
  );
}

function Traits({ person }: { person: Person }): JSX.Element {
  const { status, language, email, created_at, former_ids } = person;
  const traits = [
    nameOfLanguage(language),
    email,
    say("joined_on", { date: date(created_at) }),
    former_ids.length > 0 && say("formerly", { ids: former_ids.join(", ") }),
  ];
  return (
    <span class="traits">
      <StatusBadge status={status} />
      {traits.map((trait) => trait && <bdi key={trait}>{trait} </bdi>)}
      <Membership of={person} />
      <OwnedTags person={person} />
    </span>
  );
}

function Actions({ person }: { person: Person }): JSX.Element {
  return (
    <>
      <Opener label={say("edit")}>{(close) => <Edit person={person} onClose={close} />}</Opener>
      {isProgramAdmin() && <Changes person={person} />}
      <a class="button" href={href("/audit", { about: person.speaker_id })}>
        {say("audit")}
      </a>
    </>
  );
}

function Changes({ person }: { person: Person }): JSX.Element {
  return (
    <>
      <Opener label={person.suspended_at ? say("restore") : say("suspend")}>
        {(close) => <Suspension person={person} onClose={close} />}
      </Opener>
      <Opener label={say("mark_duplicate")}>{(close) => <Merge person={person} onClose={close} />}</Opener>
    </>
  );
}

function File({ person, askedFor }: { person: Person; askedFor: string }): JSX.Element {
  const { speaker_id: id, suspended_at, last_recorded_at } = person;
  const offered = TABS.filter(({ isOffered }) => isOffered?.() ?? true);
  const tab = offered.find(({ name }) => name === param("tab")) ?? offered[0];
  const tabs = offered.map(({ name, label }) => ({
    href: href(`/participants/${askedFor}`, { tab: name }),
    label,
    isCurrent: name === tab?.name,
  }));
  return (
    <>
      {id.toLowerCase() !== askedFor.toLowerCase() && <p class="notice">{say("was_merged", { old: askedFor, id })}</p>}
      {suspended_at && <p class="problem">{say("suspended_since", { date: date(suspended_at) })}</p>}
      {!person.enrolled_at && (
        <div class="notice actions spread">
          {say("not_signed_up")}
          {isAdmin() && person.can_edit && (
            <Opener class="small" label={say("new_link")}>
              {(close) => <NewLinks people={{ speakers: [id] }} who={id} onClose={close} />}
            </Opener>
          )}
        </div>
      )}
      <Facts
        look="figures"
        of={[
          [say("recordings"), person.recordings],
          [say("speech"), duration(person.recorded_ms)],
          [say("tasks_done"), say("out_of", { done: person.tasks_done, total: person.tasks })],
          [say("last_recorded"), last_recorded_at ? date(last_recorded_at) : say("never")],
        ]}
      />
      <Tabs name={say("participant_title", { id })} of={tabs} />
      {tab && <tab.View person={person} />}
    </>
  );
}
