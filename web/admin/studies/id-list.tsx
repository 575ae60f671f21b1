// A study's external IDs: finding them, and selecting some.
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { api, type Schemas } from "../../shared/api.ts";
import { saveFile } from "../../shared/save-file.ts";
import { say, sayCount } from "../../shared/words.ts";
import { toCsv } from "../desk.ts";
import { go, hereWith, param } from "../parts/address.ts";
import { Opener } from "../parts/dialog.tsx";
import { delimiter } from "../parts/formats.ts";
import { Empty } from "../parts/heading.tsx";
import { Icon } from "../parts/icon.tsx";
import { Failure, useAction, useSettled } from "../parts/loading.tsx";
import { Paged, usePage } from "../parts/pages.tsx";
import { SearchBox } from "../parts/search-box.tsx";
import { ticks, toggled } from "../parts/selection.tsx";
import { Table } from "../parts/table.tsx";
import { Tabs } from "../parts/tabs.tsx";
import type { Study } from "../shell/study-view.ts";
import { openCards } from "./cards.tsx";
import { ChangeIds } from "./id-change.tsx";
import { idColumns } from "./id-columns.tsx";
import { GenerateIds } from "./id-generate.tsx";
import { ImportIds } from "./id-import.tsx";
import { everyId, type IdFilter, MAX_ID_CHARS } from "./ids.ts";

const STATES: Schemas["IdState"][] = ["free", "assigned", "archived"];
const ACTIONS: Schemas["IdAction"][] = ["unassign", "archive", "restore", "delete"];

export function ExternalIds({ of: study }: { of: Study }): JSX.Element {
  const filter = { q: param("q").trim() || undefined, state: STATES.find((state) => state === param("state")) };
  const page = usePage(
    (paging) => api("GET /studies/{id}/external-ids", { path: { id: study.id }, query: { ...paging, ...filter } }),
    filter,
  );
  const [ticked, setTicked] = useTicked(JSON.stringify(filter));
  const states = [undefined, ...STATES].map((state) => ({
    href: hereWith({ state }),
    label: state ? say(`ids_state_${state}`) : say("all"),
    isCurrent: state === filter.state,
  }));
  const none = (
    <Empty title={study.external_ids > 0 ? say("ids_no_match") : say("ids_none")}>
      {study.external_ids === 0 && !study.archived && <p>{say("ids_none_hint")}</p>}
    </Empty>
  );
  return (
    <section class="external-ids" aria-labelledby="external-ids">
      <div class="heading">
        <div>
          <h2 id="external-ids">{say("external_ids")}</h2>
          <p class="about">{say("ids_about")}</p>
        </div>
        {!study.archived && <Making of={study} />}
      </div>
      {study.external_ids > 0 && (
        <div class="toolbar">
          <IdSearch />
          <Tabs look="pills" name={say("state")} of={states} />
        </div>
      )}
      <Paged from={page} empty={none}>
        {(ids) => (
          <>
            <IdBar study={study} filter={filter} total={page.last?.total ?? 0} ticked={ticked} onTick={setTicked} />
            <Table
              name={say("external_ids")}
              rows={ids}
              columns={idColumns(study, (id) => setTicked(toggled(ticked, [id], false)))}
              keyOf={({ id }) => id}
              selecting={ticks(ids, ({ id }) => ({ id, name: id }), [ticked, setTicked])}
            />
          </>
        )}
      </Paged>
    </section>
  );
}

/** A selection ends with its filter, even one that is still loading, so that no change reaches IDs out of sight. */
function useTicked(filter: string): [string[], (ids: string[]) => void] {
  const [state, setState] = useState<{ filter: string; ids: string[] }>();
  useLayoutEffect(() => setState(undefined), [filter]);
  return [state?.filter === filter ? state.ids : [], (ids) => setState({ filter, ids })];
}

function Making({ of: { id, free_external_ids } }: { of: Study }): JSX.Element {
  return (
    <div class="actions">
      <Opener label={say("ids_import")}>{(close) => <ImportIds study={id} onClose={close} />}</Opener>
      <Opener label={say("ids_generate")}>{(close) => <GenerateIds study={id} onClose={close} />}</Opener>
      {free_external_ids > 0 && (
        <a class="button" href={`#/studies/${id}/cards`}>
          <Icon name="print" />
          {say("cards_print")}
        </a>
      )}
    </div>
  );
}

/** Searches as one types. The address follows without adding to the history. */
function IdSearch(): JSX.Element {
  const q = param("q");
  const [typed, setTyped] = useState(q);
  const settled = useSettled(typed);
  useEffect(() => void (settled !== q && go(hereWith({ q: settled }), "replace")), [settled]);
  useLayoutEffect(() => void (settled !== q && setTyped(q)), [q]);
  return <SearchBox label={say("ids_search")} maxLength={MAX_ID_CHARS} value={typed} onChange={setTyped} />;
}

interface IdBarProps {
  study: Study;
  filter: IdFilter;
  total: number;
  ticked: string[];
  onTick: (ids: string[]) => void;
}

function IdBar({ study, filter, total, ticked, onTick }: IdBarProps): JSX.Element {
  const [working, count] = [useAction(), ticked.length];
  const tickAll = async (): Promise<void> => onTick((await everyId(study.id, filter)).map(({ id }) => id));
  return (
    <>
      <div class="toolbar selection-bar" data-active={count > 0 || undefined}>
        <div class="actions">
          <span role="status">{count > 0 ? say("selected_of", { count, total }) : sayCount("ids_count", total)}</span>
          <button
            type="button"
            class="plain small"
            onClick={() => (count >= total ? onTick([]) : working.run(tickAll))}
          >
            {count >= total ? say("select_none") : say("select_all", { total })}
          </button>
        </div>
        <div class="actions">
          {count > 0 && !study.archived && (
            <button type="button" class="small" onClick={() => openCards(study.id, ticked)}>
              {say("cards_print_selected")}
            </button>
          )}
          {count > 0 &&
            ACTIONS.map((action) => (
              <Opener key={action} class="small" label={say(`ids_${action}`)}>
                {(close) => (
                  <ChangeIds study={study.id} ids={ticked} action={action} onDone={() => onTick([])} onClose={close} />
                )}
              </Opener>
            ))}
          <button type="button" class="small" onClick={() => working.run(() => download(study.id, filter, ticked))}>
            <Icon name="download" />
            {say("download_links")}
          </button>
        </div>
      </div>
      <Failure error={working.error} />
    </>
  );
}

/** Those that are ticked, or else all that match. */
async function download(study: string, filter: IdFilter, ticked: string[]): Promise<void> {
  const wanted = new Set(ticked);
  const rows = (await everyId(study, filter))
    .filter(({ id }) => wanted.size === 0 || wanted.has(id))
    .map((row) => [row.id, row.state, row.speaker_id ?? "", row.created_at, row.assigned_at ?? ""]);
  const sheet = [["external_id", "state", "speaker_id", "created_at", "assigned_at"], ...rows];
  saveFile(await toCsv(sheet, delimiter()), `${study}-external-ids.csv`);
}
