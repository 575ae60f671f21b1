// The forms for a new consent and for a new version of one.
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { LANGUAGE, say } from "../../shared/words.ts";
import { LANGUAGE_OPTIONS } from "../parts/facts.tsx";
import { Checkbox, Choices, Field, SelectField } from "../parts/field.tsx";
import { timeZone, zoneName } from "../parts/formats.ts";
import { readTags, TagsField } from "../parts/tags.tsx";
import { instantOf, wallClock } from "../parts/wall-clock.ts";
import { useGivenText } from "./given.tsx";
import { useNaming } from "./naming.tsx";
import type { Change, ConsentOutline, Program } from "./program.ts";
import { ProposalForm } from "./proposal-form.tsx";

/** Time for a review and a deploy. */
const USUAL_NOTICE_MS: number = 7 * 86_400_000;

export function NewConsent({ program }: { program: Program }): JSX.Element {
  const [{ name: description, id }, naming] = useNaming(say("propose_heading"), say("propose_heading_hint"));
  const [language, setLanguage] = useState(LANGUAGE);
  const [tags, setTags] = useState("");
  const [optional, setOptional] = useState(false);
  const [upload, textFields] = useGivenText(language);
  const [live, liveField] = useLive();
  const change: Change = { kind: "new_consent", id, description, language, optional, tags: readTags(tags), live };
  return (
    <ProposalForm program={program} change={change} upload={upload} language={language}>
      {naming}
      <SelectField label={say("language")} value={language} onChange={setLanguage} options={LANGUAGE_OPTIONS} />
      <TagsField label={say("propose_tags")} value={tags} onChange={setTags} />
      <div class="field">
        <Checkbox
          label={say("propose_optional")}
          hint={say("propose_optional_hint")}
          value={optional}
          onChange={setOptional}
        />
      </div>
      {textFields}
      {liveField}
    </ProposalForm>
  );
}

export function NewVersion({ program, consent }: { program: Program; consent: ConsentOutline }): JSX.Element {
  const [upload, textFields] = useGivenText(consent.language, { path: consent.latest_path, text: consent.latest_text });
  const [live, liveField] = useLive();
  const [earlier, setEarlier] = useState<"again" | "stands">("again");
  const options = [
    { value: "again" as const, label: say("propose_ask_again"), hint: say("propose_ask_again_hint") },
    { value: "stands" as const, label: say("propose_allow_old"), hint: say("propose_allow_old_hint") },
  ];
  const change: Change = { kind: "new_version", consent: consent.id, live, allow_old: earlier === "stands" };
  return (
    <ProposalForm program={program} change={change} upload={upload} language={consent.language}>
      {textFields}
      {liveField}
      <Choices label={say("propose_earlier")} value={earlier} onChange={setEarlier} options={options} />
    </ProposalForm>
  );
}

/** The instant is empty while there is none, and the browser then does not submit the form. */
function useLive(): [string, JSX.Element] {
  const [zone, input] = [timeZone(), useRef<HTMLInputElement>(null)];
  const [shown, setShown] = useState(() => `${wallClock(Date.now() + USUAL_NOTICE_MS, zone).slice(0, 10)}T09:00`);
  const instant = instantOf(shown, zone);
  const error = shown && instant === undefined ? say("propose_no_such_time") : "";
  useLayoutEffect(() => input.current?.setCustomValidity(error), [error]);
  const field = (
    <Field label={say("propose_live")} hint={say("propose_live_hint", { zone: zoneName(zone) })} error={error}>
      {(control) => (
        <input
          {...control}
          ref={input}
          type="datetime-local"
          max="2999-12-31T23:59"
          required
          value={shown}
          onInput={(event) => setShown(event.currentTarget.value)}
        />
      )}
    </Field>
  );
  return [instant === undefined ? "" : new Date(instant).toISOString(), field];
}
