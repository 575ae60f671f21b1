// Lists that the server gives a page at a time. The address holds each cursor so far, so Previous and Back both work.
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { go, here, hereWith } from "./address.ts";
import { Icon } from "./icon.tsx";
import { type Load, Loaded, useLoad } from "./loading.tsx";

export interface Page<T> {
  items: T[];
  next?: string | null;
  total?: number | null;
}

export interface Paging {
  limit: number;
  cursor?: string;
}

/** A page, and how many items came before it. */
type PlacedPage<T> = Page<T> & { before: number };

function cursors(): string[] {
  return here().searchParams.getAll("after");
}

export function usePage<T>(load: (paging: Paging) => Promise<Page<T>>, key: unknown, limit = 50): Load<PlacedPage<T>> {
  const trail = cursors();
  const placed = async (): Promise<PlacedPage<T>> => ({
    ...(await load({ limit, cursor: trail[trail.length - 1] })),
    before: trail.length * limit,
  });
  return useLoad(placed, JSON.stringify([key, trail]));
}

interface PagedProps<T> {
  from: Load<PlacedPage<T>>;
  empty: ComponentChildren;
  children: (items: T[]) => ComponentChildren;
}

export function Paged<T>({ from, empty, children }: PagedProps<T>): JSX.Element {
  const [top, isTurning] = [useRef<HTMLDivElement>(null), useRef(false)];
  useLayoutEffect(() => {
    if (!isTurning.current || !from.value) return;
    isTurning.current = false;
    top.current?.focus({ preventScroll: true });
    if ((top.current?.getBoundingClientRect().top ?? 0) < 0) top.current?.scrollIntoView();
  }, [from.value]);
  const hadFocus = useRef(false);
  useLayoutEffect(() => {
    // A change has taken away the row or button that had it.
    if (hadFocus.current && document.activeElement === document.body) top.current?.focus({ preventScroll: true });
  }, [from.value]);
  const turn = (after: string[]): void => {
    isTurning.current = true;
    go(hereWith({ after }));
  };
  return (
    <div class="paged" ref={top} tabIndex={-1} onFocusIn={() => (hadFocus.current = true)}>
      <Loaded from={from} keep>
        {(page) => (
          <>
            {page.items.length > 0 ? children(page.items) : empty}
            {(page.next || page.before > 0) && <Pager page={page} turn={from.value && turn} />}
          </>
        )}
      </Loaded>
    </div>
  );
}

/** There is no `turn` while a page loads, since the cursor at hand is then the old one. */
function Pager<T>({ page, turn }: { page: PlacedPage<T>; turn?: (after: string[]) => void }): JSX.Element {
  const { before, items, next, total } = page;
  const range = { first: before + 1, last: before + items.length };
  return (
    <nav class="pager" aria-label={say("pages")}>
      <p role="status">{items.length > 0 && (total ? say("range_of", { ...range, total }) : say("range", range))}</p>
      <button type="button" aria-disabled={before === 0} onClick={() => before > 0 && turn?.(cursors().slice(0, -1))}>
        <Icon name="back" />
        {say("previous")}
      </button>
      <button type="button" aria-disabled={!next} onClick={() => next && turn?.([...cursors(), next])}>
        {say("next")}
        <Icon name="forward" />
      </button>
    </nav>
  );
}
