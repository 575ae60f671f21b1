// How staff, their roles and their studies are named.
import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { StudyNames } from "../parts/study-names.tsx";
import type { Column } from "../parts/table.tsx";
import { hasStudies } from "../shell/study-view.ts";

/** From the least to the most. */
export const ROLES: Schemas["Role"][] = ["viewer", "reviewer", "admin", "owner"];

/** An owner who claimed the deployment without an address has only an ID. */
export function nameOfMember(email: string | null | undefined, id: string): string {
  return email ?? say("nameless", { id: id.slice(0, 8) });
}

export function Studies({ of }: { of: string[] | null }): JSX.Element {
  if (of?.length) return <StudyNames of={of} />;
  return <>{of ? say("none") : say("whole_program")}</>;
}

/** Without the column of studies, in a program where it would say nothing. */
export function columnsFor<T extends { studies: string[] | null }>(rows: T[], columns: Column<T>[]): Column<T>[] {
  const isTelling = hasStudies() || rows.some(({ studies }) => studies !== null);
  return columns.filter(({ name }) => isTelling || name !== say("studies"));
}
