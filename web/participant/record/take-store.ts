// Takes on this device, in IndexedDB, until the server has confirmed them.
import { type DBSchema, type IDBPDatabase, openDB } from "idb";

export interface Take {
  uuid: string;
  /** It is sent only as this participant. */
  speaker: string;
  sitting: string;
  task: string;
  text: string;
  offsetMs: number;
  sha256: string;
  capture: Record<string, unknown>;
  /** Not a Blob, which WebKit can lose. */
  wav: ArrayBuffer;
}

interface Layout extends DBSchema {
  takes: { key: string; value: Take; indexes: { speaker: string } };
}

/** Opens a connection for each use, because WebKit drops those that are left open. */
async function withDatabase<T>(use: (database: IDBPDatabase<Layout>) => Promise<T>): Promise<T> {
  const database = await openDB<Layout>("sayso", 1, {
    upgrade: (fresh) => fresh.createObjectStore("takes", { keyPath: "uuid" }).createIndex("speaker", "speaker"),
  });
  return use(database).finally(() => database.close());
}

/** False if storage is full or forbidden. */
export function keepTake(take: Take): Promise<boolean> {
  const write = withDatabase(async (database) => {
    const transaction = database.transaction("takes", "readwrite", { durability: "strict" });
    await Promise.all([transaction.store.put(take), transaction.done]);
  });
  return write.then(() => true).catch(() => false);
}

export function keptTakes(speaker: string): Promise<Take[]> {
  return withDatabase((database) => database.getAllFromIndex("takes", "speaker", speaker)).catch(() => []);
}

export function countTakes(speaker: string): Promise<number> {
  return withDatabase((database) => database.countFromIndex("takes", "speaker", speaker)).catch(() => 0);
}

/** A take that could not be removed is sent again later, which does no harm. */
export function dropTake(uuid: string): Promise<void> {
  return withDatabase((database) => database.delete("takes", uuid)).catch(() => {});
}
