import { Fragment, type JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { StudyNames } from "./study-names.tsx";
import { Tags } from "./tags.tsx";

type Conditions = Pick<Schemas["RuleView"], "studies" | "tags" | "not_studies" | "not_tags">;

/** Whom a consent or an enrollment rule is for. */
export function Audience({ of: { studies, tags, not_studies, not_tags } }: { of: Conditions }): JSX.Element {
  const conditions: [words: string, ids: string[], Names: typeof Tags][] = [
    [say(studies.length === 1 ? "members_of" : "members_of_any"), studies, StudyNames],
    [say(tags.length === 1 ? "tagged" : "tagged_any"), tags, Tags],
    [say("not_members_of"), not_studies, StudyNames],
    [say("not_tagged"), not_tags, Tags],
  ];
  const isOpen = studies.length + tags.length === 0;
  return (
    <>
      {isOpen && say("everyone")}
      {conditions
        .filter(([, ids]) => ids.length > 0)
        .map(([words, ids, Names], at) => (
          <Fragment key={words}>
            {(at > 0 || isOpen) && " · "}
            {words} <Names of={ids} />
          </Fragment>
        ))}
    </>
  );
}
