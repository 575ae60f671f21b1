// What every form shares: its fields, then the check, then the outcome.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { submitting } from "../parts/field.tsx";
import { Failure, useAction } from "../parts/loading.tsx";
import { Outcome } from "./outcome.tsx";
import type { Change, Program, Proposal } from "./program.ts";

interface ProposalFormProps {
  program: Program;
  change: Change;
  upload?: File;
  /** Of the text that is previewed. */
  language?: string;
  children: ComponentChildren;
}

interface Checked {
  asked: string;
  upload?: File;
  proposal: Proposal;
  at: number;
}

export function ProposalForm({ program, change, upload, language, children }: ProposalFormProps): JSX.Element {
  const [checked, setChecked] = useState<Checked>();
  const { run, isBusy, error } = useAction();
  const asked = JSON.stringify(change);
  const check = async (): Promise<void> => {
    setChecked({ asked, upload, proposal: await program.propose(change, upload), at: Date.now() });
  };
  // Files are handed over only for what the form says now. Faults stay in view while they are put right.
  const isCurrent = checked?.asked === asked && checked.upload === upload;
  const isShown = checked && (isCurrent || checked.proposal.faults.some(({ severity }) => severity === "error"));
  return (
    <div class="stack">
      <form class="card" onSubmit={submitting(() => run(check))}>
        {children}
        {error instanceof DOMException ? (
          <p class="problem" role="alert">
            {say("propose_file_changed")}
          </p>
        ) : (
          <Failure error={error} />
        )}
        <div class="actions closing">
          <button
            type="submit"
            class={isCurrent && checked.proposal.edits.length > 0 ? undefined : "primary"}
            aria-disabled={isBusy}
          >
            {say("propose_check")}
          </button>
        </div>
      </form>
      {isShown && (
        <Outcome key={checked.at} proposal={checked.proposal} repository={program.repository} language={language} />
      )}
    </div>
  );
}
