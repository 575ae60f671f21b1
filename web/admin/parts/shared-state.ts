import { useLayoutEffect, useState } from "preact/hooks";

/** A value that parts of the console far from each other all show. */
export class SharedState<T> {
  value: T;
  readonly #watchers: Set<(value: T) => void> = new Set();

  constructor(value: T) {
    this.value = value;
  }

  set(value: T): void {
    this.value = value;
    for (const watcher of this.#watchers) watcher(value);
  }

  /** Gives the way to stop watching. */
  watch(watcher: (value: T) => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }
}

export function useShared<T>(state: SharedState<T>): T {
  const [, show] = useState(state.value);
  useLayoutEffect(() => {
    show(state.value);
    return state.watch(show);
  }, [state]);
  return state.value;
}
