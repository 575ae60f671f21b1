// A study's own consents: those that join it, and what withdrawing one does to its recordings and to others'.
import { Person } from "../support/client.ts";
import { dueOf, expect, freeId, heard, inNorth, MAIN, partner, test, toRecord, usable } from "../support/members.ts";
import { expectFiles } from "../support/own-data.ts";

const withdrawalOf = async (person, id) => (await person.all("/me/consents")).find((one) => one.id === id).withdrawal;

test("withdrawing a study's consent excludes or erases its recordings, and spares the program's and others'", async ({
  program,
}) => {
  const [{ owner }, north, south] = [program, await partner(program, "north"), await partner(program, "south")];
  const inBoth = async () => {
    const person = await (await inNorth(program)).join({ study: "south" });
    for (const text of ["basic 1", "north-words 1", "south-words 1"]) await person.say(text);
    return person;
  };

  const excluding = await inBoth();
  expect(await withdrawalOf(excluding, "north-terms")).toMatchObject({ excluded: 1, erased: 0, leaves: null });
  await excluding.answer("north-terms", "v1", false);
  expect(await usable(north, excluding)).toEqual([]);
  for (const { id } of await north.all(`/recordings?speaker_id=${excluding.speaker}`)) {
    expect((await north.get(`/recordings/${id}/audio`)).refusal).toBe("403 consent_withdrawn");
  }
  for (const staff of [south, owner]) expect(await usable(staff, excluding)).toEqual(["basic 1", "south-words 1"]);
  expect([await excluding.studies(), await dueOf(excluding)]).toEqual([["north", "south"], ["north-terms"]]);
  expect((await excluding.trySitting()).refusal).toBe("409 consent_due");
  expect((await excluding.leave("north")).consents_due).toEqual([]);
  await excluding.sit();
  await excluding.say("basic 2");

  await test.step("a take on its way is refused only if it was the study's alone, or was spoken afterwards", async () => {
    const person = await inBoth();
    await person.answer("north-terms", "v1", false);
    for (const text of ["basic 2", "shared 1", "south-words 2"]) await person.say(text, { offset_ms: 0 });
    for (const take of [{ task: person.task("north-words 2"), offset_ms: 0 }, { task: person.task("basic 3") }]) {
      expect((await person.upload(take)).refusal).toBe("403 consent_withdrawn");
    }
    expect([await usable(north, person), (await usable(south, person)).length]).toEqual([[], 5]);
  });

  await test.step("a task of both stays until both are withdrawn, and then goes as the last preview said", async () => {
    for (const [first, last, counts] of [
      ["south", "north", { excluded: 1, erased: 0 }],
      ["north", "south", { excluded: 0, erased: 1 }],
    ]) {
      const person = await (await inNorth(program)).join({ study: "south" });
      const staff = { north, south };
      const uses = () => Promise.all([staff[first], staff[last], owner].map((one) => usable(one, person)));
      await person.say("shared 1");
      expect(await withdrawalOf(person, `${first}-terms`)).toMatchObject({ excluded: 0, erased: 0 });
      await person.answer(`${first}-terms`, "v1", false);
      expect(await uses()).toEqual([[], ["shared 1"], ["shared 1"]]);
      expect(await withdrawalOf(person, `${last}-terms`)).toMatchObject(counts);
      await person.answer(`${last}-terms`, "v1", false);
      expect(await uses()).toEqual([[], [], []]);
      await expectFiles(program, person, counts.excluded);
    }
  });

  const erasing = await inBoth();
  expect(await withdrawalOf(erasing, "south-terms")).toMatchObject({ excluded: 0, erased: 1 });
  await erasing.leave("south");
  expect(await usable(south, erasing), "leaving withdraws nothing").toEqual(["basic 1", "south-words 1"]);
  await erasing.answer("south-terms", "v1", false);
  await expectFiles(program, erasing, 2);
  expect(await usable(south, erasing)).toEqual([]);
  for (const staff of [north, owner]) expect(await usable(staff, erasing)).toEqual(["basic 1", "north-words 1"]);

  await erasing.answer("main", "v1", false);
  for (const staff of [north, owner]) expect(await usable(staff, erasing), "the main one governs all").toEqual([]);
});

test("a yes to a consent that joins makes a member, a no does not, and withdrawing leaves", async ({ program }) => {
  const person = await Person.enrolled(program, { tags: ["panel"] });
  expect(await person.ok("/consents/join-panel/v1")).toMatchObject({ joins: "panel" });
  await person.answer("join-panel", "v1", false);
  expect(await person.studies()).toEqual([]);
  for (const withdraw of [
    () => person.answer("join-panel", "v1", false),
    () => program.owner.post(`/participants/${person.speaker}/withdrawals`, { consent: "join-panel" }),
  ]) {
    await person.answer("join-panel", "v1");
    expect([await person.studies(), await toRecord(person)]).toEqual([["panel"], [...MAIN, "panel-words 1"]]);
    expect(await withdrawalOf(person, "join-panel")).toMatchObject({ leaves: "panel" });
    await withdraw();
    expect([await person.studies(), await toRecord(person)]).toEqual([[], MAIN]);
  }

  const [speaker, panel] = [await Person.ready(program, { tags: ["panel"] }), await partner(program, "panel")];
  for (const text of ["basic 1", "panel-words 1"]) await speaker.say(text);
  expect(await usable(panel, speaker)).toEqual(["basic 1", "panel-words 1"]);
  expect(await withdrawalOf(speaker, "join-panel")).toMatchObject({ excluded: 1, erased: 0 });
  await speaker.answer("join-panel", "v1", false);
  expect([await usable(panel, speaker), await usable(program.owner, speaker)]).toEqual([[], ["basic 1"]]);

  const added = await Person.enrolled(program, { tags: ["panel"] });
  await program.owner.ok(`/participants/${added.speaker}/studies`, { study: "panel" });
  await added.answer("join-panel", "v1", false);
  expect(await added.studies(), "a no also takes out a member who came another way").toEqual([]);

  const outsider = await Person.enrolled(program);
  expect((await outsider.answer("join-panel", "v1")).status).toBeGreaterThanOrEqual(400);
  expect(await outsider.studies()).toEqual([]);
});

test("a study gets nothing from a member who cannot be asked its consent in their language", async ({ program }) => {
  const [north, external_id] = [await partner(program, "north"), await freeId(program)];
  const person = await Person.ready(program, { language: "es", external_id });
  expect([await person.studies(), await toRecord(person)]).toEqual([["north"], ["frases 1"]]);
  await person.record(0);
  expect([await heard(north, person), await heard(program.owner, person)]).toEqual([[], ["frases 1"]]);
});
