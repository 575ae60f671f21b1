// A list or a text that is either typed or uploaded. Each is kept while the other is chosen.
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { say } from "../../shared/words.ts";
import { Choices, Field } from "../parts/field.tsx";

interface Wanted {
  label: string;
  typedHint: string;
  fileHint: string;
  accept: string;
  /** The name under which typed text is read. Its ending says how. */
  nameOf: (typed: string) => string;
  start?: string;
  language?: string;
}

export function useGiven({
  label,
  typedHint,
  fileHint,
  accept,
  nameOf,
  start = "",
  language,
}: Wanted): [File | undefined, JSX.Element] {
  const [how, setHow] = useState<"typed" | "file">("typed");
  const [text, setText] = useState(start);
  const [file, setFile] = useState<File>();
  const typed = useMemo(() => new File([text], nameOf(text)), [text]);
  const options = [
    { value: "typed" as const, label: say("propose_typed") },
    { value: "file" as const, label: say("propose_uploaded") },
  ];
  const fields = (
    <>
      <Choices label={say("propose_source")} value={how} onChange={setHow} options={options} />
      <div hidden={how !== "typed"} class="long-text">
        <Field label={label} hint={typedHint}>
          {(control) => (
            <textarea
              {...control}
              rows={10}
              dir="auto"
              lang={language}
              required={how === "typed"}
              value={text}
              onInput={(event) => setText(event.currentTarget.value)}
            />
          )}
        </Field>
      </div>
      <div hidden={how !== "file"}>
        <Field label={say("propose_file")} hint={fileHint}>
          {(control) => (
            <input
              {...control}
              type="file"
              accept={accept}
              required={how === "file"}
              onChange={(event) => setFile(event.currentTarget.files?.[0])}
            />
          )}
        </Field>
      </div>
    </>
  );
  return [how === "typed" ? typed : file, fields];
}

export function useGivenPrompts(): [File | undefined, JSX.Element] {
  return useGiven({
    label: say("propose_list"),
    typedHint: say("propose_list_hint"),
    fileHint: say("propose_list_file_hint"),
    accept: ".txt,.csv,.tsv,.xlsx",
    nameOf: (typed) => (hasHeader(typed) ? "prompts.tsv" : "prompts.txt"),
  });
}

/** Cells copied from a spreadsheet come with tabs between them, and may have a title above. */
function hasHeader(typed: string): boolean {
  const rows = typed
    .trimStart()
    .split("\n", 21)
    .filter((row, at) => at === 0 || row.includes("\t"));
  return rows.flatMap((row) => row.split("\t")).some((cell) => cell.trim().toLowerCase() === "text");
}

export function useGivenText(
  language: string,
  start?: { path: string; text: string },
): [File | undefined, JSX.Element] {
  const isHtml = /\.html?$/i.test(start?.path ?? "");
  return useGiven({
    label: say("propose_text"),
    typedHint: isHtml ? say("propose_html_hint") : say("propose_markdown_hint"),
    fileHint: say("propose_text_file_hint"),
    accept: ".md,.html,.htm",
    nameOf: () => (isHtml ? "text.html" : "text.md"),
    start: start?.text,
    language,
  });
}
