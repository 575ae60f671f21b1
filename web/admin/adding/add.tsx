import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { hereWith, param } from "../parts/address.ts";
import { Heading } from "../parts/heading.tsx";
import { Tabs } from "../parts/tabs.tsx";
import { lacksStudy, StudyField, StudyLacking, studyToJoin } from "../studies/study-field.tsx";
import { AddMany } from "./many.tsx";
import { AddOne } from "./one.tsx";

export function Add(): JSX.Element {
  const isMany = param("from") === "spreadsheet";
  const study = studyToJoin();
  return (
    <>
      <Heading back={{ href: "#/participants", label: say("participants") }} about={say("add_about")}>
        {say("add_participants")}
      </Heading>
      <StudyField />
      <Tabs
        name={say("add_participants")}
        of={[
          { href: hereWith({ from: undefined }), label: say("add_one_tab"), isCurrent: !isMany },
          { href: hereWith({ from: "spreadsheet" }), label: say("add_many_tab"), isCurrent: isMany },
        ]}
      />
      {study && <p class="adding-known">{say("adding_known", { study: study.name })}</p>}
      {lacksStudy() ? (
        <StudyLacking />
      ) : isMany ? (
        <AddMany key={study?.id} study={study?.id} />
      ) : (
        <AddOne study={study} />
      )}
    </>
  );
}
