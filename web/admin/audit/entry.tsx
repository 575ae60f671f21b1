// One entry of the audit trail, in plain words.

import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { isErased, SpeakerLink } from "../participants/labels.tsx";
import { Dialog, Opener } from "../parts/dialog.tsx";
import { Facts, When } from "../parts/facts.tsx";
import { Icon } from "../parts/icon.tsx";
import { StudyNames } from "../parts/study-names.tsx";
import { currentStudy } from "../shell/study-view.ts";
import { nameOfMember } from "../staff/labels.tsx";
import { nameOfKey, Value } from "./values.tsx";

type AuditEntry = Schemas["AuditEntry"];

/** Downloads that have words of their own, by their target. */
const DOWNLOADS: Map<string | null, string> = new Map([
  ["participant", say("audit_download_participant")],
  ["journal-copies", say("audit_download_copies")],
  ["backup", say("audit_download_backup")],
  ["stored", say("audit_download_stored")],
]);

function deedOf({ action, target, speaker_id, detail }: AuditEntry): string {
  if (action === "change.external_ids") return say(`audit_ids_${detail?.action}`);
  // Erasure takes the target, which told one recording from all.
  if (action === "change.delete_recordings" && isErased(speaker_id)) return say("audit_change_delete_some");
  if (action === "change.delete_recordings" && target) return say("audit_change_delete_recording");
  return (action === "download" && DOWNLOADS.get(target)) || say(`audit_${action.replace(".", "_")}`);
}

function Subject({ entry: { speaker_id, detail, action, target } }: { entry: AuditEntry }): JSX.Element | null {
  if (speaker_id && target && action === "change.invite_to_study") {
    return (
      <>
        <SpeakerLink id={speaker_id} /> <StudyNames of={[target]} />
      </>
    );
  }
  if (speaker_id) return <SpeakerLink id={speaker_id} />;
  if (target && ["change.external_ids", "change.purge_study"].includes(action)) return <StudyNames of={[target]} />;
  const name = detail?.staff_email ?? (action === "download" && !DOWNLOADS.has(target) && target);
  return typeof name === "string" ? <bdi>{name}</bdi> : null;
}

function Before({ name, of }: { name: string; of: unknown }): JSX.Element {
  return (
    <span class="before">
      <span class="unseen">{say("value_before")} </span>
      <Value name={name} of={of} />{" "}
    </span>
  );
}

/** What changed, and then what else the entry says. */
function Values({ entry }: { entry: AuditEntry }): JSX.Element | null {
  const [before, after] = [entry.old ?? {}, entry.new ?? {}];
  const isInTitle = (name: string): boolean =>
    name === "email" && !(entry.old && entry.new) && entry.detail?.staff_email !== undefined;
  const changed = Object.keys({ ...before, ...after }).filter((name) => !isInTitle(name));
  const details = Object.entries(entry.detail ?? {}).filter(
    ([name]) => name !== "staff_email" && !(name === "action" && entry.action === "change.external_ids"),
  );
  if (changed.length + details.length === 0) return null;
  return (
    <dl class="values">
      {changed.map((name) => (
        <div key={name}>
          <dt>{nameOfKey(name)}</dt>
          <dd>
            {name in before && <Before name={name} of={before[name]} />}
            {name in before && name in after && (
              <>
                <Icon name="becomes" />
                <span class="unseen">{say("value_after")}</span>{" "}
              </>
            )}
            {name in after && <Value name={name} of={after[name]} />}
          </dd>
        </div>
      ))}
      {details.map(([name, value]) => (
        <div key={`detail ${name}`}>
          <dt>{nameOfKey(name)}</dt>
          <dd>
            <Value name={name} of={value} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** What a log or another record is matched by. */
function Identifiers({ entry }: { entry: AuditEntry }): JSX.Element {
  const code = (id: string | null): JSX.Element | null => (id ? <code>{id}</code> : null);
  return (
    <Facts
      of={[
        [say("when"), code(entry.at)],
        [say("kind"), code(entry.action)],
        [say("member"), code(entry.staff_id)],
        [say("token"), code(entry.token_id)],
        [say("network_address"), code(entry.address)],
        [say("studies"), code(entry.studies.join(", "))],
        [say("erased_participant"), isErased(entry.speaker_id) && code(entry.speaker_id)],
        [say("entry_target"), code(entry.target)],
        [say("request_id"), code(entry.request_id)],
      ]}
    />
  );
}

export function Entry({ entry }: { entry: AuditEntry }): JSX.Element {
  const { at, staff_email, staff_id, token_id, address, number } = entry;
  const title = say("entry_number", { number });
  return (
    <li>
      <div>
        <p>
          <strong>{deedOf(entry)}</strong> <Subject entry={entry} />
        </p>
        <Values entry={entry} />
      </div>
      <p class="quiet doer">
        <Icon name="account" />
        <bdi>{nameOfMember(staff_email, staff_id)}</bdi> {token_id && <span>{say("with_token")}</span>}{" "}
        {address && <bdi>{address}</bdi>} {!currentStudy() && <StudyNames of={entry.studies} />}
      </p>
      <div class="quiet moment">
        <When at={at} />{" "}
        <Opener class="plain small" label={say("details")} name={say("details_of", { name: title })}>
          {(close) => (
            <Dialog title={title} onClose={close}>
              <Identifiers entry={entry} />
            </Dialog>
          )}
        </Opener>
      </div>
    </li>
  );
}
