import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { here } from "../parts/address.ts";
import { Empty, Heading } from "../parts/heading.tsx";
import { Loaded } from "../parts/loading.tsx";
import { isAdmin, seesWholeProgram } from "../parts/staff.ts";
import type { Study } from "../shell/study-view.ts";
import { Cards } from "./cards.tsx";
import { StudyTable, useStudies } from "./progress.tsx";
import { StudyPage } from "./study.tsx";

const EXAMPLE: string = '+++\nname = "North Clinic"\nexternal_id = "required"\n+++';

export function Studies(): JSX.Element {
  const [, , id, part] = here().pathname.split("/");
  return id ? <OneStudy key={id} id={id} part={part} /> : <StudyList />;
}

function OneStudy({ id, part }: { id: string; part?: string }): JSX.Element {
  const studies = useStudies();
  const refusal = (key: string): JSX.Element => (
    <Heading back={{ href: "#/studies", label: say("studies") }}>{say(key)}</Heading>
  );
  const screen = (study?: Study): JSX.Element => {
    if (!study) return refusal("study_not_found");
    if (!part) return <StudyPage of={study} />;
    if (part !== "cards") return refusal("no_such_screen");
    return isAdmin() ? <Cards of={study} /> : refusal("admins_only");
  };
  return (
    <Loaded from={studies} keep>
      {(all) => screen(all.find((study) => study.id === id))}
    </Loaded>
  );
}

function StudyList(): JSX.Element {
  const studies = useStudies();
  return (
    <>
      <Heading about={say("studies_about")}>{say("studies")}</Heading>
      <Loaded from={studies}>{(all) => (all.length > 0 ? <StudyTable of={all} /> : <NoStudies />)}</Loaded>
    </>
  );
}

function NoStudies(): JSX.Element {
  if (!seesWholeProgram()) {
    return (
      <Empty title={say("studies_none_yours")}>
        <p>{say("studies_none_yours_hint")}</p>
      </Empty>
    );
  }
  return (
    <Empty title={say("studies_none")}>
      <p>{say("studies_none_hint", { path: "content/studies/north-clinic.md" })}</p>
      <pre class="study-example" dir="ltr" translate={false}>
        {EXAMPLE}
      </pre>
    </Empty>
  );
}
