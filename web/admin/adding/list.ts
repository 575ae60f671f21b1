// A spreadsheet of participants: what the reader and the server make of each row.
import { api } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import type { LineFault, ListedParticipant, ParticipantList } from "../desk.ts";
import { batches, keepLinks } from "./fresh-links.ts";

export interface Remark {
  line: number;
  /** The row is left out. Otherwise this only warns. */
  isBar: boolean;
  message: string;
}

export interface Verdict {
  ready: (ListedParticipant & { tasks: number })[];
  remarks: Remark[];
}

/** Sends one batch. Unless it is a preview, its rows are added and their links kept. */
export async function send(rows: ListedParticipant[], study: string | undefined, preview: boolean): Promise<Verdict> {
  const body = {
    rows: rows.map(({ email, speaker_id, external_id, language, tags }) => ({
      email,
      speaker_id,
      external_id,
      language,
      tags,
    })),
    preview,
  };
  const reply = await api("POST /participants", { query: { study }, body });
  if (!preview)
    keepLinks(reply.rows.flatMap(({ link }, at) => (link ? { ...link, external_id: rows[at]?.external_id } : [])));
  const verdict: Verdict = { ready: [], remarks: [] };
  for (const [at, row] of rows.entries()) {
    const { problems = [], tasks = 0, consents = 0 } = reply.rows[at] ?? {};
    verdict.remarks.push(...problems.map(({ message }) => ({ line: row.line, isBar: true, message })));
    if (problems.length > 0) continue;
    verdict.ready.push({ ...row, tasks });
    if (consents === 0) verdict.remarks.push({ line: row.line, isBar: false, message: say("no_consent") });
  }
  return verdict;
}

export function remarksOn(faults: LineFault[]): Remark[] {
  return faults.map(({ line, severity, problem, remedy }) => ({
    line,
    isBar: severity === "error",
    message: `${problem} ${remedy}`,
  }));
}

/** `language` is for rows that name none. */
export async function judge(
  list: ParticipantList,
  { language, study }: { language: string; study?: string },
  signal: AbortSignal,
): Promise<Verdict> {
  const remarks = remarksOn(list.faults);
  const barred = new Set(remarks.filter(({ isBar }) => isBar).map(({ line }) => line));
  const rows = list.rows.filter(({ line }) => !barred.has(line));
  const ready: Verdict["ready"] = [];
  for (const batch of batches(rows.map((row) => ({ ...row, language: row.language || language })))) {
    if (signal.aborted) break;
    const verdict = await send(batch, study, true);
    ready.push(...verdict.ready);
    remarks.push(...verdict.remarks);
  }
  return { ready, remarks: remarks.sort((one, other) => one.line - other.line) };
}
