import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { Gives, useInvitation } from "../invitations/gives.tsx";
import { go } from "../parts/address.ts";
import { LANGUAGE_OPTIONS } from "../parts/facts.tsx";
import { SelectField, submitting, TextField } from "../parts/field.tsx";
import { Failure, Loaded, useAction } from "../parts/loading.tsx";
import { readTags, TagsField } from "../parts/tags.tsx";
import { keepLinks } from "./fresh-links.ts";

type Typed = Record<Schemas["RowField"], string>;

export function AddOne(): JSX.Element {
  const [typed, setTyped] = useState<Typed>({ email: "", speaker_id: "", language: LANGUAGE, tags: "" });
  const [problems, setProblems] = useState<Schemas["RowProblem"][]>([]);
  const [form, adding] = [useRef<HTMLFormElement>(null), useAction()];
  const invitation = useInvitation(typed.language, typed.tags);
  useLayoutEffect(() => form.current?.querySelector<HTMLElement>("[aria-invalid]")?.focus(), [problems]);
  const add = async (): Promise<void> => {
    const { rows } = await api("POST /participants", { body: { rows: [{ ...typed, tags: readTags(typed.tags) }] } });
    if (!rows[0]?.link) return setProblems(rows[0]?.problems ?? []);
    keepLinks([rows[0].link]);
    go("#/links");
  };
  const bound = (name: keyof Typed): { value: string; onChange: (value: string) => void; error?: string } => ({
    value: typed[name],
    onChange: (value) => setTyped((before) => ({ ...before, [name]: value })),
    error: problems.find(({ field }) => field === name)?.message,
  });
  return (
    <div class="columns">
      <form class="card" ref={form} onSubmit={submitting(() => adding.run(add))}>
        <TextField {...bound("email")} kind="email" label={say("email")} hint={say("email_hint")} />
        <TextField {...bound("speaker_id")} kind="code" label={say("speaker")} hint={say("speaker_hint")} />
        <SelectField {...bound("language")} label={say("language")} options={LANGUAGE_OPTIONS} />
        <TagsField {...bound("tags")} label={say("tags")} />
        <Failure error={adding.error} />
        <button type="submit" class="primary" aria-disabled={adding.isBusy}>
          {say("add_person")}
        </button>
      </form>
      <Loaded from={invitation} keep>
        {(preview) => <Gives of={preview} />}
      </Loaded>
    </div>
  );
}
