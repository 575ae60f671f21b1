import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { TextField } from "./field.tsx";

/** As someone typed them, with commas or spaces between. */
export function readTags(typed: string): string[] {
  const tags = typed
    .normalize("NFC")
    .toLowerCase()
    .split(/[\s,;،、]+/);
  return [...new Set(tags.filter(Boolean))];
}

/** The first that the server would refuse, so that it can be pointed out while it is typed. */
export function unfitTag(typed: string): string | undefined {
  return readTags(typed).find((tag) => !/^[\p{L}\p{M}\p{N}_.-]{1,64}$/u.test(tag));
}

interface TagsFieldProps {
  label: string;
  value: string;
  onChange: (typed: string) => void;
  error?: string;
}

export function TagsField({ error, ...field }: TagsFieldProps): JSX.Element {
  const tag = unfitTag(field.value);
  return <TextField {...field} kind="code" hint={say("tags_hint")} error={tag ? say("tag_flaw", { tag }) : error} />;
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
