// The address with which an owner will sign in. Nothing is mailed to prove it, so it is typed twice.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { CHOSEN_STUDY } from "../parts/address.ts";
import { FormDialog, Opener } from "../parts/dialog.tsx";
import { readEmail } from "../parts/email.ts";
import { TextField } from "../parts/field.tsx";
import { Refusal, refresh, worded } from "../parts/loading.tsx";
import { askWhoIsSignedIn, type Self } from "../parts/staff.ts";
import { announce } from "../parts/toast.tsx";

/** `read` throws if the two differ. */
export function useOwnAddress(): { fields: JSX.Element; read: () => string } {
  const [typed, setTyped] = useState("");
  const [again, setAgain] = useState("");
  const fields = (
    <>
      <TextField
        kind="email"
        autocomplete="email"
        required
        label={say("own_email")}
        hint={say("own_email_hint")}
        value={typed}
        onChange={setTyped}
      />
      <TextField kind="email" required label={say("email_again")} value={again} onChange={setAgain} />
    </>
  );
  const read = (): string => {
    const email = readEmail(typed);
    if (email !== again.trim().toLowerCase()) throw new Refusal(say("emails_differ"));
    return email;
  };
  return { fields, read };
}

function AddAddress({ id, onClose }: { id: string; onClose: () => void }): JSX.Element {
  const address = useOwnAddress();
  const save = async (): Promise<void> => {
    const body = { email: address.read() };
    await api("PATCH /staff/{id}", { path: { id }, body }).catch(worded({ taken: say("already_staff") }));
    await askWhoIsSignedIn();
    announce(say("saved"));
    refresh();
  };
  return (
    <FormDialog title={say("add_own_email")} confirm={say("save")} act={save} onClose={onClose}>
      {address.fields}
    </FormDialog>
  );
}

export function MissingAddress({ self }: { self?: Self }): JSX.Element | null {
  // As a study's staff, they would not find themselves.
  if (!self || self.email || CHOSEN_STUDY) return null;
  return (
    <div class="notice actions spread">
      {say("no_own_email")}
      <Opener class="small" label={say("add_own_email")}>
        {(close) => <AddAddress id={self.id} onClose={close} />}
      </Opener>
    </div>
  );
}
