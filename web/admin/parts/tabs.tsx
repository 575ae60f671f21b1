import type { JSX } from "preact";
import { number } from "./formats.ts";

export interface Tab {
  href: string;
  label: string;
  isCurrent: boolean;
  count?: number;
}

interface TabsProps {
  name: string;
  of: Tab[];
  /** `tabs` change what a screen shows; `pills` narrow it. */
  look?: "tabs" | "pills";
}

/** Links, so that each has an address of its own. */
export function Tabs({ name, of, look = "tabs" }: TabsProps): JSX.Element {
  return (
    <nav class={look} aria-label={name}>
      {of.map(({ href, label, isCurrent, count }) => (
        <a key={label} href={href} aria-current={isCurrent || undefined}>
          {label} {count !== undefined && <span class="count">{number(count)}</span>}
        </a>
      ))}
    </nav>
  );
}
