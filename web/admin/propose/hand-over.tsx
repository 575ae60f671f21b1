// Gets a change's files to the git host: through its own pages where they fit, else as a download.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { CopyButton } from "../parts/handing-over.tsx";
import { Panel } from "../parts/heading.tsx";
import { Download } from "./download.tsx";
import { type Host, hostOf, type Step } from "./git-host.ts";
import { OutsideLink } from "./outside-link.tsx";
import type { Edit, Program } from "./program.ts";

const MAX_TITLE: number = 200;

interface HandOverProps {
  edits: Edit[];
  summary: string;
  repository: Program["repository"];
}

export function HandOver({ edits, summary, repository }: HandOverProps): JSX.Element {
  const [branch] = useState(() => branchFor(edits));
  const host = repository ? hostOf(repository) : undefined;
  const steps = host?.steps(edits, branch);
  const download = (
    <Download edits={edits} summary={summary} repository={repository} host={host} name={branch} isMain={!steps} />
  );
  return (
    <Panel title={say("propose_hand_over")} about={say("propose_from_deployed")}>
      {host && steps ? (
        <>
          <ol class="steps">
            {steps.map((step, at) => (
              <HostStep key={step.edit.path} step={step} host={host} branch={branch} isFirst={at === 0} />
            ))}
            <li>
              <p>{say("propose_step_request")}</p>
              <OutsideLink href={host.request(branch, [...summary].slice(0, MAX_TITLE).join(""))}>
                {say("propose_open_request", { host: host.name })}
              </OutsideLink>
            </li>
          </ol>
          <details>
            <summary>{say("propose_download_instead")}</summary>
            {download}
          </details>
        </>
      ) : (
        download
      )}
    </Panel>
  );
}

/** The time keeps two proposals for one folder apart. */
function branchFor(edits: Edit[]): string {
  const folder = edits[0]?.path.split("/")[1]?.replaceAll(".", "-");
  return `${folder}-${new Date().toISOString().replace(/\D/g, "").slice(0, 12)}`;
}

interface HostStepProps {
  step: Step;
  host: Host;
  branch: string;
  isFirst: boolean;
}

function HostStep({ step: { edit, address, how }, host, branch, isFirst }: HostStepProps): JSX.Element {
  const file = edit.path.split("/").pop() ?? "";
  const what = {
    filled: say("propose_step_filled"),
    pasted: say("propose_step_pasted"),
    deleted: say("propose_step_deleted"),
  };
  return (
    <li>
      <p>
        <code>{edit.path}</code>
      </p>
      <p>
        {what[how]} {isFirst ? say("propose_commit_first", { branch }) : say("propose_commit_next", { branch })}
      </p>
      <div class="actions">
        {how === "pasted" && <CopyButton text={edit.text ?? ""} label={say("propose_copy_file", { file })} />}
        <OutsideLink href={address} isMain={isFirst}>
          {say("propose_open_file", { file, host: host.name })}
        </OutsideLink>
        {isFirst && <CopyButton text={branch} label={say("propose_copy_branch")} />}
      </div>
    </li>
  );
}
