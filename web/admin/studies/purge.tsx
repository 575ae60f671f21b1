import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { go } from "../parts/address.ts";
import { FormDialog, Opener } from "../parts/dialog.tsx";
import { Facts } from "../parts/facts.tsx";
import { TextField } from "../parts/field.tsx";
import { announce } from "../parts/toast.tsx";
import { ownStudies, type Study } from "../shell/study-view.ts";

export function Purge({ of }: { of: Study }): JSX.Element {
  return (
    <Opener class="wary" label={say("purge_study")}>
      {(close) => <PurgeDialog of={of} onClose={close} />}
    </Opener>
  );
}

function PurgeDialog({ of: study, onClose }: { of: Study; onClose: () => void }): JSX.Element {
  const { id, name } = study;
  const [typed, setTyped] = useState("");
  const purge = async (): Promise<void> => {
    await api("DELETE /studies/{id}", { path: { id } });
    ownStudies.set(ownStudies.value.filter((other) => other.id !== id));
    go("#/studies", "replace");
    announce(say("purge_done", { name }));
  };
  return (
    <FormDialog
      title={say("purge_title", { name })}
      confirm={say("purge_study")}
      danger
      isReady={typed.trim() === id}
      act={purge}
      onClose={onClose}
    >
      <p>{say("purge_about")}</p>
      <Facts
        of={[
          [say("members"), study.members],
          [say("external_ids"), study.external_ids],
        ]}
      />
      <p>{say("purge_keeps")}</p>
      <p class="notice">
        <strong>{say("cannot_undo")}</strong> {say("purge_export_first")}
      </p>
      <TextField kind="code" label={say("type_speaker", { id })} value={typed} onChange={setTyped} />
    </FormDialog>
  );
}
