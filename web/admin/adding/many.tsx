import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { saveFile } from "../../shared/save-file.ts";
import { LANGUAGE, say } from "../../shared/words.ts";
import { readParticipants, toCsv } from "../desk.ts";
import { LANGUAGE_OPTIONS } from "../parts/facts.tsx";
import { SelectField } from "../parts/field.tsx";
import { delimiter } from "../parts/formats.ts";
import { Panel } from "../parts/heading.tsx";
import { Icon } from "../parts/icon.tsx";
import { Failure, Loaded, useAction, useLoad } from "../parts/loading.tsx";
import { judge } from "./list.ts";
import { ListPreview } from "./list-preview.tsx";
import { SheetField } from "./sheet-field.tsx";

async function saveTemplate(study?: string): Promise<void> {
  const headings = ["email", study ? "external_id" : "speaker_id", "language", "tags"];
  saveFile(await toCsv([headings], delimiter()), "participants.csv");
}

export function AddMany({ study }: { study?: string }): JSX.Element {
  const [chosen, setChosen] = useState<{ file?: File; turn: number }>({ turn: 0 });
  const [language, setLanguage] = useState(LANGUAGE);
  const [hasBegun, setBegun] = useState(false);
  const saving = useAction();
  const key = `${chosen.turn} ${language}`;
  const verdict = useLoad(
    async (signal) => chosen.file && judge(await readParticipants(chosen.file), { language, study }, signal),
    key,
  );
  const template = (
    <button type="button" class="small" onClick={() => saving.run(() => saveTemplate(study))}>
      <Icon name="download" />
      {say("template")}
    </button>
  );
  return (
    <div class="stack">
      {/* Judging the file again would offer the rows that are already added. */}
      <div hidden={hasBegun}>
        <Panel
          title={say("spreadsheet")}
          about={study ? say("adding_sheet_about") : say("spreadsheet_about")}
          actions={template}
        >
          <Failure error={saving.error} />
          <div class="fields">
            <SheetField onChoose={(file) => setChosen({ file, turn: chosen.turn + 1 })} />
            <SelectField
              label={say("usual_language")}
              options={LANGUAGE_OPTIONS}
              value={language}
              onChange={setLanguage}
            />
          </div>
        </Panel>
      </div>
      {chosen.file && (
        <Loaded from={verdict}>
          {(judged) => judged && <ListPreview key={key} of={judged} study={study} onBegin={() => setBegun(true)} />}
        </Loaded>
      )}
    </div>
  );
}
