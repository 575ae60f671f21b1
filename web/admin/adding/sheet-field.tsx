import type { JSX } from "preact";
import { say } from "../../shared/words.ts";
import { Field } from "../parts/field.tsx";

export function SheetField({ hint, onChoose }: { hint?: string; onChoose: (file?: File) => void }): JSX.Element {
  return (
    <Field label={say("spreadsheet_file")} hint={hint}>
      {(control) => (
        <input
          {...control}
          type="file"
          accept=".xlsx,.csv,.tsv,.txt"
          // Else choosing the same file after mending it would not count as a change.
          onClick={(event) => Object.assign(event.currentTarget, { value: "" })}
          onChange={(event) => onChoose(event.currentTarget.files?.[0])}
        />
      )}
    </Field>
  );
}
