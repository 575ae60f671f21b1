// Every change in bulk: a form, a preview of its effect, and a button that starts it.

import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { api, codeOf, type Schemas } from "../../shared/api.ts";
import { randomId } from "../../shared/hex.ts";
import { say } from "../../shared/words.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { confirming, Failure, refresh, useLoad, useSettled } from "../parts/loading.tsx";
import { StudyNames } from "../parts/study-names.tsx";
import { ChooseStudyFirst } from "../shell/study-switch.tsx";
import { hasStudies } from "../shell/study-view.ts";
import { follow } from "./progress.tsx";
import { asidesOf, outcomeOf } from "./wording.ts";

export interface JobProps {
  people: Schemas["People"];
  /** The same people, in words. */
  who: string;
  onClose: () => void;
}

interface JobDialogProps extends JobProps {
  title: string;
  confirm: string;
  /** Undefined while the form is not complete. */
  action: Schemas["Action"] | undefined;
  children: ComponentChildren;
}

type Effect = Schemas["JobEffect"];
type Preview = Pick<Schemas["JobPreview"], "effect" | "made_for">;
type Counted = { done: number; total: number };

function peopleIn({ changed, unchanged, other_language, too_many_tags, outside_study }: Effect): number {
  return changed + unchanged + other_language + too_many_tags + outside_study;
}

async function preview(body: Schemas["NewJob"], signal: AbortSignal, report: (so: Counted) => void): Promise<Preview> {
  let part = await api("POST /jobs/preview", { body });
  const sum = { ...part.effect };
  while (part.next !== null && !signal.aborted) {
    report({ done: peopleIn(sum), total: part.total });
    part = await api("POST /jobs/preview", { body, query: { cursor: part.next } });
    for (const kind of Object.keys(sum) as (keyof Effect)[]) sum[kind] += part.effect[kind];
  }
  return { effect: sum, made_for: part.made_for };
}

function MadeFor({ action, studies }: { action: Schemas["Action"]; studies: string[] }): JSX.Element | null {
  if (!hasStudies() || "unassign" in action || ("tag" in action && !action.tag.add?.length)) return null;
  if (studies.length === 0) return <p class="notice">{say("made_for_all")}</p>;
  return (
    <p>
      {say("made_for")} <StudyNames of={studies} />
    </p>
  );
}

export function JobDialog({ people, who, action, children, ...frame }: JobDialogProps): JSX.Element {
  const wanted = action ? JSON.stringify({ ...people, action }) : "";
  const settled = useSettled(wanted);
  const [counted, setCounted] = useState<Counted & { of: string }>();
  const loaded = useLoad(async (signal) => {
    return settled ? preview(JSON.parse(settled), signal, (so) => setCounted({ ...so, of: settled })) : undefined;
  }, settled);
  // Only a preview of the form as it now stands can be confirmed.
  const { value, error } = settled === wanted ? loaded : { value: undefined, error: undefined };
  const effect = value?.effect;
  // The same for each try, so that trying again after a lost reply starts no second job.
  const id = useMemo(randomId, [wanted]);
  const start = async (): Promise<void> => {
    if (!action || !effect) return;
    const { job } = await confirming(api("POST /jobs", { body: { ...people, action, id, total: peopleIn(effect) } }));
    follow(job);
  };
  const danger = action && "unassign" in action;
  return (
    <FormDialog {...frame} danger={danger} isReady={Boolean(effect?.changed)} act={start}>
      <p class="about for-whom">{say("for_whom", { who })}</p>
      {children}
      {codeOf(error) === "choose_study" ? <ChooseStudyFirst /> : <Failure error={error} retry={refresh} />}
      <div class="effect" role="status" hidden={Boolean(error)}>
        <h3>{say("effect")}</h3>
        {!action && <p>{say("effect_incomplete")}</p>}
        {action && !effect && <p>{say("effect_counting")}</p>}
        {!effect && counted?.of === wanted && (
          <progress value={counted.done} max={counted.total} aria-label={say("effect_counting")} />
        )}
        {action && value && effect && (
          <>
            <p class="outcome">{outcomeOf(action, effect, "will")}</p>
            {asidesOf(effect).map((aside) => (
              <p key={aside}>{aside}</p>
            ))}
            {effect.changed > 0 && <MadeFor action={action} studies={value.made_for} />}
          </>
        )}
      </div>
    </FormDialog>
  );
}
