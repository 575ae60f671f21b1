// The deployed program's files, read by the desk. The types mirror `sitegen/src/change/`.
import type { Program as Read } from "../../../build/desk/desk.js";
import { ApiError, api, fetchFile, type Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { bytesOf, type LineFault, openDesk } from "../desk.ts";

export interface Rule {
  from: number | null;
  priority: number;
  tags: string[];
  studies: string[];
  not_tags: string[];
  not_studies: string[];
  pick: string;
  count: number | null;
  tasks: string[];
}

export interface TasksetOutline {
  id: string;
  name: string;
  archived: boolean;
  tasks: number;
  rules: Rule[];
  chosen_tasks: Schemas["Task"][];
  archived_tasks: Schemas["Task"][];
}

export interface ConsentOutline {
  id: string;
  description: string;
  language: string;
  latest_path: string;
  latest_text: string;
}

export interface Outline {
  consents: ConsentOutline[];
  tasksets: TasksetOutline[];
}

export type Change =
  | {
      kind: "new_consent";
      id: string;
      description: string;
      language: string;
      optional: boolean;
      tags: string[];
      live: string;
    }
  | { kind: "new_version"; consent: string; live: string; allow_old: boolean }
  | {
      kind: "new_taskset";
      id: string;
      name: string;
      language: string;
      type: string;
      instructions: string;
      rules: Rule[];
    }
  | { kind: "prompts"; taskset: string; replace: boolean }
  | { kind: "archive"; taskset: string; archived: boolean }
  | { kind: "archive_tasks"; taskset: string; archive: string[]; restore: string[] }
  | { kind: "rules"; taskset: string; rules: Rule[] };

export interface Edit {
  path: string;
  /** Null deletes the file. */
  text: string | null;
  is_new: boolean;
}

export interface Review {
  summary: string;
  sections: { title: string; effects: { text: string; examples: string[] }[] }[];
}

export interface Proposal {
  faults: (LineFault & { file: string })[];
  review: Review | null;
  edits: Edit[];
  preview: string | null;
}

export interface Program {
  repository: Schemas["Repository"] | null;
  outline: (chosenTasks: string[]) => Outline;
  propose: (change: Change, upload?: File) => Promise<Proposal>;
}

const FETCHES_AT_ONCE: number = 8;

/** Kept from one form to the next, until a deploy changes the files. */
let latest: { listing: string; program: Program } | undefined;

export async function loadProgram(): Promise<Program> {
  const [sources] = await Promise.all([api("GET /sources"), openDesk()]);
  const listing = JSON.stringify(sources);
  if (latest?.listing !== listing) latest = { listing, program: wrap(await read(sources.files), sources.repository) };
  return latest.program;
}

async function read(listed: Schemas["SourceFile"][]): Promise<Read> {
  const [files, waiting] = [new (await openDesk()).Files(), [...listed]];
  const work = async (): Promise<void> => {
    for (let file = waiting.pop(); file; file = waiting.pop()) {
      if (file.media) {
        files.add_media(file.path, file.sha256, file.bytes, file.media);
      } else {
        const bytes = await fetchSource(file);
        files.add(file.path, bytes);
      }
    }
  };
  await Promise.all(Array.from({ length: FETCHES_AT_ONCE }, work));
  return files.read(new Date().toISOString());
}

async function fetchSource({ path, sha256 }: Schemas["SourceFile"]): Promise<Uint8Array> {
  try {
    return await bytesOf(await fetchFile("GET /sources/{sha256}", { path: { sha256 } }));
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 404)) throw error;
    throw new ApiError(404, { code: "not_found", message: say("propose_source_missing", { path }) });
  }
}

function wrap(program: Read, repository: Program["repository"]): Program {
  return {
    repository,
    outline: (chosenTasks) => JSON.parse(program.outline(chosenTasks)),
    propose: async (change, upload) => {
      const bytes = upload ? await bytesOf(upload) : new Uint8Array();
      return JSON.parse(program.propose(JSON.stringify(change), upload?.name, bytes, new Date().toISOString()));
    },
  };
}
