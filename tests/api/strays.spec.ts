// The cron job's sweep of files in R2 that no row names.
import { randomBytes } from "node:crypto";
import { Person } from "../support/client.ts";
import { SMALLEST } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";
import { erase, Journal, newId, SYMPTOMS } from "../support/own-data.ts";
import { Rig } from "../support/rig.ts";
import { ageFiles, endRest } from "../support/strays.ts";

const rig = new Rig({ ...SMALLEST, "content/journal.toml": SYMPTOMS });
test.beforeAll(() => rig.start());
test.afterAll(() => rig.remove());

const hex = () => randomBytes(8).toString("hex");
const attemptAt = (recording) => `audio/${recording.split("-")[0]}/${recording}-${hex()}.wav`;
const unknownTake = ({ speaker }) => attemptAt(`${speaker}-${hex()}`);
const unknownEntry = ({ speaker }) => `journals/${speaker}/${newId()}/${newId()}-${hex()}`;
const many = (length, key) => Array.from({ length }, key);
const files = () => rig.objects("").sort();
const verdict = async () => (await rig.owner.ok("/deployment")).checks.find(({ name }) => name === "Stray files");
const sweepsEnded = () =>
  expect.poll(() => rig.sql("SELECT * FROM sweeps WHERE due_at = 0"), { intervals: [20] }).toEqual([]);

function leave(keys) {
  rig.leaveObjects(keys, Buffer.from("Left"));
  return keys;
}

async function cron() {
  await rig.cron();
  await sweepsEnded();
}

test("a file without a row goes after a week, and no other file does", async () => {
  const person = await Person.ready(rig);
  const recording = await person.record();
  await (await Journal.of(person)).write({}, randomBytes(100));
  leave(["of-the-operator.txt"]);
  const kept = files();
  leave([attemptAt(recording), unknownTake(person), unknownEntry(person)]);
  ageFiles(rig, 0.2);
  const younger = leave([attemptAt(recording), unknownTake(person), unknownEntry(person)]);
  ageFiles(rig, 6.9);
  await cron();
  expect(files()).toEqual([...kept, ...younger].sort());

  ageFiles(rig, 0.2);
  await cron();
  expect(files()).toEqual(kept);
  expect((await verdict()).state).toBe("ok");
});

test("strays that have a known cause do not count towards a halt", async () => {
  const [person, erased] = [await Person.ready(rig), await Person.ready(rig)];
  const [stored, deleted] = [await person.record(0), await person.record(1)];
  await erase(rig, person, `/me/recordings/${deleted}`);
  await erase(rig, erased, "/me");
  const kept = files();
  leave([attemptAt(stored), attemptAt(deleted), unknownTake(erased), unknownEntry(erased)]);
  leave(many(20, () => unknownTake(person)));
  ageFiles(rig);
  await cron();
  expect(files()).toEqual(kept);
});

test("many strays halt the sweep and fail a check, until an owner has them removed", async () => {
  const person = await Person.ready(rig);
  const recording = await person.record();
  const kept = files();
  leave([...many(20, () => unknownTake(person)), unknownEntry(person), attemptAt(recording)]);
  ageFiles(rig);
  const [young, all] = [leave([unknownTake(person)]), files()];
  for (const _ of ["first lap", "second lap"]) {
    await cron();
    expect(await verdict()).toMatchObject({ state: "failed", message: expect.stringContaining("(21)") });
    expect(files()).toEqual(all);
  }

  const { token } = await rig.owner.ok("/tokens", { role: "admin" });
  const byAdmin = await rig.owner.send("DELETE", "/stored/strays", undefined, { authorization: `Bearer ${token}` });
  expect(byAdmin.status).toBe(403);
  expect((await rig.owner.delete("/stored/strays")).status).toBe(204);
  await sweepsEnded();
  expect(files()).toEqual([...kept, ...young].sort());
  expect((await verdict()).state).toBe("ok");
  expect(rig.sql("SELECT 1 FROM audit WHERE action = 'change.remove_strays'")).toHaveLength(1);
});

test("takes that a rewind has forgotten halt the sweep before the first of them comes of age", async () => {
  const person = await Person.ready(rig);
  for (const _ of ["one day's", "the next day's", "the third day's"]) {
    leave(many(10, () => unknownTake(person)));
    ageFiles(rig, 1);
  }
  const all = files();
  for (let day = 0; day < 8; day++) {
    await cron();
    expect([(await verdict()).state, files()]).toEqual(["failed", all]);
    ageFiles(rig, 1);
  }
  await rig.owner.delete("/stored/strays");
  await sweepsEnded();
});

test("a lap of many files takes several runs, removes nothing before its end, and is followed by a rest", async () => {
  const [first, last] = leave([unknownTake({ speaker: "0" }), unknownEntry({ speaker: "Z" })]);
  ageFiles(rig);
  leave(many(4000, () => unknownTake({ speaker: "M" })));
  const left = (...keys) => keys.flatMap((key) => rig.objects(key));
  await cron();
  expect(left(first, last)).toEqual([first, last]);
  await cron();
  expect(left(first, last)).toEqual([]);

  // Each of the 4,000 would now be counted, and halt the sweep.
  ageFiles(rig);
  for (const _ of ["half a lap", "a lap"]) await cron();
  expect((await verdict()).state).toBe("ok");
  endRest(rig);
  for (const _ of ["half a lap", "a lap"]) await cron();
  expect((await verdict()).state).toBe("failed");
});
