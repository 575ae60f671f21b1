// The rules of `sayso check` and `sayso export`, and the reader of spreadsheets, in the browser. They are fetched on first use.
import start, * as desk from "../../build/desk/desk.js";
import address from "../../build/desk/desk_bg.wasm?address";
import { ApiError, type Reply, type Schemas } from "../shared/api.ts";

export interface ListedParticipant {
  line: number;
  email: string;
  speaker_id: string;
  external_id: string;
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

export interface ListedId {
  line: number;
  id: string;
}

export interface DatasetRequest {
  format: string;
  split: string;
  choice: Schemas["Choice"];
  utterances: Schemas["Utterance"][];
  facts: Schemas["Facts"];
  consents: Reply<"GET /consents/{id}/{version}">[];
}

export interface DatasetFiles {
  audio: { id: string; path: string; sha256: string }[];
  files: { path: string; text: string }[];
}

const MAX_FILE_BYTES: number = 50_000_000;

let started: Promise<unknown> | undefined;

export async function openDesk(): Promise<typeof desk> {
  started ??= start({ module_or_path: address }).catch((error: unknown) => {
    started = undefined;
    throw error instanceof TypeError ? new ApiError(0) : error;
  });
  await started;
  return desk;
}

/** Of a file past the limit, only enough for the desk to refuse it. */
export async function bytesOf(file: Blob): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(0, MAX_FILE_BYTES + 1).arrayBuffer());
}

export async function readParticipants(file: File): Promise<ParticipantList> {
  return JSON.parse((await openDesk()).read_participants(file.name, await bytesOf(file)));
}

export async function readExternalIds(file: File): Promise<{ rows: ListedId[]; faults: LineFault[] }> {
  return JSON.parse((await openDesk()).read_external_ids(file.name, await bytesOf(file)));
}

export async function toCsv(rows: string[][], delimiter: "comma" | "semicolon"): Promise<Blob> {
  const bytes = (await openDesk()).to_csv(JSON.stringify(rows), delimiter === "semicolon");
  return new Blob([new Uint8Array(bytes)], { type: "text/csv;charset=utf-8" });
}

export async function datasetFiles(request: DatasetRequest): Promise<DatasetFiles> {
  return JSON.parse((await openDesk()).dataset_files(JSON.stringify(request)));
}
