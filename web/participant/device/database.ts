// The device's own storage. A later version may add stores and fields, but must read all that this one writes.
import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { Take } from "../unsent/take-store.ts";
import { within } from "../waiting.ts";

const VERSION: number = 1;
/** WebKit can leave a request unanswered for good. */
const PATIENCE_MS: number = 4000;
const STUCK_MS: number = 120_000;

export interface Layout extends DBSchema {
  takes: { key: string; value: Take; indexes: { speaker: string } };
  /** A take's samples, by its UUID and their place in it. Not Blobs, which WebKit can lose. */
  pieces: { key: [string, number]; value: ArrayBuffer };
  /** What the recorder needs to open without the network. */
  notes: { key: string; value: unknown };
  media: { key: string; value: { type: string; bytes: ArrayBuffer } };
}

type Database = IDBPDatabase<Layout>;

let connection: Promise<Database> | undefined;
/** While any use is overdue, others do not queue up behind it. */
let overdue: number = 0;
let hasMetFullDisk: boolean = false;

function disconnect(): void {
  connection?.then((database) => database.close()).catch(() => {});
  connection = undefined;
}

/** A page from after a deploy may need to upgrade it, so this one lets go when asked, and then takes what it finds. */
async function connect(): Promise<Database> {
  const upgrade = (fresh: Database): void => {
    fresh.createObjectStore("takes", { keyPath: "uuid" }).createIndex("speaker", "speaker");
    for (const name of ["pieces", "notes", "media"] as const) fresh.createObjectStore(name);
  };
  const open = (version?: number): Promise<Database> =>
    openDB<Layout>("sayso", version, { upgrade, blocking: disconnect });
  return open(VERSION).catch(() => open());
}

/** A write has met a full disk. From then on this page keeps no pictures or clips, since takes need the room. */
export function isShortOfRoom(): boolean {
  return hasMetFullDisk;
}

/** The second try is on a new connection, since WebKit drops them. */
async function tryTwice<T>(use: (database: Database) => Promise<T>): Promise<{ value?: T }> {
  for (let tries = 0; tries < 2; tries++) {
    try {
      connection ??= connect();
      return { value: await use(await connection) };
    } catch (error) {
      const isFull = (error as Partial<Error> | null)?.name === "QuotaExceededError";
      hasMetFullDisk ||= isFull;
      if (isFull) await connection?.then((database) => database.clear("media")).catch(() => {});
      disconnect();
    }
  }
  return {};
}

/** Gives nothing if storage is full, forbidden or stuck. */
export async function withDatabase<T>(
  use: (database: Database) => Promise<T>,
  patienceMs: number = PATIENCE_MS,
): Promise<T | undefined> {
  if (overdue > 0) return undefined;
  const work = tryTwice(use);
  const done = await within(patienceMs, work);
  if (done) return done.value;
  overdue++;
  void within(STUCK_MS, work).then((late) => {
    overdue--;
    if (!late) disconnect();
  });
  return undefined;
}
