import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { isProgramAdmin } from "../parts/staff.ts";
import { Tabs } from "../parts/tabs.tsx";

/** Only admins of the whole program have more than recordings to export. */
export function ExportTabs({ current }: { current: "export" | "journal" }): JSX.Element | null {
  const tabs = [
    { href: "#/export", label: say("recordings"), isCurrent: current === "export" },
    { href: "#/journal", label: say("journal_copy"), isCurrent: current === "journal" },
  ];
  return isProgramAdmin() ? <Tabs name={say("export")} of={tabs} /> : null;
}
