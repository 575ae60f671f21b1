// A study's external IDs, more of them than one request holds.
import { api, type Schemas } from "../../shared/api.ts";

export type ExternalId = Schemas["ExternalIdView"];

export interface IdFilter {
  q?: string;
  state?: Schemas["IdState"];
}

export const MAX_ID_CHARS: number = 64;

const IDS_AT_ONCE: number = 5000;
/** A body takes 262,144 bytes, and has a few besides its IDs. */
const BYTES_AT_ONCE: number = 260_000;

export function inParts(ids: string[]): string[][] {
  const [parts, encoder]: [string[][], TextEncoder] = [[], new TextEncoder()];
  let [part, bytes]: [string[], number] = [[], Number.POSITIVE_INFINITY];
  for (const id of ids) {
    const size = encoder.encode(`${JSON.stringify(id)},`).length;
    if (part.length === IDS_AT_ONCE || bytes + size > BYTES_AT_ONCE) {
      [part, bytes] = [[], 0];
      parts.push(part);
    }
    part.push(id);
    bytes += size;
  }
  return parts;
}

export async function everyId(study: string, filter: IdFilter, signal?: AbortSignal): Promise<ExternalId[]> {
  const found: ExternalId[] = [];
  let cursor: string | undefined;
  do {
    const query = { ...filter, limit: 1000, cursor };
    const page = await api("GET /studies/{id}/external-ids", { path: { id: study }, query, signal });
    found.push(...page.items);
    cursor = page.next ?? undefined;
  } while (cursor);
  return found;
}
