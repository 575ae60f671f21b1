// The Export screen: a choice of recordings, as a count, a command and a ZIP.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { addressOf, type Choice, currentChoice } from "../choice/choice.ts";
import { ChoiceFields } from "../choice/choice-fields.tsx";
import { isFilterElsewhere } from "../participants/filter.ts";
import { go } from "../parts/address.ts";
import { type Fact, Facts } from "../parts/facts.tsx";
import { submitting } from "../parts/field.tsx";
import { duration, fileSize } from "../parts/formats.ts";
import { CopyButton } from "../parts/handing-over.tsx";
import { Heading, Panel } from "../parts/heading.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";
import { canListen } from "../parts/staff.ts";
import { currentStudy } from "../shell/study-view.ts";
import { commandFor, currentShape, needsText, type Shape } from "./shape.ts";
import { ShapeFields } from "./shape-fields.tsx";
import { ExportTabs } from "./tabs.tsx";
import { ZipDownload } from "./zip-download.tsx";

type Count = Schemas["DatasetCount"];

function amountOf(count: Count, { format }: Shape): Schemas["Amount"] {
  return needsText(format) ? count.with_text : count;
}

export function Export(): JSX.Element {
  const [choice, shape] = [currentChoice(), currentShape()];
  const study = currentStudy();
  const count = useLoad(() => api("POST /datasets/count", { body: choice }), JSON.stringify(choice));
  // Until the count is of this very choice, its command and its ZIP are not on offer.
  const isCurrent = count.value !== undefined;
  return (
    <>
      <Heading about={study ? say("export_study_about", { study: study.name }) : say("export_about")}>
        {say("export")}
      </Heading>
      <ExportTabs current="export" />
      {isFilterElsewhere() && <p class="notice">{say("filter_elsewhere")}</p>}
      <div class="columns ragged export">
        <div class="stack">
          <Panel title={say("which_recordings")}>
            <Choosing choice={choice} />
          </Panel>
        </div>
        <div class="stack">
          <Panel title={say("export_shape")}>
            <ShapeFields shape={shape} />
          </Panel>
          <Loaded from={count} keep>
            {(counted) => (
              <div class="stack">
                <Contents count={counted} shape={shape} />
                <Panel title={say("export_get")}>
                  <Command text={commandFor(shape, counted.flags, study?.id)} isCurrent={isCurrent} />
                  <div class="zip">
                    {!canListen() && <p class="quiet">{say("zip_reviewers_only")}</p>}
                    {canListen() && isCurrent && (
                      <ZipDownload
                        key={JSON.stringify([choice, shape])}
                        choice={choice}
                        shape={shape}
                        amount={amountOf(counted, shape)}
                      />
                    )}
                  </div>
                </Panel>
              </div>
            )}
          </Loaded>
        </div>
      </div>
    </>
  );
}

/** A tick counts at once, and what is typed counts on Enter or when its field is left. */
function Choosing({ choice }: { choice: Choice }): JSX.Element {
  const [draft, setDraft] = useState(choice);
  const latest = useRef(choice);
  const edit = (edited: Choice): void => {
    latest.current = edited;
    setDraft(edited);
  };
  useLayoutEffect(() => edit(choice), [JSON.stringify(choice)]);
  const apply = (): void => go(addressOf(latest.current), "replace");
  return (
    <form onChange={apply} onSubmit={submitting(apply)}>
      <ChoiceFields purpose="export" value={draft} onChange={edit} />
      <button type="submit" hidden />
    </form>
  );
}

function Contents({ count, shape }: { count: Count; shape: Shape }): JSX.Element {
  const { recordings, speakers, duration_ms, bytes } = amountOf(count, shape);
  const leftOut = count.left_out.map(({ reason, recordings }): Fact => [say(`left_out_${reason}`), recordings]);
  if (recordings < count.recordings) leftOut.push([say("left_out_no_text"), count.recordings - recordings]);
  return (
    <Panel title={say("export_holds")}>
      <div role="status">
        <Facts
          look="figures"
          of={[
            [say("recordings"), recordings],
            [say("speakers"), speakers],
            [say("speech"), duration(duration_ms)],
            [say("original_size"), fileSize(bytes)],
          ]}
        />
      </div>
      {leftOut.length > 0 && (
        <div class="left-out">
          <h3>{say("left_out")}</h3>
          <Facts of={leftOut} />
        </div>
      )}
    </Panel>
  );
}

function Command({ text, isCurrent }: { text: string; isCurrent: boolean }): JSX.Element {
  return (
    <>
      <code class="command" dir="ltr" translate={false}>
        {text.split(/( )/).map((word, at) => (word === " " ? word : <span key={at}>{word}</span>))}
      </code>
      <fieldset class="actions" disabled={!isCurrent}>
        <CopyButton class="primary" text={text} label={say("copy_command")} />
      </fieldset>
      <p class="hint">{say("command_hint", { url: location.origin })}</p>
    </>
  );
}
