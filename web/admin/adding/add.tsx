import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { param } from "../parts/address.ts";
import { Heading } from "../parts/heading.tsx";
import { Tabs } from "../parts/tabs.tsx";
import { AddMany } from "./many.tsx";
import { AddOne } from "./one.tsx";

export function Add(): JSX.Element {
  const isMany = param("from") === "spreadsheet";
  return (
    <>
      <Heading back={{ href: "#/participants", label: say("participants") }} about={say("add_about")}>
        {say("add_participants")}
      </Heading>
      <Tabs
        name={say("add_participants")}
        of={[
          { href: "#/add", label: say("add_one_tab"), isCurrent: !isMany },
          { href: "#/add?from=spreadsheet", label: say("add_many_tab"), isCurrent: isMany },
        ]}
      />
      {isMany ? <AddMany /> : <AddOne />}
    </>
  );
}
