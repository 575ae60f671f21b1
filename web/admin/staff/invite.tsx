import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { LANGUAGE, LANGUAGES, say } from "../../shared/words.ts";
import { Dialog, FormDialog } from "../parts/dialog.tsx";
import { readEmail } from "../parts/email.ts";
import { LANGUAGE_OPTIONS } from "../parts/facts.tsx";
import { SelectField, TextField } from "../parts/field.tsx";
import { CopyButton } from "../parts/handing-over.tsx";
import { refresh, worded } from "../parts/loading.tsx";
import { announce } from "../parts/toast.tsx";
import { overreach, useGrant, usualGrant } from "./grant.tsx";
import { nameOfMember } from "./labels.tsx";
import { endOf, LastDayField } from "./last-day.tsx";
import { ShownLink } from "./shown-once.tsx";

export function Invite({ onClose }: { onClose: () => void }): JSX.Element {
  const [typed, setTyped] = useState("");
  const [lastDay, setLastDay] = useState("");
  const [language, setLanguage] = useState(LANGUAGE);
  const [unmailed, setUnmailed] = useState<Schemas["InvitedStaff"]>();
  const grant = useGrant(usualGrant(), "owner");
  const invite = async (): Promise<unknown> => {
    const email = readEmail(typed);
    const body = { email, ...grant.read(), expires_at: endOf(lastDay), language };
    const invited = await api("POST /staff", { body })
      .catch(overreach)
      .catch(worded({ taken: say("already_staff") }));
    refresh();
    if (invited.mailed) return announce(say("invite_mailed", { email }));
    setUnmailed(invited);
    return "stay";
  };
  if (unmailed) return <PassOn invited={unmailed} onClose={onClose} />;
  return (
    <FormDialog title={say("invite_staff")} confirm={say("invite")} act={invite} onClose={onClose}>
      <TextField
        kind="email"
        required
        label={say("email")}
        hint={say("invite_email_hint")}
        value={typed}
        onChange={setTyped}
      />
      {grant.fields}
      <LastDayField value={lastDay} onChange={setLastDay} />
      {LANGUAGES.length > 1 && (
        <SelectField
          label={say("invite_language")}
          options={LANGUAGE_OPTIONS}
          value={language}
          onChange={setLanguage}
        />
      )}
    </FormDialog>
  );
}

/** No mail went out, so whoever invited them has to tell them. */
function PassOn({ invited, onClose }: { invited: Schemas["InvitedStaff"]; onClose: () => void }): JSX.Element {
  const [name, address] = [nameOfMember(invited.email, invited.id), `${location.origin}/admin/`];
  if (invited.link) return <ShownLink name={name} link={invited.link} onClose={onClose} />;
  return (
    <Dialog title={say("invite_staff")} onClose={onClose}>
      <p>{say("invite_unmailed", { email: name })}</p>
      <code class="block" dir="ltr">
        {address}
      </code>
      <div class="actions closing">
        <CopyButton class="primary" label={say("copy_link")} text={address} />
        <button type="button" onClick={onClose}>
          {say("done")}
        </button>
      </div>
    </Dialog>
  );
}
