import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Checkbox } from "../parts/field.tsx";
import { Icon } from "../parts/icon.tsx";
import { Failure } from "../parts/loading.tsx";
import { useShared } from "../parts/shared-state.ts";
import { seesWholeProgram } from "../parts/staff.ts";
import { announce } from "../parts/toast.tsx";
import type { Change, Editor } from "./editor.ts";
import { KeyButton, KeyHint, useKeys } from "./keys.tsx";
import { type Grounds, ReasonDialog } from "./reason-dialog.tsx";

interface VerdictsProps {
  recording: Schemas["Recording"];
  editor: Editor;
  isReady: boolean;
  onJudged: () => void;
}

export function Verdicts({ recording: { review, can_redo }, editor, isReady, onJudged }: VerdictsProps): JSX.Element {
  const [asking, ask] = useState<"rejected" | "redo">();
  const [grounds, setGrounds] = useState<Grounds>({});
  const [failure, verdicts] = [useShared(editor.failure), useRef<HTMLDivElement>(null)];
  // Below a picture or a long prompt, a key would otherwise fail out of sight.
  useLayoutEffect(() => void (failure && verdicts.current?.scrollIntoView({ block: "nearest" })), [failure]);
  const judge = (change: Change): Promise<void> =>
    editor.finish(change, () => {
      announce(say(`review_${change.state}`));
      setGrounds({});
      onJudged();
    });
  // The editor keeps a failure, which is shown below.
  const change = (what: Change, done: string): void =>
    void editor.save(what).then(
      () => announce(done),
      () => undefined,
    );
  const markPersonal = (): unknown =>
    isReady && change({ personal: !review.personal }, review.personal ? say("personal_off") : say("personal_on"));
  useKeys({ P: markPersonal });
  return (
    <div class="verdicts" ref={verdicts}>
      <div class="actions">
        <KeyButton
          shortcut="A"
          class="primary"
          isUsable={isReady}
          onPress={() => judge({ state: "accepted" }).catch(() => undefined)}
        >
          <Icon name="done" />
          {say("accept")}
        </KeyButton>
        <KeyButton shortcut="R" class="wary" isUsable={isReady} onPress={() => ask("rejected")}>
          {say("reject")}
        </KeyButton>
        {can_redo && (
          <KeyButton shortcut="D" isUsable={isReady} onPress={() => ask("redo")}>
            {say("ask_redo")}
          </KeyButton>
        )}
        {review.state !== "unreviewed" && (
          <KeyButton
            shortcut="U"
            class="plain"
            onPress={() => change({ state: "unreviewed" }, say("review_unreviewed"))}
          >
            {say("unreview")}
          </KeyButton>
        )}
      </div>
      {!asking && <Failure error={failure} />}
      <fieldset class="personal" disabled={!isReady}>
        <Checkbox
          label={
            <>
              {say("holds_personal")} <KeyHint name="P" />
            </>
          }
          value={review.personal}
          onChange={markPersonal}
        />
      </fieldset>
      {!can_redo && !seesWholeProgram() && <p class="quiet">{say("review_kept_apart")}</p>}
      {asking && (
        <ReasonDialog
          state={asking}
          review={review}
          grounds={grounds}
          onGrounds={(more) => setGrounds((before) => ({ ...before, ...more }))}
          judge={judge}
          onClose={() => ask(undefined)}
        />
      )}
    </div>
  );
}
