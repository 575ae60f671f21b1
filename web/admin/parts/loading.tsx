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

export function Waiting(): JSX.Element {
  return (
    <p class="waiting" role="status">
      {say("one_moment")}
    </p>
  );
}

type Wording = Partial<Record<ApiError["code"], string>>;

const WORDED: Wording = {
  offline: say("offline"),
  internal: say("went_wrong"),
  unauthenticated: say("expired"),
  forbidden: say("forbidden"),
  preview_outdated: say("preview_outdated"),
  rate_limited: say("rate_limited"),
  invalid_code: say("invalid_code"),
  sign_in_failed: say("sign_in_failed"),
  not_staff: say("not_staff"),
  method_off: say("method_off"),
  too_many_mails: say("too_many_mails"),
  mail_failed: say("mail_failed"),
  provider_unreachable: say("provider_unreachable"),
  last_owner: say("last_owner"),
  choose_study: say("choose_study"),
  study_closed: say("study_closed"),
  external_id_needed: say("external_id_needed"),
  external_id_refused: say("external_id_refused"),
  not_archived: say("not_archived"),
  cannot_redo: say("cannot_redo"),
  restoring: say("restoring"),
};

/** A failure whose message is already in the console's language. */
export class Refusal extends Error {}

/** For `catch`, where a code means something more exact than its usual words. */
export function worded(words: Wording): (error: unknown) => never {
  return (error) => {
    const text = error instanceof ApiError && words[error.code];
    throw text ? new Refusal(text) : error;
  };
}

export function explain(error: unknown): string {
  if (error instanceof Refusal) return error.message;
  return error instanceof ApiError ? (WORDED[error.code] ?? error.message) : say("went_wrong");
}

/** Shows nothing without an error. `retry` is offered unless the same request is sure to fail again. */
export function Failure({ error, retry }: { error: unknown; retry?: () => void }): JSX.Element | null {
  if (!error) return null;
  if (codeOf(error) === "unauthenticated") return <SignInEnded retry={retry} />;
  const isFinal = error instanceof Refusal || (error instanceof ApiError && [400, 403, 404].includes(error.status));
  const isMisconfigured = codeOf(error) === "misconfigured";
  return (
    <div class="problem" role="alert">
      {isMisconfigured && <p>{say("misconfigured")}</p>}
      <p {...(isMisconfigured && { lang: "en", dir: "ltr" })}>{explain(error)}</p>
      {retry && !isFinal && (
        <button type="button" onClick={retry}>
          {say("try_again")}
        </button>
      )}
    </div>
  );
}

/** With no `retry` it was a form that failed. Signing in then takes another tab, so that this one keeps the form. */
function SignInEnded({ retry }: { retry?: () => void }): JSX.Element {
  return (
    <div class="problem" role="alert">
      <p>{retry ? say("expired") : say("expired_typing")}</p>
      {retry ? (
        <div class="actions">
          <button type="button" class="primary" onClick={() => location.reload()}>
            {say("sign_in_again")}
          </button>
          <button type="button" onClick={retry}>
            {say("try_again")}
          </button>
        </div>
      ) : (
        <a class="button" href={location.pathname} target="_blank" rel="noopener">
          {say("sign_in_again")}
        </a>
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
