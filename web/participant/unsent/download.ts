// Saves unsent takes as files.
import { downloadZip } from "client-zip";
import { say } from "../../shared/words.ts";
import { create, showProblem } from "../page.ts";
import { audioOf, type Parcel } from "./delivery.ts";

/** Time for a browser that first asks where to save. */
const LINK_LIFE_MS: number = 600_000;

function fileName({ take }: Parcel): string {
  return `${take.speaker}-${take.uuid}.wav`;
}

function save(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  create("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LIFE_MS);
}

export async function download(parcel: Parcel): Promise<void> {
  const wav = await audioOf(parcel);
  if (wav) save(new Blob([wav], { type: "audio/wav" }), fileName(parcel));
  else showProblem(say("unreadable"));
}

/** `takes.json` holds all that an upload needs, so the takes can still be sent some other way. */
export async function downloadAll(parcels: Parcel[]): Promise<void> {
  async function* files(): AsyncGenerator<{ name: string; input: ArrayBuffer | string }> {
    const listed = [];
    for (const parcel of parcels) {
      const input = await audioOf(parcel);
      if (input === undefined) showProblem(say("unreadable"));
      if (!input) continue;
      const { uuid, speaker, sitting, task, text, offsetMs, sha256, capture } = parcel.take;
      const file = fileName(parcel);
      listed.push({ file, uuid, speaker_id: speaker, sitting, task, text, offset_ms: offsetMs, sha256, capture });
      yield { name: file, input };
    }
    yield { name: "takes.json", input: JSON.stringify(listed, null, 2) };
  }
  save(await downloadZip(files()).blob(), `${parcels[0]?.take.speaker}-unsent.zip`);
}
