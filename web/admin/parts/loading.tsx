// Fetching for a screen, and acting from one: waiting, failing and trying again.
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { ApiError, codeOf } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { SharedState, useShared } from "./shared-state.ts";

export interface Load<T> {
  value?: T;
  error?: unknown;
  /** The latest value under any key, to show until the next arrives. */
  last?: T;
}

const revision: SharedState<number> = new SharedState(0);

/** Fetches again all that is on the screen, which stays there meanwhile. */
export function refresh(): void {
  revision.set(revision.value + 1);
}

/** Waits for a request that confirms a preview. If the server finds that outdated, it is fetched again. */
export function confirming<T>(request: Promise<T>, onOutdated?: () => void): Promise<T> {
  return request.catch((error: unknown) => {
    if (codeOf(error) === "preview_outdated") {
      onOutdated?.();
      refresh();
    }
    throw error;
  });
}

/** Loads again when `key` changes. An answer to an earlier key is dropped, and its signal aborted. */
export function useLoad<T>(load: (signal: AbortSignal) => Promise<T>, key: string = ""): Load<T> {
  const [state, setState] = useState<Load<T> & { key?: string }>({});
  useEffect(() => {
    const stale = new AbortController();
    load(stale.signal).then(
      (value) => stale.signal.aborted || setState({ key, value, last: value }),
      (error: unknown) => stale.signal.aborted || setState(({ last }) => ({ key, error, last })),
    );
    return () => stale.abort();
  }, [key, useShared(revision)]);
  return state.key === key ? state : { last: state.last };
}

interface LoadedProps<T> {
  from: Load<T>;
  /** Shows the last value while the next loads, so that the screen does not jump and focus stays. */
  keep?: boolean;
  children: (value: T) => ComponentChildren;
}

export function Loaded<T>({ from, keep = false, children }: LoadedProps<T>): ComponentChildren {
  const value = keep ? from.last : from.value;
  if (from.error && !keep) return <Failure error={from.error} retry={refresh} />;
  if (value === undefined) return from.error ? <Failure error={from.error} retry={refresh} /> : <Waiting />;
  if (!keep) return children(value);
  return (
    <>
      <Failure error={from.error} retry={refresh} />
      {/* Hidden rather than removed after a failure, so that what was typed into it is kept. */}
      <div class="kept" aria-busy={from.value === undefined} hidden={Boolean(from.error)}>
        {children(value)}
      </div>
    </>
  );
}

function Waiting(): JSX.Element {
  return (
    <p class="waiting" role="status">
      {say("one_moment")}
    </p>
  );
}

const WORDED: Partial<Record<ApiError["code"], string>> = {
  offline: say("offline"),
  internal: say("went_wrong"),
  unauthenticated: say("expired"),
  forbidden: say("forbidden"),
  preview_outdated: say("preview_outdated"),
};

export function explain(error: unknown): string {
  return error instanceof ApiError ? (WORDED[error.code] ?? error.message) : say("went_wrong");
}

/** Shows nothing without an error. `retry` is offered unless the same request is sure to fail again. */
export function Failure({ error, retry }: { error: unknown; retry?: () => void }): JSX.Element | null {
  if (!error) return null;
  const isFinal = error instanceof ApiError && [400, 403, 404].includes(error.status);
  return (
    <div class="problem" role="alert">
      <p>{explain(error)}</p>
      {retry && !isFinal && (
        <button type="button" onClick={retry}>
          {say("try_again")}
        </button>
      )}
    </div>
  );
}

export interface Action {
  /** Does nothing while earlier work runs, so a double press acts once. */
  run: (work: () => Promise<unknown>) => Promise<void>;
  isBusy: boolean;
  error?: unknown;
}

export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, "run">>({ isBusy: false });
  const isRunning = useRef(false);
  const run = async (work: () => Promise<unknown>): Promise<void> => {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    try {
      await work();
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, error });
    }
    isRunning.current = false;
  };
  return { ...state, run };
}

/** `value`, once it has stayed the same for a pause in typing. */
export function useSettled(value: string): string {
  const [settled, settle] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => settle(value), 250);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
