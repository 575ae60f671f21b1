// Calls the API. Routes, bodies and replies are typed from the Worker's OpenAPI document.
import type { components, paths } from "./schema.d.ts";

export type Schemas = components["schemas"];

type Method = "get" | "post" | "put" | "patch" | "delete";
type RouteOf<P extends keyof paths, M extends Method> = paths[P][M] extends { responses: unknown }
  ? P extends `/api/v1${infer Path}`
    ? `${Uppercase<M>} ${Path}`
    : never
  : never;
export type Route = { [P in keyof paths]: { [M in Method]: RouteOf<P, M> }[Method] }[keyof paths];

type Operation<R> = R extends `${infer M} ${infer Path}`
  ? paths[`/api/v1${Path}` & keyof paths][Lowercase<M> & Method]
  : never;
type Json<T> = T extends { content: { "application/json": infer Body } } ? Body : never;
export type Reply<R> = Operation<R> extends { responses: { 200: infer Ok } } ? Json<Ok> : undefined;
export type Options<R> =
  Operation<R> extends { parameters: infer Parameters; requestBody?: infer Body }
    ? Omit<Parameters, "header" | "cookie"> & { body?: Json<Body> } & Pick<
          Untyped,
          "wav" | "bytes" | "speaker" | "patienceMs" | "keepalive" | "signal"
        >
    : never;

export class ApiError extends Error {
  /** 0 if no answer came. */
  readonly status: number;
  readonly code: Schemas["ErrorCode"] | "offline";
  readonly fields: Schemas["FieldFlaw"][];
  /** The part of a filter that is at fault. */
  declare readonly term?: string;

  constructor(status: number, detail?: Schemas["ErrorDetail"]) {
    super(detail?.message ?? `The server gave no usable answer (${status}).`);
    this.status = status;
    this.code = detail?.code ?? (status === 0 ? "offline" : "internal");
    this.fields = detail?.fields ?? [];
    this.term = detail?.term;
  }
}

export function codeOf(error: unknown): ApiError["code"] | undefined {
  return error instanceof ApiError ? error.code : undefined;
}

/** Long enough for a poor connection, so that only a request that hangs is given up. */
const PATIENCE_MS: number = 60_000;
const SLOWEST_BYTES_PER_MS: number = 4;
const LARGEST_FILE_BYTES: number = 5_000_000;

let pageSpeaker: string | undefined;

/** Ties this page's calls to the first participant it meets. False if this is someone else. */
export function actAs(speakerId: string): boolean {
  pageSpeaker ??= speakerId;
  return pageSpeaker === speakerId;
}

let onErased: ((named: string | undefined) => Promise<void>) | undefined;

/** `handler` runs before any call fails because the caller's account has been erased. It gets the speaker that the call named. */
export function whenErased(handler: typeof onErased): void {
  onErased = handler;
}

let viewedStudy: string | undefined;

/** Narrows the console's calls to one study, unless they name their own. */
export function viewStudy(id: string | undefined): void {
  viewedStudy = id;
}

/** Also for what the browser fetches by itself, such as audio and downloads. */
export function apiAddress(path: string, query: Record<string, unknown> = {}): string {
  const url = new URL(`/api/v1${path}`, location.origin);
  if (viewedStudy) url.searchParams.set("study", viewedStudy);
  for (const [name, value] of Object.entries(query)) {
    if (value !== undefined && value !== null) url.searchParams.set(name, String(value));
  }
  return url.href;
}

interface Untyped {
  path?: Record<string, string | number>;
  query?: Record<string, unknown>;
  body?: unknown;
  wav?: ArrayBuffer;
  /** Sent as `application/octet-stream`. */
  bytes?: Blob | BufferSource;
  /** In place of the page's own. */
  speaker?: string;
  patienceMs?: number;
  /** The request outlives the page. */
  keepalive?: boolean;
  signal?: AbortSignal;
}

/** How long a request of this many bytes may take. */
export function patienceFor(bytes: number): number {
  return PATIENCE_MS + bytes / SLOWEST_BYTES_PER_MS;
}

export function api<R extends Route>(route: R, options?: Options<R>): Promise<Reply<R>> {
  return call(route, (options ?? {}) as Untyped, (response) =>
    response.status === 204 ? undefined : response.json(),
  ) as never;
}

export function fetchFile<R extends Route>(route: R, options: Options<R>): Promise<Blob> {
  return call(route, { patienceMs: patienceFor(LARGEST_FILE_BYTES), ...(options as Untyped) }, (response) =>
    response.blob(),
  ) as never;
}

async function call(route: string, options: Untyped, read: (response: Response) => unknown): Promise<unknown> {
  const {
    path = {},
    query,
    body,
    wav,
    bytes,
    keepalive,
    signal,
    speaker = pageSpeaker,
    patienceMs = PATIENCE_MS,
  } = options;
  const [method, pattern = ""] = route.split(" ");
  const filled = pattern.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(path[name] ?? ""));
  const headers = {
    "content-type": wav ? "audio/wav" : bytes ? "application/octet-stream" : "application/json",
    ...(speaker && { "sayso-speaker": speaker }),
  };
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), patienceMs);
  if (signal?.aborted) giveUp.abort();
  signal?.addEventListener("abort", () => giveUp.abort());
  let response: Response | undefined;
  try {
    response = await fetch(apiAddress(filled, query), {
      method,
      headers,
      body: wav ?? bytes ?? JSON.stringify(body),
      keepalive,
      signal: giveUp.signal,
    });
    if (response.ok) return await read(response);
    throw new ApiError(response.status, ((await response.json()) as Schemas["ErrorBody"]).error);
  } catch (error) {
    if (codeOf(error) === "account_erased") await onErased?.(speaker);
    throw error instanceof ApiError ? error : new ApiError(response?.status ?? 0);
  } finally {
    clearTimeout(timer);
  }
}
