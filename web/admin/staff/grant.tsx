// Choosing a role and studies, for a member or a token. It offers no more than the chooser has.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ApiError, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Checkbox, Choices, type Option } from "../parts/field.tsx";
import { Refusal } from "../parts/loading.tsx";
import { toggled } from "../parts/selection.tsx";
import { seesWholeProgram, signedIn } from "../parts/staff.ts";
import { hasStudies, studiesInView } from "../shell/study-view.ts";
import { ROLES } from "./labels.tsx";

type Role = Schemas["Role"];
type Reach = "program" | "studies";

export interface Grant {
  role: Role;
  /** Null for the whole program. */
  studies: string[] | null;
}

const REACHES: Option<Reach>[] = [
  { value: "program", label: say("whole_program") },
  { value: "studies", label: say("some_studies"), hint: say("some_studies_about") },
];

function rolesUpTo(highest: Role): Option<Role>[] {
  const limits: Role[] = [highest, signedIn.value?.role ?? "viewer", seesWholeProgram() ? "owner" : "admin"];
  const top = Math.min(...limits.map((role) => ROLES.indexOf(role)));
  return ROLES.slice(0, top + 1).map((value) => ({
    value,
    label: say(`role_${value}`),
    hint: say(`role_${value}_about`),
  }));
}

/** The least role, over all that the chooser has. */
export function usualGrant(): Grant {
  return { role: "viewer", studies: seesWholeProgram() ? null : studiesInView().map(({ id }) => id) };
}

/** For `catch`: the server says in which way a grant goes too far. */
export function overreach(error: unknown): never {
  const isForbidden = error instanceof ApiError && error.code === "forbidden";
  throw isForbidden ? new Refusal(`${say("forbidden")} ${error.message}`) : error;
}

/** `read` throws if no study is ticked. */
export function useGrant(start: Grant, highest: Role): { fields: JSX.Element; read: () => Grant } {
  const [role, setRole] = useState(start.role);
  const [reach, setReach] = useState<Reach>(start.studies ? "studies" : "program");
  const [studies, setStudies] = useState(start.studies ?? []);
  const hasChoice = seesWholeProgram() && role !== "owner" && (hasStudies() || start.studies !== null);
  const isLimited = role !== "owner" && reach === "studies";
  const fields = (
    <>
      <Choices label={say("role")} options={rolesUpTo(highest)} value={role} onChange={setRole} />
      {hasChoice && <Choices label={say("studies")} options={REACHES} value={reach} onChange={setReach} />}
      {isLimited && <StudyTicks value={studies} onChange={setStudies} />}
    </>
  );
  const read = (): Grant => {
    if (!isLimited) return { role, studies: null };
    if (studies.length === 0) throw new Refusal(say("no_study"));
    return { role, studies: [...studies].sort() };
  };
  return { fields, read };
}

function StudyTicks({ value, onChange }: { value: string[]; onChange: (studies: string[]) => void }): JSX.Element {
  return (
    <fieldset class="field">
      <legend>{say("which_studies")}</legend>
      {studiesInView().map(({ id, name, archived }) => (
        <Checkbox
          key={id}
          label={<bdi>{name}</bdi>}
          hint={archived ? say("task_archived") : undefined}
          value={value.includes(id)}
          onChange={(isOn) => onChange(toggled(value, [id], isOn))}
        />
      ))}
    </fieldset>
  );
}
