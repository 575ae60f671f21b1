// How studies are named beside what belongs to them.
import { Fragment, type JSX } from "preact";
import { say } from "../../shared/words.ts";
import { studyName } from "../shell/study-view.ts";

export function StudyNames({ of }: { of: string[] }): JSX.Element {
  return (
    <>
      {of.map((id) => (
        <Fragment key={id}>
          <bdi class="study-name">{studyName(id)}</bdi>{" "}
        </Fragment>
      ))}
    </>
  );
}

/** What belongs to no study is the program's. */
export function Owners({ of }: { of: string[] | string | null }): JSX.Element {
  const ids = [of ?? []].flat();
  return ids.length > 0 ? <StudyNames of={ids} /> : <span class="quiet">{say("the_program")} </span>;
}

export function listOfStudies(ids: string[]): string {
  return ids.map(studyName).join(", ");
}
