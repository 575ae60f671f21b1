// Choosing a role and studies, for a member or a token. It offers no more than the chooser has.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ApiError, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Checkbox, Choices, type Option, TextField } from "../parts/field.tsx";
import { Refusal } from "../parts/loading.tsx";
import { toggled } from "../parts/selection.tsx";
import { signedIn } from "../parts/staff.ts";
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
  const top = Math.min(ROLES.indexOf(highest), ROLES.indexOf(signedIn.value?.role ?? "viewer"));
  return ROLES.slice(0, top + 1).map((value) => ({
    value,
    label: say(`role_${value}`),
    hint: say(`role_${value}_about`),
  }));
}

/** Unlike a tag, a study's ID keeps its case. */
function readStudies(typed: string): string[] {
  return [...new Set(typed.split(/[\s,;،、]+/).filter(Boolean))].sort();
}

/** The least role, over all that the chooser has. */
export function usualGrant(): Grant {
  return { role: "viewer", studies: signedIn.value?.studies ?? null };
}

/** For `catch`: the server says in which way a grant goes too far. */
export function overreach(error: unknown): never {
  const isForbidden = error instanceof ApiError && error.code === "forbidden";
  throw isForbidden ? new Refusal(`${say("forbidden")} ${error.message}`) : error;
}

/** `read` throws if the studies are missing or cannot be IDs. */
export function useGrant(start: Grant, highest: Role): { fields: JSX.Element; read: () => Grant } {
  const [role, setRole] = useState(start.role);
  const [reach, setReach] = useState<Reach>(start.studies ? "studies" : "program");
  const [typed, setTyped] = useState(start.studies?.join(", ") ?? "");
  const [own, studies] = [signedIn.value?.studies, readStudies(typed)];
  const isLimited = role !== "owner" && reach === "studies";
  const fields = (
    <>
      <Choices label={say("role")} options={rolesUpTo(highest)} value={role} onChange={setRole} />
      {own && <OwnStudies own={own} value={studies} onChange={(ticked) => setTyped(ticked.join(","))} />}
      {!own && role !== "owner" && (
        <Choices label={say("studies")} options={REACHES} value={reach} onChange={setReach} />
      )}
      {!own && isLimited && (
        <TextField
          kind="code"
          label={say("study_ids")}
          hint={say("study_ids_hint")}
          value={typed}
          onChange={setTyped}
        />
      )}
    </>
  );
  const read = (): Grant => {
    if (!isLimited) return { role, studies: null };
    const unfit = studies.find((id) => !/^[a-z0-9][\w.-]{0,63}$/i.test(id));
    if (unfit) throw new Refusal(say("study_flaw", { id: unfit }));
    if (studies.length === 0) throw new Refusal(say("no_study"));
    return { role, studies };
  };
  return { fields, read };
}

interface OwnStudiesProps {
  own: string[];
  value: string[];
  onChange: (studies: string[]) => void;
}

function OwnStudies({ own, value, onChange }: OwnStudiesProps): JSX.Element {
  return (
    <fieldset class="field">
      <legend>{say("studies")}</legend>
      {own.map((id) => (
        <Checkbox
          key={id}
          label={id}
          value={value.includes(id)}
          onChange={(isOn) => onChange(toggled(value, [id], isOn))}
        />
      ))}
    </fieldset>
  );
}
