// The form for a taskset's enrollment rules.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { Checks } from "../choice/checks.tsx";
import { Field, type Option, SelectField, TextField } from "../parts/field.tsx";
import { Icon } from "../parts/icon.tsx";
import { readTags, TagsField } from "../parts/tags.tsx";
import { hasStudies, studiesInView } from "../shell/study-view.ts";
import type { Program, Rule, TasksetOutline } from "./program.ts";
import { ProposalForm } from "./proposal-form.tsx";

export const NEW_RULE: Rule = {
  from: null,
  priority: 1,
  tags: [],
  studies: [],
  not_tags: [],
  not_studies: [],
  pick: "all",
  count: null,
  tasks: [],
};

const PICKS: Option<string>[] = [
  { value: "all", label: say("propose_pick_all") },
  { value: "random", label: say("propose_pick_random") },
  { value: "least-recorded", label: say("propose_pick_least") },
  { value: "listed", label: say("propose_pick_listed") },
];
const COUNTED: string[] = ["random", "least-recorded"];
const LARGEST: number = 1_000_000_000;

/** A rule as it stands in its fields. */
interface Typed extends Record<"priority" | "tags" | "not_tags" | "pick" | "count" | "tasks", string> {
  key: number;
  was: Rule;
  studies: string[];
  not_studies: string[];
}

export function Rules({ program, taskset }: { program: Program; taskset: TasksetOutline }): JSX.Element {
  const [rules, fields] = useRules(taskset.rules);
  return (
    <ProposalForm program={program} change={{ kind: "rules", taskset: taskset.id, rules }}>
      {fields}
    </ProposalForm>
  );
}

export function useRules(start: Rule[]): [Rule[], JSX.Element] {
  const [typed, setTyped] = useState(() => start.map(toTyped));
  const [adder, nextKey] = [useRef<HTMLButtonElement>(null), useRef(start.length)];
  const remove = (rule: Typed): void => {
    setTyped(typed.filter((other) => other !== rule));
    adder.current?.focus();
  };
  const fields = (
    <>
      {typed.map((rule, at) => (
        <RuleFields
          key={rule.key}
          rule={rule}
          number={at + 1}
          isAdded={rule.key >= start.length}
          onChange={(changes) =>
            setTyped((all) => all.map((other) => (other.key === rule.key ? { ...other, ...changes } : other)))
          }
          onRemove={() => remove(rule)}
        />
      ))}
      <p class="quiet">{typed.length === 0 ? say("propose_no_rules") : say("propose_rules_hint")}</p>
      {typed.some(({ studies }) => studies.length > 0) && <p class="quiet">{say("rules_on_joining")}</p>}
      <button type="button" ref={adder} onClick={() => setTyped([...typed, toTyped(NEW_RULE, nextKey.current++)])}>
        <Icon name="add" />
        {say("propose_add_rule")}
      </button>
    </>
  );
  return [typed.map(toRule), fields];
}

function toTyped(was: Rule, key: number): Typed {
  const { priority, tags, studies, not_tags, not_studies, pick, count, tasks } = was;
  return {
    key,
    was,
    priority: String(priority),
    tags: tags.join(", "),
    studies,
    not_tags: not_tags.join(", "),
    not_studies,
    pick,
    count: String(count ?? ""),
    tasks: tasks.join("\n"),
  };
}

function tagsFrom(typed: string, were: string[]): string[] {
  return typed === were.join(", ") ? were : readTags(typed);
}

/** What nobody has touched stays exactly as git has it. */
function toRule({ was, priority, tags, studies, not_tags, not_studies, pick, count, tasks }: Typed): Rule {
  const listed = tasks === was.tasks.join("\n") ? was.tasks : tasks.split("\n").filter((line) => line.trim());
  return {
    from: was.from,
    priority: Number(priority),
    tags: tagsFrom(tags, was.tags),
    studies,
    not_tags: tagsFrom(not_tags, was.not_tags),
    not_studies,
    pick,
    count: COUNTED.includes(pick) ? Number(count) : null,
    tasks: pick === "listed" ? listed : [],
  };
}

interface RuleFieldsProps {
  rule: Typed;
  number: number;
  isAdded: boolean;
  onChange: (changes: Partial<Typed>) => void;
  onRemove: () => void;
}

function RuleFields({ rule, number, isAdded, onChange, onRemove }: RuleFieldsProps): JSX.Element {
  const group = useRef<HTMLFieldSetElement>(null);
  useLayoutEffect(() => {
    if (isAdded) group.current?.querySelector("select")?.focus();
  }, []);
  const whole = (key: "count" | "priority", min: number, label: string, hint?: string): JSX.Element => (
    <Field label={label} hint={hint}>
      {(control) => (
        <input
          {...control}
          type="number"
          min={min}
          max={LARGEST}
          required
          value={rule[key]}
          onInput={(event) => onChange({ [key]: event.currentTarget.value })}
        />
      )}
    </Field>
  );
  const studies = (key: "studies" | "not_studies"): JSX.Element => (
    <Checks
      label={say(`propose_${key}`)}
      blank={say("no_condition")}
      options={studiesInView().map(({ id, name }) => ({ value: id, label: name }))}
      value={rule[key]}
      onChange={(ids) => onChange({ [key]: ids })}
    />
  );
  return (
    <fieldset class="rule" ref={group}>
      <legend>{say("propose_rule", { number })}</legend>
      <div class="fields">
        <SelectField
          label={say("propose_pick")}
          value={rule.pick}
          onChange={(pick) => onChange({ pick })}
          options={PICKS}
        />
        {COUNTED.includes(rule.pick) && whole("count", 1, say("propose_count"))}
      </div>
      {rule.pick === "listed" && (
        <TextField
          label={say("propose_listed")}
          hint={say("propose_listed_hint")}
          kind="lines"
          required
          value={rule.tasks}
          onChange={(tasks) => onChange({ tasks })}
        />
      )}
      <TagsField label={say("propose_tags")} value={rule.tags} onChange={(tags) => onChange({ tags })} />
      <TagsField
        label={say("propose_not_tags")}
        value={rule.not_tags}
        onChange={(not_tags) => onChange({ not_tags })}
      />
      {hasStudies() && (
        <div class="choosing">
          <div class="lists">
            {studies("studies")}
            {studies("not_studies")}
          </div>
        </div>
      )}
      {whole("priority", -LARGEST, say("propose_priority"), say("propose_priority_hint"))}
      <button type="button" class="small wary" onClick={onRemove}>
        {say("propose_remove_rule", { number })}
      </button>
    </fieldset>
  );
}
