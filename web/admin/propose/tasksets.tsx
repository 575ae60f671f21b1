// The forms for a new taskset and for its prompts.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { LANGUAGE, say, sayCount } from "../../shared/words.ts";
import { LANGUAGE_OPTIONS } from "../parts/facts.tsx";
import { Choices, type Option, SelectField, TextField } from "../parts/field.tsx";
import { useGivenPrompts } from "./given.tsx";
import { useNaming } from "./naming.tsx";
import type { Change, Program, TasksetOutline } from "./program.ts";
import { ProposalForm } from "./proposal-form.tsx";
import { NEW_RULE, useRules } from "./rules.tsx";

/** The other types need pictures or clips, which go into git directly. */
const TYPES: Option<string>[] = [
  { value: "read", label: say("propose_type_read") },
  { value: "answer", label: say("propose_type_answer") },
  { value: "hold", label: say("propose_type_hold") },
];

export function NewTaskset({ program }: { program: Program }): JSX.Element {
  const [{ name, id }, naming] = useNaming(say("propose_name"), say("propose_name_hint"));
  const [language, setLanguage] = useState(LANGUAGE);
  const [type, setType] = useState("read");
  const [instructions, setInstructions] = useState("");
  const [upload, listFields] = useGivenPrompts();
  const [rules, ruleFields] = useRules([NEW_RULE]);
  const change: Change = { kind: "new_taskset", id, name, language, type, instructions, rules };
  return (
    <ProposalForm program={program} change={change} upload={upload}>
      {naming}
      <SelectField label={say("language")} value={language} onChange={setLanguage} options={LANGUAGE_OPTIONS} />
      <SelectField label={say("propose_type")} value={type} onChange={setType} options={TYPES} />
      <TextField
        label={say("propose_instructions")}
        hint={say("propose_instructions_hint")}
        value={instructions}
        onChange={setInstructions}
      />
      {listFields}
      {ruleFields}
    </ProposalForm>
  );
}

export function Prompts({ program, taskset }: { program: Program; taskset: TasksetOutline }): JSX.Element {
  const [how, setHow] = useState<"add" | "replace">("add");
  const [upload, listFields] = useGivenPrompts();
  const options = [
    { value: "add" as const, label: say("propose_add") },
    { value: "replace" as const, label: say("propose_replace"), hint: say("propose_replace_hint") },
  ];
  const change: Change = { kind: "prompts", taskset: taskset.id, replace: how === "replace" };
  return (
    <ProposalForm program={program} change={change} upload={upload}>
      <Choices label={sayCount("propose_has", taskset.tasks)} value={how} onChange={setHow} options={options} />
      {listFields}
    </ProposalForm>
  );
}
