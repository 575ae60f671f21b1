// The rules of `sayso check`, and its reader of spreadsheets, in the browser.

export interface ListedParticipant {
  line: number;
  email: string;
  speaker_id: string;
  language: string;
  tags: string[];
}

export interface LineFault {
  line: number;
  severity: "error" | "warning";
  problem: string;
  remedy: string;
}

export interface ParticipantList {
  rows: ListedParticipant[];
  faults: LineFault[];
}

export function readParticipants(_file: File): Promise<ParticipantList> {
  return Promise.reject(new Error("The reader is not built yet."));
}

export function toCsv(_rows: string[][], _delimiter: "comma" | "semicolon"): Promise<Blob> {
  return Promise.reject(new Error("The writer is not built yet."));
}
