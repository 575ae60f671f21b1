// A partner's own codes, pasted or from a file: what the reader makes of them, and sending them.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ApiError, api } from "../../shared/api.ts";
import { say, sayCount } from "../../shared/words.ts";
import { type Remark, remarksOn } from "../adding/list.ts";
import { Problems } from "../adding/list-preview.tsx";
import { SheetField } from "../adding/sheet-field.tsx";
import { type ListedId, readExternalIds } from "../desk.ts";
import { FormDialog } from "../parts/dialog.tsx";
import { Choices, TextField } from "../parts/field.tsx";
import { Loaded, Refusal, refresh, useLoad, useSettled } from "../parts/loading.tsx";
import { Tags } from "../parts/tags.tsx";
import { announce } from "../parts/toast.tsx";
import { inParts } from "./ids.ts";

/** Enough to see that the right column was read, with its leading zeros. */
const SHOWN: number = 12;

interface Reading {
  rows: ListedId[];
  remarks: Remark[];
  leftOut: number;
}

async function read(file: File): Promise<Reading> {
  const list = await readExternalIds(file);
  const remarks = remarksOn(list.faults);
  const barred = new Set(remarks.filter(({ isBar, line }) => isBar && line > 0).map(({ line }) => line));
  return { rows: list.rows.filter(({ line }) => !barred.has(line)), remarks, leftOut: barred.size };
}

/** The server names the first ID that another study has. */
function explained(error: unknown, rows: ListedId[]): unknown {
  if (!(error instanceof ApiError) || error.code !== "taken") return error;
  const row = rows.find(({ id }) => id.toLowerCase() === error.term?.toLowerCase());
  return row ? new Refusal(say("ids_taken", { id: row.id, line: row.line })) : error;
}

export function ImportIds({ study, onClose }: { study: string; onClose: () => void }): JSX.Element {
  const [source, setSource] = useState<"pasted" | "file">("pasted");
  const [typed, setTyped] = useState("");
  const [chosen, setChosen] = useState<{ file?: File; turn: number }>({ turn: 0 });
  const [progress, setProgress] = useState<{ sent: number; added: number; isCutOff?: boolean }>();
  const pasted = useSettled(typed);
  const file = source === "file" ? chosen.file : pasted.trim() ? new File([pasted], "pasted.txt") : undefined;
  const reading = useLoad(async () => file && read(file), source === "file" ? `file ${chosen.turn}` : `text ${pasted}`);
  const rows = (pasted === typed && reading.value?.rows) || [];
  const send = async (): Promise<void> => {
    let [sent, added] = [0, 0];
    try {
      for (const ids of inParts(rows.map(({ id }) => id))) {
        setProgress({ sent, added });
        added += (await api("POST /studies/{id}/external-ids", { path: { id: study }, body: { ids } })).added;
        sent += ids.length;
      }
    } catch (error) {
      setProgress({ sent, added, isCutOff: true });
      if (added > 0) refresh();
      throw explained(error, rows);
    }
    announce(`${say("ids_added", { count: added })} ${sent > added ? say("ids_known", { count: sent - added }) : ""}`);
    refresh();
  };
  const sources = (["pasted", "file"] as const).map((value) => ({ value, label: say(`ids_source_${value}`) }));
  return (
    <FormDialog
      title={say("ids_import")}
      confirm={say("ids_import_confirm")}
      wide
      isReady={rows.length > 0}
      act={send}
      onClose={onClose}
    >
      <Choices label={say("ids_source")} options={sources} value={source} onChange={setSource} />
      <div hidden={source !== "pasted"}>
        <TextField
          kind="lines"
          label={say("external_ids")}
          hint={say("ids_pasted_hint")}
          value={typed}
          onChange={setTyped}
        />
      </div>
      <div hidden={source !== "file"}>
        <SheetField hint={say("ids_file_hint")} onChoose={(next) => setChosen({ file: next, turn: chosen.turn + 1 })} />
      </div>
      {file && <Loaded from={reading}>{(read) => read && <Preview of={read} />}</Loaded>}
      {progress && !progress.isCutOff && (
        <progress value={progress.sent} max={rows.length} aria-label={say("ids_import")} />
      )}
      {progress?.isCutOff && progress.added > 0 && (
        <p class="notice">{say("ids_cut_off", { count: progress.added })}</p>
      )}
    </FormDialog>
  );
}

function Preview({ of: { rows, remarks, leftOut } }: { of: Reading }): JSX.Element {
  return (
    <div class="id-preview">
      <p role="status">
        <strong>{say("ids_ready", { count: rows.length })}</strong> {leftOut > 0 && sayCount("rows_left_out", leftOut)}
      </p>
      <p>
        <Tags of={rows.slice(0, SHOWN).map(({ id }) => id)} />
        {rows.length > SHOWN && <span class="quiet">{say("and_more", { count: rows.length - SHOWN })}</span>}
      </p>
      <Problems of={remarks} />
    </div>
  );
}
