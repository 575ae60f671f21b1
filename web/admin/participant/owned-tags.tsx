// A participant's tags, by whose they are.
import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { seesWholeProgram } from "../parts/staff.ts";
import { Tags } from "../parts/tags.tsx";
import { studyName } from "../shell/study-view.ts";

type Person = Schemas["ParticipantDetail"];

/** Without a study, the program's. */
export function tagsOf({ tags, study_tags }: Person, study?: string): string[] {
  if (study) return study_tags.filter((owned) => owned.study === study).map(({ tag }) => tag);
  return tags.filter((tag) => !study_tags.some((owned) => owned.tag === tag));
}

export function OwnedTags({ person }: { person: Person }): JSX.Element {
  const owners = [...new Set(person.study_tags.map(({ study }) => study))];
  const isPlain = owners.length === 0 && seesWholeProgram();
  return (
    <>
      {[undefined, ...owners].map((study) => {
        const tags = tagsOf(person, study);
        const whose = study ? say("tags_of", { name: studyName(study) }) : say("program_tags");
        return (
          tags.length > 0 && (
            <span key={study ?? ""}>
              {!isPlain && whose} <Tags of={tags} />
            </span>
          )
        );
      })}
    </>
  );
}
