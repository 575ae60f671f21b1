import { Person } from "../support/client.ts";
import { Export } from "../support/corpus.ts";
import { expect, test } from "../support/fixtures.ts";
import { freeId, partner, STUDIES } from "../support/members.ts";

test("a study's dataset is the same whoever exports it, with its own IDs and no trace of another study", async ({
  serve,
}) => {
  const program = await serve(STUDIES);
  const [{ owner }, north] = [program, await partner(program, "north")];
  const ids = { double: await freeId(program, "north", "0042"), former: await freeId(program) };
  const double = await Person.ready(program);
  const unseen = [await double.say("basic 1")];
  await double.join({ external_id: ids.double });
  await double.join({ external_id: await freeId(program, "south", "South-7") });
  const former = await Person.ready(program, { external_id: ids.former });
  const seen = [await double.say("basic 2"), await double.say("north-words 1"), await former.say("basic 1")];
  await former.leave("north");
  await former.sit();
  const southern = await Person.ready(program, { study: "south" });
  unseen.push(await double.say("south-words 1"), await former.say("basic 2"), await southern.say("shared 1"));
  const unmeasured = async () => (await owner.all("/recordings")).filter(({ measures }) => !measures);
  await expect.poll(unmeasured, { intervals: [50] }).toEqual([]);

  const asPartner = async (name, ...flags) => {
    const env = { SAYSO_URL: program.url, SAYSO_TOKEN: north.headers.authorization.split(" ")[1] };
    const result = await program.run(["export", "--format", "audiofolder", "--out", name, ...flags], env);
    return Object.assign(new Export(program, name), result);
  };
  const contents = (made) => Object.fromEntries(made.files.map((path) => [path, made.text(path)]));
  const made = await Export.of(program, "north", "audiofolder", "--study", "north");
  made.expectWhole();
  expect(made.ids).toEqual(seen.toSorted());
  expect(made.rows().map(({ studies }) => studies)).toEqual(Array(3).fill(["north"]));
  const [header, ...lines] = made.lines("speakers.csv").map((line) => line.split(","));
  const column = header.indexOf("external_id");
  expect(Object.fromEntries(lines.map((cells) => [cells[0], cells[column]]))).toEqual({
    [double.speaker]: expect.stringMatching(/^'?0042$/),
    [former.speaker]: ids.former,
  });
  expect(made.text("README.md")).toMatch(/Words of north-terms v1/);
  expect(made.text("README.md")).toContain("--study north");
  const everything = JSON.stringify(contents(made)) + made.stdout + made.stderr;
  expect(everything).not.toMatch(new RegExp(["south", southern.speaker, ...unseen].join("|"), "i"));
  for (const [name, ...flags] of [["named", "--study", "north"], ["unnamed"]]) {
    const theirs = await asPartner(name, ...flags);
    expect([theirs.status, contents(theirs)], theirs.stderr).toEqual([0, contents(made)]);
  }

  await test.step("the program's own export has the stamps, and no external ID", async () => {
    const whole = await Export.of(program, "whole", "audiofolder");
    const stamps = Object.fromEntries(whole.rows().map(({ id, studies }) => [id, studies.join()]));
    expect([...seen, ...unseen].map((id) => stamps[id])).toEqual([
      ...["north,south", "north,south", "north"],
      ...["", "north,south", "", "south"],
    ]);
    expect(JSON.stringify(contents(whole))).not.toMatch(new RegExp(`external_id|South-7|${ids.former}`));
  });

  await test.step("a folder holds one view, and nobody exports a study that is not theirs", async () => {
    const before = contents(made);
    for (const mixed of [
      await made.run("audiofolder"),
      await made.run("audiofolder", "--study", "south"),
      await new Export(program, "whole").run("audiofolder", "--study", "north"),
    ]) {
      expect([mixed.status, mixed.stderr]).toEqual([1, expect.stringMatching(/stud|whole program/)]);
    }
    expect(contents(made)).toEqual(before);
    const [other, unknown] = [await asPartner("no", "--study", "south"), await asPartner("no", "--study", "never")];
    expect([other.status, other.stderr]).toEqual([1, unknown.stderr.replaceAll("never", "south")]);
  });

  await test.step("withdrawing the study's consent takes main recordings out of its dataset too", async () => {
    await double.answer("north-terms", "v1", false);
    expect((await Export.of(program, "north", "audiofolder", "--study", "north")).ids).toEqual([seen[2]]);
    expect(made.text("speakers.csv")).not.toContain("0042");
  });
});
