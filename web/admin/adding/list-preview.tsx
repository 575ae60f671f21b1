import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { say, sayCount } from "../../shared/words.ts";
import { go, here, href } from "../parts/address.ts";
import { Badge } from "../parts/facts.tsx";
import { Panel } from "../parts/heading.tsx";
import { Failure, useAction } from "../parts/loading.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { Tags } from "../parts/tags.tsx";
import { IdText } from "../studies/id-text.tsx";
import { batches } from "./fresh-links.ts";
import { type Remark, send, type Verdict } from "./list.ts";

const SHOWN: number = 100;

function lineName({ line }: { line: number }): string {
  return line > 0 ? say("line_number", { line }) : say("whole_file");
}

const REMARKS: Column<Remark>[] = [
  { name: say("where"), cell: lineName },
  {
    name: say("result"),
    cell: ({ isBar }) => <Badge tone={isBar ? "bad" : "warn"}>{isBar ? say("left_out") : say("warning")}</Badge>,
  },
  { name: say("why"), cell: ({ message }) => <bdi>{message}</bdi> },
];

function rowColumns(study?: string): Column<Verdict["ready"][number]>[] {
  return [
    { name: say("where"), cell: lineName },
    { name: say("email"), cell: ({ email }) => email },
    study
      ? { name: say("external_id"), cell: ({ external_id }) => external_id && <IdText id={external_id} /> }
      : { name: say("speaker"), cell: ({ speaker_id }) => speaker_id || <span class="quiet">{say("drawn")}</span> },
    { name: say("language"), cell: ({ language }) => language },
    { name: say("tags"), cell: ({ tags }) => <Tags of={tags} /> },
    { name: say("tasks"), look: "number", cell: ({ tasks }) => tasks },
  ];
}

function Excerpt<T>({ name, rows, columns }: { name: string; rows: T[]; columns: Column<T>[] }): JSX.Element | null {
  if (rows.length === 0) return null;
  return (
    <>
      <h3>{name}</h3>
      <Table name={name} rows={rows.slice(0, SHOWN)} columns={columns} />
      {rows.length > SHOWN && <p class="quiet">{say("and_more", { count: rows.length - SHOWN })}</p>}
    </>
  );
}

export function Problems({ of }: { of: Remark[] }): JSX.Element {
  return <Excerpt name={say("problems")} rows={of} columns={REMARKS} />;
}

export function ListPreview({ of, study, onBegin }: { of: Verdict; study?: string; onBegin: () => void }): JSX.Element {
  // Once adding has begun, it goes on from its own list, whatever a later preview says.
  const [begun, setBegun] = useState<Verdict & { total: number; added: number }>();
  const adding = useAction();
  const { ready, remarks } = begun ?? of;
  const add = async (): Promise<void> => {
    let state = begun ?? { ...of, total: of.ready.length, added: 0 };
    onBegin();
    setBegun(state);
    for (const batch of batches(ready)) {
      const sent = await send(batch, study, false);
      state = {
        total: state.total,
        added: state.added + sent.ready.length,
        ready: state.ready.slice(batch.length),
        remarks: [...sent.remarks.filter(({ isBar }) => isBar), ...state.remarks],
      };
      setBegun(state);
    }
    if (state.added === state.total && here().pathname === "/add") go(href("/links", { study }));
  };
  const leftOut = new Set(remarks.filter(({ isBar, line }) => isBar && line > 0).map(({ line }) => line)).size;
  const summary = [
    begun ? sayCount("rows_added", begun.added) : sayCount("rows_ready", ready.length),
    leftOut > 0 && sayCount("rows_left_out", leftOut),
  ];
  const actions = (
    <>
      {ready.length > 0 && (
        <button type="button" class="primary" aria-disabled={adding.isBusy} onClick={() => adding.run(add)}>
          {sayCount("add_rows", ready.length)}
        </button>
      )}
      {begun && begun.added > 0 && !adding.isBusy && (
        <a class="button" href={href("/links", { study })}>
          {say("links")}
        </a>
      )}
    </>
  );
  return (
    <Panel
      title={say("preview")}
      about={<span role="status">{summary.filter(Boolean).join(" ")}</span>}
      actions={actions}
    >
      {begun && adding.isBusy && (
        <progress value={begun.total - ready.length} max={begun.total} aria-label={say("add_participants")} />
      )}
      <Failure error={adding.error} />
      {adding.error !== undefined && <p class="notice">{say("adding_cut_off")}</p>}
      <Problems of={remarks} />
      <Excerpt name={say("to_be_added")} rows={ready} columns={rowColumns(study)} />
    </Panel>
  );
}
