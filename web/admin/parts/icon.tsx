import type { JSX } from "preact";

/** Strokes on a grid of 24. */
const PATHS = {
  overview: "M4 20V12M10 20V5M16 20V9M21 20H3",
  participants:
    "M9 11a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7M3 20a6 6 0 0 1 12 0M16 4.5a3.5 3.5 0 0 1 0 6M18 15a6 6 0 0 1 3 5",
  studies: "M12 4l9 4.5-9 4.5-9-4.5zM3 12.5l9 4.5 9-4.5M3 16.5l9 4.5 9-4.5",
  tasksets: "M9 6h11M9 12h11M9 18h11M4 6h.5M4 12h.5M4 18h.5",
  consents: "M6 3h8l5 5v13H6zM14 3v5h5M9.5 14.5l2 2 4-4",
  review: "M4 15v-3a8 8 0 0 1 16 0v3M4 14h4v6H4zM16 14h4v6h-4z",
  invitations: "M3 6h18v13H3zM3 7l9 7 9-7",
  staff: "M4 5h16v15H4zM9 3v3M15 3v3M12 13.5a2.2 2.2 0 1 0 0-4.4 2.2 2.2 0 0 0 0 4.4M8 17h8",
  audit: "M12 3l8 3v6c0 4.5-3.3 7.8-8 9-4.7-1.2-8-4.5-8-9V6zM9 10h6M9 14h6",
  deployment: "M4 7h8M16 7h4M4 17h4M12 17h8M12 4.5v5h4v-5zM8 14.5v5h4v-5z",
  account: "M12 12a4 4 0 1 0 0-8 4 4 0 0 0 0 8M5 21a7 6 0 0 1 14 0",
  clock: "M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18M12 7v5l3 2",
  history: "M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 4v4.5h4.5M12 8v4l3 2",
  leave: "M10 4H5v16h5M10 12h10M16 8l4 4-4 4",
  search: "M11 18a7 7 0 1 0 0-14 7 7 0 0 0 0 14M16 16l5 5",
  add: "M12 5v14M5 12h14",
  close: "M6 6l12 12M18 6L6 18",
  done: "M5 13l4 4L19 7",
  download: "M12 4v11M7 11l5 5 5-5M5 20h14",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  print: "M7 8V3h10v5M7 17H4V8h16v9h-3M7 14h10v7H7z",
  edit: "M4 20l1-5L16 4l4 4L9 19zM13.5 6.5l4 4",
  play: "M8 5v14l11-7z",
  pause: "M7 5h3v14H7zM14 5h3v14h-3z",
  back: "M14 6l-6 6 6 6",
  forward: "M10 6l6 6-6 6",
  becomes: "M5 12h14M14 7l5 5-5 5",
  ascending: "M12 19V5M7 10l5-5 5 5",
  descending: "M12 5v14M7 14l5 5 5-5",
  sortable: "M8 9l4-4 4 4M8 15l4 4 4-4",
} as const;

export type IconName = keyof typeof PATHS;

/** Only ever beside words that say the same. */
export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" data-icon={name} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
