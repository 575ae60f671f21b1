// Fetching for a page: waiting, failing, and lists that come a page at a time.
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { ApiError } from "../shared/api.ts";
import { say } from "../shared/words.ts";

export interface Load<T> {
  value?: T;
  error?: unknown;
}

/** Loads again when `key` changes. An answer to an earlier key is dropped. */
export function useLoad<T>(load: () => Promise<T>, key: string): Load<T> {
  const [state, setState] = useState<Load<T> & { key?: string }>({});
  useEffect(() => {
    let isCurrent = true;
    load().then(
      (value) => isCurrent && setState({ key, value }),
      (error: unknown) => isCurrent && setState({ key, error }),
    );
    return () => {
      isCurrent = false;
    };
  }, [key]);
  return state.key === key ? state : {};
}

export function Loaded<T>({
  from,
  children,
}: {
  from: Load<T>;
  children: (value: T) => ComponentChildren;
}): ComponentChildren {
  if (from.error) return <Failure error={from.error} />;
  return from.value === undefined ? <p role="status">{say("one_moment")}</p> : children(from.value);
}

function Failure({ error }: { error: unknown }): JSX.Element {
  const code = error instanceof ApiError ? error.code : "internal";
  const worded: Record<string, string> = { offline: "offline", internal: "went_wrong", unauthenticated: "expired" };
  return (
    <p class="problem" role="alert">
      {worded[code] ? say(worded[code]) : (error as ApiError).message}
    </p>
  );
}

interface Page<T> {
  items: T[];
  next: string | null;
}

interface PagedProps<T> {
  load: (cursor?: string) => Promise<Page<T>>;
  empty: string;
  children: (items: T[]) => ComponentChildren;
}

export function Paged<T>({ load, empty, children }: PagedProps<T>): JSX.Element {
  const [shown, setShown] = useState<{ items: T[]; cursor?: string; tries: number }>({ items: [], tries: 0 });
  const page = useLoad(() => load(shown.cursor), String(shown.tries));
  const items = [...shown.items, ...(page.value?.items ?? [])];
  const more = (): void => setShown({ items, cursor: page.value?.next ?? shown.cursor, tries: shown.tries + 1 });
  return (
    <>
      {items.length > 0 && children(items)}
      <Loaded from={page}>{() => items.length === 0 && <p role="status">{empty}</p>}</Loaded>
      {items.length > 0 && page.value?.next !== null && (
        <p>
          <button type="button" onClick={more}>
            {say("more")}
          </button>
        </p>
      )}
    </>
  );
}
