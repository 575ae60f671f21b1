import type { JSX } from "preact";

export function IdText({ id }: { id: string }): JSX.Element {
  return (
    <bdi class="id-text" translate={false}>
      {id}
    </bdi>
  );
}
