// One study: how far it has got, how people join it, and its external IDs.
import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { href } from "../parts/address.ts";
import { Facts } from "../parts/facts.tsx";
import { duration, percent } from "../parts/formats.ts";
import { Heading, Panel } from "../parts/heading.tsx";
import { Icon } from "../parts/icon.tsx";
import { isAdmin, isOwner, seesWholeProgram } from "../parts/staff.ts";
import type { Study } from "../shell/study-view.ts";
import { ExternalIds } from "./id-list.tsx";
import { StudyState } from "./progress.tsx";
import { Purge } from "./purge.tsx";

export function StudyPage({ of: study }: { of: Study }): JSX.Element {
  const about = (
    <>
      <StudyState of={study} />
      <code translate={false}>{study.id}</code>
    </>
  );
  return (
    <>
      <Heading back={{ href: "#/studies", label: say("studies") }} about={about} actions={<Actions of={study} />}>
        {study.name}
      </Heading>
      <div class="stack">
        {study.archived && <p class="notice">{say("study_archived_about")}</p>}
        <Facts
          look="figures"
          of={[
            [say("members"), study.members],
            [say("recordings"), study.recordings],
            [say("speech"), duration(study.recorded_ms)],
            [say("tasks_done"), percent(study.tasks_done, study.tasks)],
          ]}
        />
        <div class="columns">
          <Members of={study} />
          {!study.archived && <WaysIn of={study} />}
        </div>
        {isAdmin() && <ExternalIds of={study} />}
      </div>
    </>
  );
}

function Actions({ of: study }: { of: Study }): JSX.Element | null {
  if (study.archived) return isOwner() && seesWholeProgram() ? <Purge of={study} /> : null;
  return (
    <>
      <a class="button" href={href("/invitations", { study: study.id })}>
        {say("make_invitation")}
      </a>
      {isAdmin() && (
        <a class="button primary" href={href("/add", { study: study.id })}>
          <Icon name="add" />
          {say("add_participants")}
        </a>
      )}
    </>
  );
}

function Members({ of: { id, members, invited, finished, former_members } }: { of: Study }): JSX.Element {
  const all = members > 0 && (
    <a href={href("/participants", { q: `study:${id}` })}>{say("see_all", { total: members })}</a>
  );
  return (
    <Panel title={say("members")} actions={all}>
      <Facts
        of={[
          [say("study_not_signed_up"), invited],
          [say("status_finished"), finished],
          [say("study_former"), former_members],
        ]}
      />
    </Panel>
  );
}

function WaysIn({ of: { open, external_id } }: { of: Study }): JSX.Element {
  return (
    <Panel title={say("study_ways_in")}>
      <p>{open ? say("study_open_about") : say("study_closed_about")}</p>
      <p>{say(`study_ids_${external_id.replace("-", "_")}`)}</p>
    </Panel>
  );
}
