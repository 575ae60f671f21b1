import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { go, hereWith } from "../parts/address.ts";
import { FormDialog, Opener } from "../parts/dialog.tsx";
import { When } from "../parts/facts.tsx";
import { submitting, TextField } from "../parts/field.tsx";
import { dateTime } from "../parts/formats.ts";
import { Empty } from "../parts/heading.tsx";
import { Failure, refresh, useAction } from "../parts/loading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { StudyNames } from "../parts/study-names.tsx";
import { announce } from "../parts/toast.tsx";
import { currentStudy, hasStudies, studyName } from "../shell/study-view.ts";
import { useOwner } from "./owner.tsx";

const MAX_NOTE_CHARS: number = 5000;

/** By speaker, so that a look at another tab does not lose a half-written note. */
const drafts: Map<string, string> = new Map();

export function Notes({ person }: { person: Schemas["ParticipantDetail"] }): JSX.Element {
  const { speaker_id } = person;
  const [study, ownerField] = useOwner(person, say("made_for"));
  const path = { speaker_id };
  const page = usePage((query) => api("GET /participants/{speaker_id}/notes", { path, query }), "");
  const [text, setText] = useState(drafts.get(speaker_id) ?? "");
  const adding = useAction();
  const type = (typed: string): void => {
    drafts.set(speaker_id, typed);
    setText(typed);
  };
  const add = async (): Promise<void> => {
    await api("POST /participants/{speaker_id}/notes", { path, query: { study }, body: { text } });
    type("");
    announce(say("note_added"));
    go(hereWith({}), "replace");
    refresh();
  };
  return (
    <div class="columns ragged notes">
      <form class="card" onSubmit={submitting(() => adding.run(add))}>
        <TextField
          kind="lines"
          label={say("new_note")}
          hint={say("note_hint")}
          required
          maxLength={MAX_NOTE_CHARS}
          value={text}
          onChange={type}
        />
        {ownerField}
        {hasStudies() && (
          <p class="quiet">{study ? say("note_for_study", { study: studyName(study) }) : say("note_for_program")}</p>
        )}
        <Failure error={adding.error} />
        <button type="submit" class="primary" aria-disabled={adding.isBusy}>
          {say("add_note")}
        </button>
      </form>
      <Paged from={page} empty={<Empty title={say("no_notes")} />}>
        {(notes) => (
          <ul class="card rows">
            {notes.map((note) => (
              <Note key={note.id} note={note} />
            ))}
          </ul>
        )}
      </Paged>
    </div>
  );
}

function Note({ note }: { note: Schemas["StaffNote"] }): JSX.Element {
  const remove = async (): Promise<void> => {
    await api("DELETE /notes/{id}", { path: { id: note.id } });
    announce(say("note_deleted"));
    refresh();
  };
  const text = (
    <p class="as-typed" dir="auto">
      {note.text}
    </p>
  );
  return (
    <li>
      {text}
      <div class="actions spread">
        <span class="quiet">
          <bdi>{note.author}</bdi> · <When at={note.created_at} />{" "}
          {note.study && !currentStudy() && <StudyNames of={[note.study]} />}
        </span>
        <Opener
          class="plain small"
          label={say("delete")}
          name={say("delete_named", { date: dateTime(note.created_at) })}
        >
          {(close) => (
            <FormDialog title={say("delete_note")} confirm={say("delete")} danger act={remove} onClose={close}>
              {text}
              <p class="quiet">{say("cannot_undo")}</p>
            </FormDialog>
          )}
        </Opener>
      </div>
    </li>
  );
}
