// How many match, how many are selected, and what can be done to those.
import type { JSX } from "preact";
import { say, sayCount } from "../../shared/words.ts";
import { NewLinks } from "../adding/new-links.tsx";
import { Assign } from "../jobs/assign.tsx";
import { Retag } from "../jobs/retag.tsx";
import { Unassign } from "../jobs/unassign.tsx";
import { Opener } from "../parts/dialog.tsx";
import { timeZone } from "../parts/formats.ts";
import { isAdmin } from "../parts/staff.ts";
import { NOBODY, type Selected } from "./selected.ts";

interface SelectionBarProps {
  filter: string;
  total: number;
  selected: Selected;
  onSelect: (selected: Selected) => void;
}

export function SelectionBar({ filter, total, selected, onSelect }: SelectionBarProps): JSX.Element {
  const { isAll, ids } = selected;
  const count = isAll ? total - ids.length : ids.length;
  const people = isAll ? { q: filter, tz: timeZone(), except: ids } : { speakers: ids };
  const shared = { people, who: sayCount("people", count) };
  return (
    <div class="toolbar selection-bar" data-active={count > 0 || undefined}>
      <div class="actions">
        <span role="status">{count > 0 ? say("selected_of", { count, total }) : sayCount("people", total)}</span>
        {isAdmin() && (
          <button
            type="button"
            class="plain small"
            onClick={() => onSelect(count === total ? NOBODY : { isAll: true, ids: [] })}
          >
            {count === total ? say("select_none") : say("select_all", { total })}
          </button>
        )}
      </div>
      {count > 0 && (
        <div class="actions">
          <Opener class="small" label={say("assign_tasks")}>
            {(close) => <Assign {...shared} onClose={close} />}
          </Opener>
          <Opener class="small" label={say("unassign_tasks")}>
            {(close) => <Unassign {...shared} onClose={close} />}
          </Opener>
          <Opener class="small" label={say("change_tags")}>
            {(close) => <Retag {...shared} onClose={close} />}
          </Opener>
          <Opener class="small" label={say("new_links")}>
            {(close) => <NewLinks {...shared} onClose={close} />}
          </Opener>
        </div>
      )}
    </div>
  );
}
