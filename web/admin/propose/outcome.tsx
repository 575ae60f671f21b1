// What the check found: faults, the effect, the text as participants would see it, and the files.
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { say, sayCount } from "../../shared/words.ts";
import { Panel } from "../parts/heading.tsx";
import { HandOver } from "./hand-over.tsx";
import type { Program, Proposal, Review } from "./program.ts";

const MAX_FAULTS: number = 20;

interface OutcomeProps {
  proposal: Proposal;
  repository: Program["repository"];
  language?: string;
}

export function Outcome({
  proposal: { faults, review, edits, preview },
  repository,
  language,
}: OutcomeProps): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    heading.current?.focus({ preventScroll: true });
    heading.current?.parentElement?.scrollIntoView({ block: "start" });
  }, []);
  const errors = faults.filter(({ severity }) => severity === "error");
  const warnings = faults.filter(({ severity }) => severity === "warning");
  const isSound = errors.length === 0;
  return (
    <>
      <section class="card stack outcome">
        <div class="heading">
          <h2 tabIndex={-1} ref={heading}>
            {isSound ? say("propose_effect") : sayCount("propose_errors", errors.length)}
          </h2>
        </div>
        <Faults of={errors} look="problem" />
        {isSound && review && edits.length > 0 && <Effects of={review} />}
        {isSound && edits.length === 0 && <p>{say("propose_no_change")}</p>}
        <Faults of={warnings} look="notice" title={sayCount("propose_warnings", warnings.length)} />
      </section>
      {isSound && preview && (
        <Panel title={say("propose_preview")}>
          {/* The desk has sanitised it, and the page's policy would run no script in it anyway. */}
          <article class="consent-text" lang={language} dir="auto" dangerouslySetInnerHTML={{ __html: preview }} />
        </Panel>
      )}
      {review && edits.length > 0 && <HandOver edits={edits} summary={review.summary} repository={repository} />}
    </>
  );
}

function Faults({ of, look, title }: { of: Proposal["faults"]; look: string; title?: string }): JSX.Element | null {
  if (of.length === 0) return null;
  return (
    <div class={look}>
      {title && <h3>{title}</h3>}
      <ul class="rows tight">
        {of.slice(0, MAX_FAULTS).map(({ file, line, problem, remedy }) => (
          <li key={`${file} ${line} ${problem}`}>
            <p lang="en" dir="ltr">
              <strong>
                <WithCode text={problem} />
              </strong>{" "}
              <WithCode text={remedy} />
            </p>
            <p class="hint">{say("propose_place", { file, line })}</p>
          </li>
        ))}
        {of.length > MAX_FAULTS && <li>{say("propose_more", { count: of.length - MAX_FAULTS })}</li>}
      </ul>
    </div>
  );
}

/** The checks write names between backticks, as on the command line. */
function WithCode({ text }: { text: string }): JSX.Element {
  return <>{text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? <code key={part}>{part}</code> : part))}</>;
}

function Effects({ of: { summary, sections } }: { of: Review }): JSX.Element {
  return (
    <div lang="en" dir="ltr" class="effects">
      <p class="summary">{summary}</p>
      {sections.map(({ title, effects }) => (
        <div key={title}>
          <h3>{title}</h3>
          <ul>
            {effects.map(({ text, examples }) => (
              <li key={text}>
                {text}
                {examples.length > 0 && (
                  <ul class="quiet">
                    {examples.map((example) => (
                      <li key={example}>
                        <bdi>{example}</bdi>
                      </li>
                    ))}
                  </ul>
                )}
              </li>
            ))}
          </ul>
        </div>
      ))}
    </div>
  );
}
