import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { Gives, useInvitation } from "../invitations/gives.tsx";
import { go, href } from "../parts/address.ts";
import { LANGUAGE_OPTIONS } from "../parts/facts.tsx";
import { SelectField, submitting, TextField } from "../parts/field.tsx";
import { Failure, Loaded, useAction } from "../parts/loading.tsx";
import { readTags, TagsField } from "../parts/tags.tsx";
import type { Study } from "../shell/study-view.ts";
import { keepLinks } from "./fresh-links.ts";

type Typed = Record<Schemas["RowField"], string>;

export function AddOne({ study }: { study?: Study }): JSX.Element {
  const [typed, setTyped] = useState<Typed>({
    email: "",
    speaker_id: "",
    external_id: "",
    language: LANGUAGE,
    tags: "",
  });
  const [problems, setProblems] = useState<Schemas["RowProblem"][]>([]);
  const [form, adding] = [useRef<HTMLFormElement>(null), useAction()];
  const invitation = useInvitation(typed.language, typed.tags, study?.id);
  useLayoutEffect(() => form.current?.querySelector<HTMLElement>("[aria-invalid]")?.focus(), [problems]);
  const add = async (): Promise<void> => {
    // What was typed into a field that has since gone is not sent.
    const row = { ...typed, [study ? "speaker_id" : "external_id"]: "", tags: readTags(typed.tags) };
    const { rows } = await api("POST /participants", { query: { study: study?.id }, body: { rows: [row] } });
    if (!rows[0]?.link) return setProblems(rows[0]?.problems ?? []);
    keepLinks([{ ...rows[0].link, external_id: row.external_id.trim() }]);
    go(href("/links", { study: study?.id }));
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
        {study ? (
          <TextField
            {...bound("external_id")}
            key="external"
            kind="code"
            label={say("external_id")}
            hint={say(`adding_id_${study.external_id.replace("-", "_")}`)}
          />
        ) : (
          <TextField {...bound("speaker_id")} kind="code" label={say("speaker")} hint={say("speaker_hint")} />
        )}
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
