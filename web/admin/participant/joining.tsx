// Putting one participant into a study, giving them its ID, and taking them out.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { go } from "../parts/address.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { SelectField, TextField } from "../parts/field.tsx";
import { focusHeadingSoon } from "../parts/heading.tsx";
import { refresh, worded } from "../parts/loading.tsx";
import { seesWholeProgram } from "../parts/staff.ts";
import { announce } from "../parts/toast.tsx";
import { type Study, studyName } from "../shell/study-view.ts";
import type { PersonDialogProps } from "./edit.tsx";

const MAX_ID_CHARS: number = 64;

function join(speaker_id: string, study: string, typedId: string): Promise<Schemas["MemberAdded"]> {
  const body = { study, external_id: typedId.trim() || undefined };
  const refused = worded({ taken: say("external_id_refused"), not_enrolled: say("add_after_sign_up") });
  return api("POST /participants/{speaker_id}/studies", { path: { speaker_id }, body }).catch(refused);
}

function IdField(props: { required: boolean; value: string; onChange: (typed: string) => void }): JSX.Element {
  const hint = props.required ? say("external_id_hint") : `${say("optional")}. ${say("external_id_hint")}`;
  return <TextField {...props} kind="code" label={say("external_id")} hint={hint} maxLength={MAX_ID_CHARS} />;
}

/** Staff of the whole program add. A partner can only invite. */
export function AddToStudy({ person, among, onClose }: PersonDialogProps & { among: Study[] }): JSX.Element {
  const [study, setStudy] = useState(among[0]?.id ?? "");
  const [typedId, setTypedId] = useState("");
  const { speaker_id: id, external_ids } = person;
  const verb = seesWholeProgram() ? "add_to_study" : "invite_to_study";
  // An invitation cannot carry an ID, and someone who was a member before has kept theirs.
  const asksId = seesWholeProgram() && !external_ids.some((held) => held.study === study);
  const add = async (): Promise<void> => {
    const { member } = await join(id, study, asksId ? typedId : "");
    announce(say(member ? "add_to_study_done" : "invite_to_study_done", { id, study: studyName(study) }));
    refresh();
    if (member && among.length === 1) focusHeadingSoon();
  };
  const needsId = among.find((offered) => offered.id === study)?.external_id === "required";
  const options = among.map(({ id: value, name: label }) => ({ value, label }));
  return (
    <FormDialog title={say(verb)} confirm={say(`${verb}_now`)} act={add} onClose={onClose}>
      <p class="about for-whom">{say("for_whom", { who: id })}</p>
      <SelectField label={say("study")} options={options} value={study} onChange={setStudy} />
      {asksId && <IdField required={needsId} value={typedId} onChange={setTypedId} />}
      <p>{say(`${verb}_about`)}</p>
      {!seesWholeProgram() && needsId && <p class="notice">{say("invite_to_study_id")}</p>}
    </FormDialog>
  );
}

export function GiveId({ person, study, onClose }: PersonDialogProps & { study: Study }): JSX.Element {
  const [typedId, setTypedId] = useState("");
  const give = async (): Promise<void> => {
    await join(person.speaker_id, study.id, typedId);
    announce(say("saved"));
    refresh();
    focusHeadingSoon();
  };
  return (
    <FormDialog
      title={say("give_id")}
      confirm={say("save")}
      isReady={typedId.trim() !== ""}
      act={give}
      onClose={onClose}
    >
      <p class="about for-whom">{say("for_whom", { who: `${person.speaker_id} · ${study.name}` })}</p>
      <IdField required value={typedId} onChange={setTypedId} />
    </FormDialog>
  );
}

export function RemoveFromStudy({ person, study, onClose }: PersonDialogProps & { study: Study }): JSX.Element {
  const named = { id: person.speaker_id, study: study.name };
  const isLastSight = !seesWholeProgram() && person.studies.length === 1;
  const remove = async (): Promise<void> => {
    const path = { speaker_id: person.speaker_id, id: study.id };
    await api("DELETE /participants/{speaker_id}/studies/{id}", { path });
    announce(say("remove_from_study_done", named));
    if (isLastSight) return go("#/participants", "replace");
    refresh();
    focusHeadingSoon();
  };
  return (
    <FormDialog title={say("remove_from_study", named)} confirm={say("remove")} danger act={remove} onClose={onClose}>
      <p>{say("remove_from_study_about")}</p>
      {isLastSight && <p class="notice">{say("remove_from_study_final")}</p>}
    </FormDialog>
  );
}
