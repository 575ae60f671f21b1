import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { seesWholeProgram } from "../parts/staff.ts";
import { readTags, TagsField, unfitTag } from "../parts/tags.tsx";
import { JobDialog, type JobProps } from "./job-dialog.tsx";

export function Retag(job: JobProps): JSX.Element {
  const [added, setAdded] = useState("");
  const [removed, setRemoved] = useState("");
  const tag = { add: readTags(added), remove: readTags(removed) };
  const isComplete = tag.add.length + tag.remove.length > 0 && !unfitTag(`${added} ${removed}`);
  return (
    <JobDialog
      {...job}
      title={say("change_tags")}
      confirm={say("change_tags")}
      action={isComplete ? { tag } : undefined}
    >
      <TagsField label={say("tags_to_add")} value={added} onChange={setAdded} />
      <TagsField label={say("tags_to_remove")} value={removed} onChange={setRemoved} />
      <p>{say("retag_about")}</p>
      {!seesWholeProgram() && <p>{say("untag_own")}</p>}
    </JobDialog>
  );
}
