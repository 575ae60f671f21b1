// For which study a tag or a note is made.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { SelectField } from "../parts/field.tsx";
import { seesWholeProgram } from "../parts/staff.ts";
import { studyName } from "../shell/study-view.ts";

/** The study is undefined for the program. There is a field only if there is a choice. */
export function useOwner(
  { studies }: Schemas["ParticipantDetail"],
  label: string,
): [string | undefined, JSX.Element | false] {
  const options = [
    ...(seesWholeProgram() ? [{ value: "", label: say("the_program") }] : []),
    ...studies.map((value) => ({ value, label: studyName(value) })),
  ];
  const [chosen, choose] = useState("");
  const owner = (options.find(({ value }) => value === chosen) ?? options[0])?.value ?? "";
  const field = options.length > 1 && <SelectField label={label} options={options} value={owner} onChange={choose} />;
  return [owner || undefined, field];
}
