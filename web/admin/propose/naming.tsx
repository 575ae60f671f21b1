// A new thing's name, and the ID that follows it until someone types their own.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { TextField } from "../parts/field.tsx";

const MAX_ID: number = 64;

export function useNaming(label: string, hint: string): [{ name: string; id: string }, JSX.Element] {
  const [name, setName] = useState("");
  const [ownId, setOwnId] = useState<string>();
  const id = ownId ?? idFrom(name);
  const fields = (
    <>
      <TextField label={label} hint={hint} value={name} onChange={setName} required />
      <TextField
        label={say("propose_id")}
        hint={say("propose_id_hint")}
        kind="code"
        value={id}
        onChange={setOwnId}
        maxLength={MAX_ID}
        required
      />
    </>
  );
  return [{ name: name.trim(), id: id.trim() }, fields];
}

function idFrom(name: string): string {
  const plain = name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return (plain.match(/[a-z0-9]+/g) ?? []).join("-").slice(0, MAX_ID);
}
