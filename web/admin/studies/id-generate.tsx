import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { api } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { BoundedField, Checkbox, TextField } from "../parts/field.tsx";
import { refresh } from "../parts/loading.tsx";
import { announce } from "../parts/toast.tsx";
import { openCards } from "./cards.tsx";

const MAX_COUNT: number = 1000;
const MAX_PREFIX_CHARS: number = 20;

export function GenerateIds({ study, onClose }: { study: string; onClose: () => void }): JSX.Element {
  const [[count, setCount], [prefix, setPrefix]] = [useState("24"), useState("")];
  const [wantsCards, setWantsCards] = useState(true);
  const generate = async (): Promise<void> => {
    const body = { count: Number(count), prefix: prefix.trim() || undefined };
    const { ids } = await api("POST /studies/{id}/external-ids/generate", { path: { id: study }, body });
    announce(say("ids_added", { count: ids.length }));
    refresh();
    if (wantsCards) openCards(study, ids);
  };
  return (
    <FormDialog title={say("ids_generate")} confirm={say("ids_generate_confirm")} act={generate} onClose={onClose}>
      <p>{say("ids_generate_about")}</p>
      <BoundedField
        type="number"
        required
        min={1}
        max={MAX_COUNT}
        label={say("ids_how_many")}
        value={count}
        onChange={setCount}
      />
      <TextField
        kind="code"
        maxLength={MAX_PREFIX_CHARS}
        label={say("ids_prefix")}
        hint={say("ids_prefix_hint")}
        value={prefix}
        onChange={setPrefix}
      />
      <Checkbox label={say("ids_then_cards")} value={wantsCards} onChange={setWantsCards} />
    </FormDialog>
  );
}
