import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { BoundedField, TextField } from "../parts/field.tsx";
import { date } from "../parts/formats.ts";
import { refresh } from "../parts/loading.tsx";
import { overreach, useGrant, usualGrant } from "./grant.tsx";
import { ShownOnce } from "./shown-once.tsx";

const MAX_NAME_CHARS: number = 100;
export const MAX_TOKEN_DAYS: number = 366;

export function NewToken({ onClose }: { onClose: () => void }): JSX.Element {
  const [name, setName] = useState("");
  const [days, setDays] = useState("");
  const [made, setMade] = useState<Schemas["Token"]>();
  const grant = useGrant(usualGrant(), "admin");
  const make = async (): Promise<unknown> => {
    const body = { name: name.trim(), ...grant.read(), days: days ? Number(days) : undefined };
    setMade(await api("POST /tokens", { body }).catch(overreach));
    refresh();
    return "stay";
  };
  if (made) {
    return (
      <ShownOnce title={say("your_token")} secret={made.token} copy={say("copy_token")} onClose={onClose}>
        <p>{say("token_use", { url: location.origin, date: date(made.expires_at) })}</p>
      </ShownOnce>
    );
  }
  return (
    <FormDialog title={say("new_token")} confirm={say("make_token")} act={make} onClose={onClose}>
      <TextField
        required
        maxLength={MAX_NAME_CHARS}
        label={say("token_name")}
        hint={say("token_name_hint")}
        value={name}
        onChange={setName}
      />
      {grant.fields}
      <BoundedField
        type="number"
        min={1}
        max={MAX_TOKEN_DAYS}
        label={say("token_lasts")}
        hint={say("token_lasts_hint")}
        value={days}
        onChange={setDays}
      />
    </FormDialog>
  );
}
