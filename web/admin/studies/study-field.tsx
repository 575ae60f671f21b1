// Which study a link, or a new participant, is for.
import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { go, hereWith, param } from "../parts/address.ts";
import { SelectField } from "../parts/field.tsx";
import { Empty } from "../parts/heading.tsx";
import { seesWholeProgram } from "../parts/staff.ts";
import { type Study, studiesInView } from "../shell/study-view.ts";

function joinable(): Study[] {
  return studiesInView().filter(({ archived }) => !archived);
}

/** The one that the address names, or the only one that a partner can mean. */
export function studyToJoin(): Study | undefined {
  const studies = joinable();
  return !seesWholeProgram() && studies.length === 1 ? studies[0] : studies.find(({ id }) => id === param("study"));
}

/** Only the program's own staff can bring someone in for no study. */
export function lacksStudy(): boolean {
  return !seesWholeProgram() && !studyToJoin();
}

export function StudyField(): JSX.Element | null {
  const options = joinable().map(({ id, name }) => ({ value: id, label: name }));
  if (options.length < (seesWholeProgram() ? 1 : 2)) return null;
  return (
    <SelectField
      label={say("study")}
      options={[{ value: "", label: seesWholeProgram() ? say("study_none") : say("choose") }, ...options]}
      value={studyToJoin()?.id ?? ""}
      onChange={(study) => go(hereWith({ study }), "replace")}
    />
  );
}

/** In place of a form, while `lacksStudy()`. */
export function StudyLacking(): JSX.Element {
  return <Empty title={joinable().length > 0 ? say("study_choose_first") : say("study_none_joinable")} />;
}
