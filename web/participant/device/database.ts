// The device's own storage. A later version may add stores and fields, but must read all that this one writes.
import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { Take } from "../unsent/take-store.ts";
import { pause, within } from "../waiting.ts";

const VERSION: number = 1;
/** WebKit can leave a request unanswered for good. */
const OPEN_PATIENCE_MS: number = 4000;
const USE_PATIENCE_MS: number = 30_000;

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
/** Ends once for each connection, so that only the first uses of one that is stuck have to wait. */
let patience: Promise<undefined> | undefined;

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

async function attempt<T>(use: (database: Database) => Promise<T>): Promise<{ value: T } | undefined> {
  if (!connection) [connection, patience] = [connect(), pause(OPEN_PATIENCE_MS)];
  const database = await Promise.race([connection, patience]);
  return (
    database &&
    within(
      USE_PATIENCE_MS,
      use(database).then((value) => ({ value })),
    )
  );
}

/** Tries again on a new connection, since WebKit drops them. Gives nothing if storage is full, forbidden or stuck. */
export async function withDatabase<T>(use: (database: Database) => Promise<T>): Promise<T | undefined> {
  for (let tries = 0; tries < 2; tries++) {
    try {
      return (await attempt(use))?.value;
    } catch {
      disconnect();
    }
  }
  return undefined;
}
