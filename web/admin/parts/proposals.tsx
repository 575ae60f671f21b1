import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { href, type Params } from "./address.ts";
import { Icon } from "./icon.tsx";
import { isProgramAdmin } from "./staff.ts";

interface Proposal {
  form: string;
  label: string;
  params?: Params;
}

/** For what git owns, which the console cannot change by itself. */
export function Proposals({ of }: { of: Proposal[] }): JSX.Element | null {
  if (!isProgramAdmin()) return null;
  return (
    <nav class="actions proposals" aria-label={say("propose_change")}>
      <strong>
        <Icon name="edit" />
        {say("propose_change")}
      </strong>
      {of.map(({ form, label, params }) => (
        <a key={form} class="button small" href={href(`/propose/${form}`, params)}>
          {label}
        </a>
      ))}
    </nav>
  );
}
