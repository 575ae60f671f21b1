import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { Choices, type Option, TextField } from "../parts/field.tsx";
import { Loaded, refresh, useLoad, useSettled, worded } from "../parts/loading.tsx";
import { announce } from "../parts/toast.tsx";

/** The newest members are searched for those who lack an ID, of whom a few are shown. */
const SEARCHED: number = 100;
const SHOWN: number = 6;

interface AssignProps {
  study: string;
  id: string;
  onDone: () => void;
  onClose: () => void;
}

async function withoutId(study: string, q: string): Promise<Option<string>[]> {
  const body: Schemas["ParticipantSearch"] = { q, sort: "created", order: "desc" };
  const { items } = await api("POST /participants/search", { query: { study, limit: SEARCHED }, body });
  return items
    .filter(({ external_ids }) => external_ids.length === 0)
    .slice(0, SHOWN)
    .map(({ speaker_id, email }) => ({ value: speaker_id, label: speaker_id, hint: email ?? undefined }));
}

export function AssignId({ study, id, onDone, onClose }: AssignProps): JSX.Element {
  const [[typed, setTyped], [speaker, setSpeaker]] = [useState(""), useState("")];
  const q = useSettled(typed);
  const found = useLoad(() => withoutId(study, q), q);
  const assign = async (): Promise<void> => {
    const request = { path: { speaker_id: speaker }, query: { study }, body: { study, external_id: id } };
    await api("POST /participants/{speaker_id}/studies", request).catch(worded({ taken: say("ids_assign_taken") }));
    announce(say("ids_assign_done", { id, speaker }));
    onDone();
    refresh();
  };
  return (
    <FormDialog
      title={say("ids_assign_title", { id })}
      confirm={say("ids_assign")}
      isReady={found.last?.some(({ value }) => value === speaker) ?? false}
      act={assign}
      onClose={onClose}
    >
      <TextField
        kind="search"
        label={say("ids_find_member")}
        hint={say("search_hint")}
        value={typed}
        onChange={setTyped}
      />
      <Loaded from={found} keep>
        {(options) =>
          options.length > 0 ? (
            <Choices label={say("ids_members_without")} options={options} value={speaker} onChange={setSpeaker} />
          ) : (
            <p class="notice" role="status">
              {say("ids_no_member")}
            </p>
          )
        }
      </Loaded>
    </FormDialog>
  );
}
