// Small notes in the browser. Where storage is forbidden, pages work without them.
export interface Note {
  read(): string | undefined;
  /** Without a value, forgets. */
  write(value?: string): void;
}

export function note(area: "localStorage" | "sessionStorage", key: string): Note {
  function attempt<T>(use: (storage: Storage) => T): T | undefined {
    try {
      return use(window[area]);
    } catch {
      return undefined;
    }
  }
  return {
    read: () => attempt((storage) => storage.getItem(key)) ?? undefined,
    write: (value) =>
      attempt((storage) => (value === undefined ? storage.removeItem(key) : storage.setItem(key, value))),
  };
}
