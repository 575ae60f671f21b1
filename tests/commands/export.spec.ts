import { globSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Person, sha256 } from "../support/client.ts";
import { consent, SMALLEST, taskset } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";
import { wav } from "../support/wav.ts";

const EXPORT = ["export", "--format", "audiofolder", "--out", "out"];

/** The rows, once it is shown that they and the files agree. */
function dataset(program) {
  const out = join(program.folder, "out");
  const rows = readFileSync(join(out, "metadata.jsonl"), "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  expect(globSync("audio/*/*", { cwd: out }).sort()).toEqual(rows.map((row) => row.file_name).sort());
  for (const row of rows) expect(sha256(readFileSync(join(out, row.file_name)))).toBe(row.sha256);
  return rows;
}

test("an export holds what may be used, and running it again removes what no longer may", async ({ serve }) => {
  const text = 'She said, "así\tes" \\ 日本語';
  const program = await serve({
    ...SMALLEST,
    ...consent("extra", { optional: true }),
    ...taskset("basic", [text, "Late"]),
  });
  const [stays, leaves] = [await Person.ready(program), await Person.ready(program)];
  await stays.upload({ body: wav({ seed: 1 }) });
  await stays.upload({ body: wav({ seed: 2 }) });
  await stays.upload({ task: stays.tasks[1].id, offset_ms: 9 * 3_600_000 });
  await leaves.upload();
  const { stdout } = await program.run(EXPORT);
  expect(stdout).toMatch(
    /Wrote 2 recordings of 2 speakers.*1 recording spoken more than 8 hours.*1 recording that the speaker redid/s,
  );
  const [first, second] = dataset(program);
  expect(first).toMatchObject({
    text,
    speaker_id: stays.speaker,
    sha256: sha256(wav({ seed: 2 })),
    consents: [{ id: "extra" }, { id: "main" }],
  });
  expect(second.speaker_id).toBe(leaves.speaker);

  await leaves.answer("main", "v1", false);
  await stays.answer("extra", "v1", false);
  writeFileSync(join(program.folder, "out", first.file_name), "damaged");
  expect((await program.run(EXPORT)).status).toBe(0);
  expect(dataset(program)).toMatchObject([{ id: first.id, consents: [{ id: "main", version: "v1" }] }]);

  program.sql("UPDATE recordings SET sha256 = ?", sha256("other"));
  const failed = await program.run(EXPORT);
  expect([failed.status, failed.stderr]).toEqual([1, expect.stringContaining("does not match its SHA-256")]);
  expect(globSync("out/metadata.jsonl", { cwd: program.folder })).toEqual([]);
});

test("an export elsewhere needs an address and a token, and never replaces another dataset", async ({
  shared,
  folder,
}) => {
  const elsewhere = folder({ "out/metadata.jsonl": "Someone's own" });
  const cause = async (env) => (await elsewhere.run(EXPORT, env)).stderr;
  expect(await cause({})).toContain("set SAYSO_URL");
  expect(await cause({ SAYSO_URL: shared.url })).toContain("Set SAYSO_TOKEN");
  expect(await cause({ SAYSO_URL: shared.url, SAYSO_TOKEN: "wrong" })).toContain("401");
  const env = { SAYSO_URL: `${shared.url}/`, SAYSO_TOKEN: shared.token };
  expect(await cause(env)).toContain("did not write");
  expect((await elsewhere.run([...EXPORT.slice(0, -1), "new/folder"], env)).status).toBe(0);
});
