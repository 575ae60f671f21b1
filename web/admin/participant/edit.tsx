// Changes to one participant.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { LANGUAGE_OPTIONS, nameOfLanguage } from "../parts/facts.tsx";
import { SelectField, TextField } from "../parts/field.tsx";
import { refresh } from "../parts/loading.tsx";
import { seesWholeProgram } from "../parts/staff.ts";
import { readTags, Tags, TagsField, unfitTag } from "../parts/tags.tsx";
import { announce } from "../parts/toast.tsx";
import { hasStudies } from "../shell/study-view.ts";
import { tagsOf } from "./owned-tags.tsx";
import { useOwner } from "./owner.tsx";

export interface PersonDialogProps {
  person: Schemas["ParticipantDetail"];
  onClose: () => void;
}

async function change(
  speaker_id: string,
  body: Schemas["ParticipantChange"],
  done: string,
  study?: string,
): Promise<void> {
  await api("PATCH /participants/{speaker_id}", { path: { speaker_id }, query: { study }, body });
  announce(done);
  refresh();
}

export function Edit({ person: latest, onClose }: PersonDialogProps): JSX.Element {
  // Only what differs from the start is sent, so a colleague's change meanwhile is not undone.
  const [person] = useState(latest);
  const [study, ownerField] = useOwner(person, say("tags_for"));
  const had = tagsOf(person, study);
  const [typed, setTyped] = useState<Record<string, string>>({});
  const typedTags = typed[study ?? ""] ?? had.join(", ");
  const [language, setLanguage] = useState(person.language);
  const [email, setEmail] = useState(person.email ?? "");
  const tags = readTags(typedTags);
  const fixed = seesWholeProgram() ? [] : tagsOf(person);
  const body = {
    add_tags: tags.filter((tag) => !had.includes(tag)),
    remove_tags: had.filter((tag) => !tags.includes(tag)),
    language: language === person.language ? undefined : language,
    email: email.trim() === (person.email ?? "") ? undefined : email.trim(),
  };
  const save = async (): Promise<void> => {
    const { add_tags, remove_tags, ...details } = body;
    // Narrowed to a study, staff of the whole program could change no more than a partner can.
    const isApart = study !== undefined && seesWholeProgram() && (details.language ?? details.email) !== undefined;
    if (isApart)
      await api("PATCH /participants/{speaker_id}", { path: { speaker_id: person.speaker_id }, body: details });
    await change(person.speaker_id, isApart ? { add_tags, remove_tags } : body, say("saved"), study);
  };
  return (
    <FormDialog
      title={say("edit_title", { id: person.speaker_id })}
      confirm={say("save")}
      isReady={!unfitTag(typedTags)}
      act={save}
      onClose={onClose}
    >
      {ownerField}
      <TagsField
        label={say("tags")}
        value={typedTags}
        onChange={(text) => setTyped({ ...typed, [study ?? ""]: text })}
      />
      {fixed.length > 0 && (
        <p class="quiet">
          {say("fixed_tags")} <Tags of={fixed} />
        </p>
      )}
      {person.can_edit ? (
        <>
          <SelectField label={say("language")} options={LANGUAGE_OPTIONS} value={language} onChange={setLanguage} />
          <TextField kind="email" label={say("email")} hint={say("email_hint")} value={email} onChange={setEmail} />
        </>
      ) : (
        <p class="quiet">{say("details_fixed")}</p>
      )}
      <div role="status">
        {body.add_tags.length + body.remove_tags.length > 0 && <p class="notice">{say("retag_about")}</p>}
        {body.add_tags.length > 0 && !study && hasStudies() && <p class="notice">{say("tags_seen_by_all")}</p>}
        {body.language && <p class="notice">{say("language_about", { language: nameOfLanguage(language) })}</p>}
        {body.email !== undefined && person.email && !person.enrolled_at && (
          <p class="notice">{say("ends_sign_up", { id: person.speaker_id })}</p>
        )}
      </div>
    </FormDialog>
  );
}

export function Suspension({ person, onClose }: PersonDialogProps): JSX.Element {
  const [suspended] = useState(!person.suspended_at);
  const [verb, id] = [suspended ? "suspend" : "restore", person.speaker_id];
  return (
    <FormDialog
      title={say(`${verb}_title`, { id })}
      confirm={say(verb)}
      danger={suspended}
      act={() => change(id, { suspended }, say(`${verb}_done`, { id }))}
      onClose={onClose}
    >
      <p>{say(`${verb}_about`)}</p>
    </FormDialog>
  );
}
