import type { ComponentChildren, JSX } from "preact";
import { Meter } from "../parts/facts.tsx";
import { number, percent } from "../parts/formats.ts";

export type Bar = [label: ComponentChildren, value: number];

interface BarsProps {
  name: string;
  of: Bar[];
  /** What the shares are of: the sum unless given. */
  whole?: number;
}

/** A bar chart that is also a table, which is how a screen reader meets it. */
export function Bars({ name, of, whole = of.reduce((sum, [, value]) => sum + value, 0) }: BarsProps): JSX.Element {
  const longest = Math.max(...of.map(([, value]) => value));
  return (
    <table class="bars" aria-label={name}>
      <tbody>
        {of.map(([label, value], at) => (
          <tr key={at}>
            <th scope="row">{label}</th>
            <td class="bar" aria-hidden="true">
              <Meter part={value} whole={longest} />
            </td>
            <td class="amount">{number(value)}</td>
            <td class="share">{percent(value, whole)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
