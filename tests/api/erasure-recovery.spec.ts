// Erasure when things go wrong: a store that fails, a server that stops, a database that is put back.
import { randomBytes } from "node:crypto";
import { Client, Person, visitor } from "../support/client.ts";
import { expect, test } from "../support/fixtures.ts";
import { described, newSpeaker, stored } from "../support/imports.ts";
import {
  copiesOf,
  erase,
  filesOf,
  Journal,
  markedAudio,
  newMarker,
  newSealed,
  OWN_DATA,
  sweepAgain,
} from "../support/own-data.ts";
import { expectExactCounts, readTasks } from "../support/recount.ts";
import { searchEverything } from "../support/search.ts";

test("an erasure outlasts a failing R2 and a restart, with more files than one step takes", async ({ serve }) => {
  const program = await serve(OWN_DATA);
  const [person, { body, marker }] = [await Person.ready(program), markedAudio()];
  await person.record(0, { body });
  const strays = Array.from({ length: 1050 }, (_, at) => `audio/${person.speaker}/${at}.wav`);
  program.leaveObjects(strays, marker);

  const mend = program.breakDeleting();
  const { job } = (await person.delete("/me")).json;
  await expect.poll(() => program.log, { intervals: [20] }).toContain('"level":"error"');
  expect((await program.owner.ok(`/jobs/${job}`)).state).toBe("running");
  expect(searchEverything(program, [person.speaker])[person.speaker]).not.toContain("log");
  await program.stop();
  mend();
  await program.start();
  // Nobody looks at the job, which would wake the runner.
  await expect.poll(() => filesOf(program, person).length, { intervals: [50] }).toBe(0);
  expect(await program.owner.ended(job)).toMatchObject({ state: "done" });
  expect(searchEverything(program, [marker])).toEqual({});
  expect(await program.owner.ok("/stats")).toMatchObject({ participants: 0, recordings: 0 });
});

test("once D1 is put back, cron erases, deletes, withdraws and leaves again, and only that", async ({ serve }) => {
  const program = await serve(OWN_DATA);
  const [name, copy, sealed] = [newMarker("name"), newSealed(), newSealed()];
  const ready = (traits = {}) => Person.ready(program, traits);
  const [[leaver, twin, deleter, clearer, quitter, eraser, writer, bystander], { revisions, offered }] =
    await Promise.all([
      Promise.all([{ answers: { name } }, {}, {}, {}, {}, { tags: ["erase"] }, {}, {}].map(ready)),
      readTasks(program),
    ]);
  const everyone = [leaver, twin, deleter, clearer, quitter, eraser, writer, bystander];
  const takes = new Map(await Promise.all(everyone.map(async (one) => [one, await one.record(0)])));
  const spared = await deleter.record(1);
  await (await Journal.of(writer)).write({ copy });
  const journal = await Journal.of(clearer);
  await journal.write({ sealed }, randomBytes(100));
  const diary = await Journal.of(deleter);
  const [regretted, kept] = [await diary.write(), await diary.write({ copy })];
  const speaker = newSpeaker();
  const imported = await stored(program, described(speaker));
  await program.owner.ok(`/participants/${speaker}/merge`, { into: deleter.speaker });
  const cookie = new Client(program.url, { ...leaver.headers });
  await program.owner.ok(`/participants/${writer.speaker}/studies`, { study: "north" });

  const putBack = program.bookmark();
  await program.owner.ok(`/participants/${twin.speaker}/merge`, { into: leaver.speaker });
  await erase(program, leaver, "/me");
  await erase(program, deleter, `/me/recordings/${takes.get(deleter)}`);
  await erase(program, deleter, `/me/recordings/${imported}`);
  await diary.remove(regretted);
  await deleter.delete("/me/journal-copies");
  await erase(program, clearer, "/me/recordings");
  await clearer.delete(journal.path);
  await quitter.answer("main", "v1", false);
  await eraser.answer("erase", "v1", false);
  await writer.answer("copy", "v1", false);
  await writer.leave("north");

  const state = async () => ({
    people: (await program.owner.all("/participants")).map(({ speaker_id }) => speaker_id).sort(),
    recordings: (await program.owner.all("/recordings")).map(({ id, excluded }) => `${id} ${excluded}`).sort(),
    studies: await writer.studies(),
    copies: await copiesOf(program, writer),
    journals: (await clearer.ok("/me/journals")).journals,
    entries: await diary.entries(),
    sittings: [(await quitter.trySitting()).status, (await eraser.trySitting()).status],
  });
  const wanted = {
    people: everyone
      .slice(2)
      .map(({ speaker }) => speaker)
      .sort(),
    recordings: [spared, takes.get(writer), takes.get(bystander)]
      .map((id) => `${id} false`)
      .concat(`${takes.get(quitter)} true`)
      .sort(),
    studies: [],
    copies: [],
    journals: [],
    entries: [{ ...kept, copied: false }],
    sittings: [409, 409],
  };
  expect(await state()).toEqual(wanted);
  await sweepAgain(program);

  await putBack();
  expect(Object.keys(searchEverything(program, { name, copy, sealed }))).toEqual(["name", "copy", "sealed"]);
  await program.cron();
  await expect.poll(state, { intervals: [50] }).toEqual(wanted);
  await sweepAgain(program);
  expect(searchEverything(program, [name, copy, sealed, leaver.speaker, twin.speaker])).toEqual({});
  expect((await cookie.get("/me")).refusal).toBe("401 account_erased");
  expect((await visitor(program).post("/auth/account-number", { secret: twin.secret })).status).toBe(401);
  const gone = [leaver, twin, deleter, clearer, eraser].map((one) => takes.get(one));
  expect((await program.owner.ok("/datasets/erased", { recordings: gone })).recordings).toHaveLength(5);
  await expectExactCounts(program, revisions, offered);

  await test.step("what is agreed and recorded afterwards stays", async () => {
    await program.owner.ok(`/participants/${writer.speaker}/studies`, { study: "north" });
    await eraser.answer("erase", "v1");
    await eraser.sit();
    const since = await Promise.all([eraser, deleter, clearer].map((one) => one.record(0)));
    await erase(program, bystander, "/me");
    await sweepAgain(program);
    expect(await writer.studies()).toEqual(["north"]);
    for (const id of since) expect((await program.owner.get(`/recordings/${id}/audio`)).status).toBe(200);
    await expectExactCounts(program, revisions, offered);
  });
});
