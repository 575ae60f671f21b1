import type { JSX } from "preact";
import { api, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { ConsentText } from "../consents/text.tsx";
import { href } from "../parts/address.ts";
import { Dialog, Opener } from "../parts/dialog.tsx";
import { Badge, type Fact, Facts, When } from "../parts/facts.tsx";
import { date, dateTime, timeZone, zoneName } from "../parts/formats.ts";
import { Empty } from "../parts/heading.tsx";
import { Loaded, useLoad } from "../parts/loading.tsx";
import { isAdmin, isProgramAdmin } from "../parts/staff.ts";
import { type Column, Table } from "../parts/table.tsx";
import { SignedCopy } from "../requests/signed-copy.tsx";
import { Withdraw } from "../requests/withdraw.tsx";

type Agreement = Schemas["AgreementView"];

function ConsentLink({ id, version }: Schemas["ConsentVersion"]): JSX.Element {
  return <a href={href(`/consents/${id}`, { version })}>{`${id} ${version}`}</a>;
}

/** Staff who may not see names still learn who signed. */
function signatureOf({ agreed, imported, signer, signature, signed_for }: Agreement): string {
  if (!agreed) return "";
  if (imported) return say("imported_agreement");
  if (!signature) return say(`signer_${signer}`);
  return say(`signed_by_${signer}`, { name: signature, participant: signed_for ?? "…" });
}

/** Nobody signed an imported agreement here. */
function titleOf({ imported }: Agreement): string {
  return imported ? say("consent_text") : say("as_signed");
}

function answerOf({ agreed, withdrawn_at }: Agreement): JSX.Element {
  if (withdrawn_at) return <Badge tone="bad">{say("withdrawn_on", { date: date(withdrawn_at) })}</Badge>;
  return agreed ? <Badge tone="good">{say("agreed")}</Badge> : <Badge>{say("declined")}</Badge>;
}

function termOf({ agreed, optional, on_withdrawal }: Agreement): string | false {
  return agreed && say(`term_${optional ? "optional" : on_withdrawal}`);
}

const COLUMNS: Column<Agreement>[] = [
  {
    name: say("consent"),
    cell: ({ consent, version, optional }) => (
      <>
        <ConsentLink id={consent} version={version} /> {optional && <Badge>{say("optional")}</Badge>}
      </>
    ),
  },
  { name: say("answer"), cell: answerOf },
  { name: say("signature"), cell: (agreement) => agreement.agreed && <bdi>{signatureOf(agreement)}</bdi> },
  { name: say("when"), cell: ({ answered_at }) => <When at={answered_at} /> },
  { name: say("if_withdrawn"), cell: termOf },
];

function controls(id: string): Column<Agreement> {
  const cell = (agreement: Agreement): JSX.Element | false => {
    const { consent, version, agreed, withdrawn_at } = agreement;
    return (
      agreed && (
        <>
          <Opener class="plain small" label={titleOf(agreement)}>
            {(close) => <Signed id={id} agreement={agreement} onClose={close} />}
          </Opener>{" "}
          {isProgramAdmin() && !withdrawn_at && (
            <Opener
              class="plain small"
              label={say("withdraw")}
              name={say("withdraw_named", { name: `${consent} ${version}` })}
            >
              {(close) => <Withdraw id={id} consent={consent} onClose={close} />}
            </Opener>
          )}
        </>
      )
    );
  };
  return { name: say("as_signed"), look: "control", cell };
}

function Signed({ id, agreement, onClose }: { id: string; agreement: Agreement; onClose: () => void }): JSX.Element {
  const { answered_at, withdrawn_at } = agreement;
  const path = { id: agreement.consent, version: agreement.version };
  const signed = useLoad(() => api("GET /consents/{id}/{version}", { path }));
  const facts: Fact[] = [
    [say("consent"), `${path.id} ${path.version}`],
    [say("signature"), signatureOf(agreement)],
    // A copy is read elsewhere, so its time names the zone.
    [say("when"), `${dateTime(answered_at)} (${zoneName(timeZone())})`],
    [say("if_withdrawn"), termOf(agreement)],
    [say("state"), withdrawn_at && say("withdrawn_on", { date: date(withdrawn_at) })],
  ];
  return (
    <Dialog title={titleOf(agreement)} wide onClose={onClose}>
      <Facts of={facts} />
      <Loaded from={signed}>
        {(text) => (
          <>
            <ConsentText of={text} />
            {isAdmin() && <SignedCopy speaker={id} facts={facts} text={text} />}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

export function Agreements({ person }: { person: Schemas["ParticipantDetail"] }): JSX.Element {
  const { speaker_id, agreements, consents_due } = person;
  return (
    <div class="stack">
      {consents_due.map(({ id, version, optional }) => (
        <p class="notice" key={id}>
          {optional ? say("due_optional") : say("due_required")} <ConsentLink id={id} version={version} />
        </p>
      ))}
      {agreements.length === 0 ? (
        <Empty title={say("no_agreements")} />
      ) : (
        <Table name={say("consents")} rows={[...agreements].reverse()} columns={[...COLUMNS, controls(speaker_id)]} />
      )}
    </div>
  );
}
