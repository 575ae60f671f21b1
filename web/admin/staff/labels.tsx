// How staff, their roles and their studies are named.
import type { JSX } from "preact";
import type { Schemas } from "../../shared/api.ts";
import { say } from "../../shared/words.ts";
import { Tags } from "../parts/tags.tsx";

/** From the least to the most. */
export const ROLES: Schemas["Role"][] = ["viewer", "reviewer", "admin", "owner"];

/** An owner who claimed the deployment without an address has only an ID. */
export function nameOfMember(email: string | null | undefined, id: string): string {
  return email ?? say("nameless", { id: id.slice(0, 8) });
}

export function Studies({ of }: { of: string[] | null }): JSX.Element {
  if (of?.length) return <Tags of={of} />;
  return <>{of ? say("none") : say("whole_program")}</>;
}
