// `npm run test:readers`: real exports, loaded by the real `datasets`, `lhotse` and `mlcroissant`.
import { execFile } from "node:child_process";
import { globSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ARABIC, CORPUS, Export, fill, JAPANESE } from "../support/corpus.ts";
import { test as base, expect, servedOnce } from "../support/fixtures.ts";
import { wav } from "../support/wav.ts";

const SPLIT = ["--split", "prompt", "--dev", "30", "--test", "30"];
const RESAMPLED = ["--sample-rate", "16000"];

const test = base.extend({
  empty: servedOnce(CORPUS, "worker"),
  program: [
    async ({ empty }, use) => {
      await fill(empty);
      // `datasets` would take this speaker's folder for a split.
      empty.write({ "old/metadata.csv": "file_name,speaker_id,text\na.wav,test01,1999", "old/a.wav": wav() });
      const flags = ["--default-consent", "main/v1", "--language", "en"];
      expect((await empty.run(["import", "--format", "audiofolder", "old", ...flags])).status).toBe(0);
      await use(empty);
    },
    { scope: "worker" },
  ],
});

const run = (program, ...args) => promisify(execFile)(program, args, { env: { ...process.env, HF_HUB_OFFLINE: "1" } });
const flat = (text) => text.split(/\s+/).join(" ");
const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

/** Holds what a reader finds in each export to its index. `as` gives what that reader makes differently. */
async function expectRead(reader, exports, as = (_) => ({})) {
  const { stdout } = await run(
    "python",
    join(import.meta.dirname, "read.py"),
    reader,
    ...exports.map(({ folder }) => folder),
  );
  const all = JSON.parse(stdout.trim().split("\n").at(-1));
  exports.forEach((made, at) => {
    const wanted = made.rows().map((row) => {
      const { speaker_id: speaker, text, duration, sample_rate: rate, split } = row;
      return { speaker, text, frames: Math.round(duration * rate), rate, split, ...as(row) };
    });
    expect(wanted.map(({ text }) => text && flat(text))).toEqual(expect.arrayContaining([ARABIC, flat(JAPANESE)]));
    expect(sorted(all[at]), made.name).toEqual(sorted(wanted));
  });
}

async function both(program, format, plain = []) {
  const split = await Export.of(program, `${format}-split`, format, ...SPLIT, ...RESAMPLED, "--flac");
  expect(new Set(split.rows().map((row) => row.split)).size).toBe(3);
  return [await Export.of(program, format, format, ...plain), split];
}

test("datasets loads audiofolder", async ({ program }) => {
  const as = ({ split }) => ({ split: split === "dev" ? "validation" : (split ?? "train") });
  await expectRead("audiofolder", await both(program, "audiofolder"), as);
});

test("lhotse imports kaldi, whose files are in the C locale's order", async ({ program }) => {
  const exports = await both(program, "kaldi", RESAMPLED);
  await expectRead("kaldi", exports, ({ text }) => ({ text: flat(text) }));
  const check =
    'export LC_ALL=C; cd "$0"; for f in wav.scp text utt2spk spk2utt; do sort -cu -k1,1 $f; done; sort -c -k2 utt2spk';
  await run("sh", "-ec", check, exports[0].folder);
});

test("lhotse validates lhotse, reading the audio", async ({ program }) => {
  const exports = await both(program, "lhotse");
  await expectRead("lhotse", exports);
  for (const folder of [exports[0].folder, join(exports[1].folder, "train")]) {
    const [cuts, recordings, supervisions] = ["cuts", "recordings", "supervisions"].map((name) =>
      join(folder, `${name}.jsonl`),
    );
    // It prints a failure, and exits with 0 all the same.
    expect((await run("lhotse", "validate", "--read-data", cuts)).stdout).toBe("");
    expect((await run("lhotse", "validate-pair", "--read-data", recordings, supervisions)).stdout).toBe("");
  }
});

test("lhotse's recipes read commonvoice and ljspeech", async ({ program }) => {
  const commonvoice = await Export.of(program, "release/en", "commonvoice", ...SPLIT, ...RESAMPLED);
  await expectRead("commonvoice", [commonvoice], ({ text }) => ({ text: flat(text) }));
  const ljspeech = await Export.of(program, "ljspeech", "ljspeech", "--sample-rate", "22050");
  await expectRead("ljspeech", [ljspeech], ({ text }) => ({ speaker: null, text: flat(text.replace("|", " ")) }));
});

test("mlcroissant validates every format's metadata, and loads its records", async ({ program }) => {
  const exports = [];
  for (const format of ["audiofolder", "kaldi", "lhotse", "nemo", "commonvoice", "ljspeech", "mfa", "euphonia"]) {
    const made = await Export.of(
      program,
      `croissant-${format}`,
      format,
      ...RESAMPLED,
      ...(exports.length % 2 ? SPLIT : []),
    );
    await run("mlcroissant", "validate", "--jsonld", join(made.folder, "croissant.json"));
    exports.push(made);
  }
  await expectRead("croissant", exports);
});

test("the reference decoder accepts the FLAC files, and sha256sum the checksums", async ({ program }) => {
  const made = await Export.of(program, "flac", "nemo", "--flac");
  const files = globSync(join("audio/*/*.flac"), { cwd: made.folder }).map((path) => join(made.folder, path));
  expect(files).toHaveLength(7);
  await run("flac", "--test", "--warnings-as-errors", ...files);
  await run("sh", "-ec", 'cd "$0"; sha256sum --strict --check checksums.sha256', made.folder);
});
