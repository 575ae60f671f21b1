// Tasks' pictures and clips, fetched ahead and kept on the device.
import { codeOf, fetchFile } from "../../shared/api.ts";
import { isShortOfRoom, type Layout, withDatabase } from "../device/database.ts";
import type { Task } from "./task-list.ts";

/** Beyond this, a file is fetched only when its task comes up. Takes need the space more. */
const MOST_BYTES: number = 200_000_000;
const MOST_OF_QUOTA: number = 0.25;

type File = Layout["media"]["value"];

async function download(name: string): Promise<File> {
  const blob = await fetchFile("GET /media/{name}", { path: { name } });
  return { type: blob.type, bytes: await blob.arrayBuffer() };
}

async function namesThatFit(tasks: Task[]): Promise<Set<string>> {
  const { quota = Infinity } = (await navigator.storage?.estimate?.().catch(() => undefined)) ?? {};
  const names = new Set(tasks.flatMap((task) => task.media ?? []));
  let bytes = 0;
  for (const name of names) {
    // A file's name ends in its size.
    bytes += Number(/(\d+)\.\w+$/.exec(name)?.[1]);
    if (bytes > Math.min(MOST_BYTES, quota * MOST_OF_QUOTA)) names.delete(name);
  }
  return names;
}

export class Media {
  /** Of the tasks about the current one. An address of "" means that the file could not be had. */
  readonly #addresses: Map<string, Promise<string>> = new Map();
  #isFetching: boolean = false;

  /** Gives the first task's file, and readies the others'. */
  ready(tasks: Task[]): Promise<string> | undefined {
    const names = tasks.flatMap((task) => task.media ?? []);
    for (const [name, address] of this.#addresses) {
      if (!names.includes(name) && this.#addresses.delete(name)) void address.then(URL.revokeObjectURL);
    }
    for (const name of names) if (!this.#addresses.has(name)) this.#addresses.set(name, this.#open(name));
    return this.#addresses.get(tasks[0]?.media ?? "");
  }

  /** Keeps these tasks' files, first things first, and drops all others. */
  async fetchAhead(tasks: Task[]): Promise<void> {
    if (this.#isFetching || isShortOfRoom()) return;
    this.#isFetching = true;
    try {
      const wanted = await namesThatFit(tasks);
      const kept = await withDatabase((database) => database.getAllKeys("media"));
      if (!kept) return;
      for (const name of kept)
        if (!wanted.delete(name)) await withDatabase((database) => database.delete("media", name));
      for (const name of wanted) {
        // A file that the server lacks must not keep the rest away.
        const file = await download(name).catch((error: unknown) =>
          codeOf(error) === "not_found" ? undefined : Promise.reject(error),
        );
        if (isShortOfRoom()) return;
        if (file && !(await withDatabase((database) => database.put("media", file, name)))) return;
      }
    } finally {
      this.#isFetching = false;
    }
  }

  async #open(name: string): Promise<string> {
    const file =
      (await withDatabase((database) => database.get("media", name))) ?? (await download(name).catch(() => {}));
    if (!file) this.#addresses.delete(name);
    return file ? URL.createObjectURL(new Blob([file.bytes], { type: file.type })) : "";
  }
}
