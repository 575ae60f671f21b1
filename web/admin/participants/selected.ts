// Who is selected in the list of participants.
import { useLayoutEffect, useState } from "preact/hooks";
import { jobsFinished } from "../jobs/progress.tsx";
import type { Page } from "../parts/pages.tsx";

/** With `isAll`, everyone who matches the filter but `ids`. */
export interface Selected {
  isAll: boolean;
  ids: string[];
}

export const NOBODY: Selected = { isAll: false, ids: [] };

/** It is dropped with its filter, or when a job takes people out of the list, who would stay selected unseen. */
export function useSelected(filter: string, page: Page<unknown> | undefined): [Selected, (who: Selected) => void] {
  const now = { filter, total: page?.total ?? 0, jobs: jobsFinished() };
  const [kept, keep] = useState({ ...now, who: NOBODY });
  const isDropped = kept.filter !== filter || (now.jobs > kept.jobs && now.total < kept.total);
  const who = isDropped ? NOBODY : kept.who;
  useLayoutEffect(() => keep({ ...now, who }), [page]);
  return [who, (chosen) => keep({ ...now, who: chosen })];
}
