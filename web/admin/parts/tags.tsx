import type { JSX } from "preact";

/** As someone typed them, with commas or spaces between. The server judges each. */
export function readTags(typed: string): string[] {
  const tags = typed
    .normalize("NFC")
    .toLowerCase()
    .split(/[\s,;،、]+/);
  return [...new Set(tags.filter(Boolean))];
}

export function Tags({ of }: { of: string[] }): JSX.Element {
  return (
    <>
      {of.map((tag) => (
        <>
          <bdi class="tag" translate={false}>
            {tag}
          </bdi>{" "}
        </>
      ))}
    </>
  );
}
