import { Person, sha256, staff } from "../support/client.ts";
import { consent, FUTURE, PAST, SMALLEST } from "../support/content.ts";
import { test as base, expect, servedOnce } from "../support/fixtures.ts";
import { AGREED, agreed, arrive, check, described, newSpeaker, SPOKEN, send, stored } from "../support/imports.ts";
import { expectExactCounts, readTasks } from "../support/recount.ts";
import { chunked, sounded, wav } from "../support/wav.ts";

const test = base.extend({
  program: servedOnce(
    {
      ...SMALLEST,
      ...consent("main", { versions: [{ live: PAST }, { live: FUTURE }] }),
      ...consent("extra", { optional: true }),
    },
    "worker",
  ),
  expectExact: [
    async ({ program }, use) => {
      const { revisions, offered } = await readTasks(program);
      await use(() => expectExactCounts(program, revisions, offered));
    },
    { scope: "worker" },
  ],
});

const leftOut = async ({ owner }, speaker) =>
  (await owner.all("/datasets/recordings", 100, { speakers: [speaker] })).map(({ left_out }) => left_out);

test("an import keeps speaker, time, consents and bytes, and is measured like any other", async ({
  program,
  expectExact,
}) => {
  const [speaker, admin, audio] = [newSpeaker(), staff(program, "admin"), sounded({ sound: 3, rate: 48_000 })];
  const [prompt, transcript] = ['"{speaker}" 何と言いましたか?', "مرحبًا\tsecret"];
  const more = { type: "answer", prompt, transcript, language: "ja", tags: ["ALS"], personal: true };
  const details = described(speaker, { ...more, consents: [agreed("main"), agreed("extra")] }, audio);
  const [{ id, ...verdict }] = await check(program, details);
  expect(verdict).toEqual({ stored: false, withdrawn: false, problem: null });
  expect((await admin.get(`/participants/${speaker}`)).status).toBe(404);
  expect(await send(admin, details, audio, chunked)).toMatchObject({
    status: 201,
    json: { id, sha256: sha256(audio) },
  });

  const recording = () => admin.ok(`/recordings/${id}`);
  expect(await recording()).toMatchObject({
    ...{ speaker_id: speaker, taskset: "earlier", type: "answer", text: prompt, language: "ja", duration_ms: 3600 },
    ...{ recorded_at: SPOKEN, imported: true, held: false, excluded: false },
    consents: ["main", "extra"].map((id) => ({ id, version: "v1" })),
    review: { version: 1, state: "unreviewed", transcript, personal: true },
  });
  await expect.poll(async () => (await recording()).measures?.sound_ms, { intervals: [20] }).toBe(3000);
  expect(await admin.all(`/recordings/${id}/reviews`)).toMatchObject([{ staff_id: admin.id, review: { transcript } }]);
  expect(await admin.all("/datasets/recordings", 9, { tasksets: ["earlier"], include: ["personal"] })).toContainEqual(
    expect.objectContaining({ utterance: expect.objectContaining({ id, imported: true, consents: details.consents }) }),
  );
  const trail = (await admin.all(`/audit?speaker_id=${speaker}`)).reverse();
  expect(trail).toMatchObject([
    { action: "change.add_participant", staff_id: admin.id },
    { action: "change.import", staff_id: admin.id, target: id, new: { consents: ["main/v1", "extra/v1"] } },
  ]);
  expect(JSON.stringify(trail)).not.toContain("secret");
  expect(sha256((await admin.get(`/recordings/${id}/audio`)).bytes)).toBe(sha256(audio));

  const file = await admin.ok(`/participants/${speaker}`);
  expect(file).toMatchObject({ language: "en", tags: ["als"], enrolled_at: null, last_recorded_at: SPOKEN });
  expect(file.agreements).toMatchObject(Array(2).fill({ imported: true, answered_at: AGREED, signature: null }));
  expect(await admin.all(`/participants/${speaker}/devices`)).toEqual([]);
  expect(program.sql("SELECT html FROM consent_versions WHERE consent = 'extra'")[0].html).toContain("Words of extra");
  expect(await admin.ok("/tasksets/earlier")).toMatchObject({ archived: true, tasks: 0 });
  await expectExact();
});

test("a rerun stores nothing twice, even at the same time", async ({ program, expectExact }) => {
  const [speaker, audio] = [newSpeaker(), wav({ seconds: 20 })];
  const collection = [1, 2, 3].map(() => described(speaker, { transcript: "Morning" }, audio));
  const run = () => Promise.all(collection.map((details) => send(program.owner, details, audio)));
  const replies = (await Promise.all([run(), run(), run()])).flat();
  expect(replies.map(({ status }) => status).sort()).toEqual([...Array(6).fill(200), 201, 201, 201]);

  await program.owner.reviewed(replies[0].json.id, { transcript: "Corrected" });
  expect(await run()).toMatchObject(replies.slice(0, 3).map(({ json }) => ({ status: 200, json })));
  expect((await program.owner.ok(`/recordings/${replies[0].json.id}`)).review.transcript).toBe("Corrected");
  expect(await check(program, ...collection)).toMatchObject(Array(3).fill({ stored: true, problem: null }));
  expect(program.objects(`audio/${speaker}/`)).toHaveLength(3);
  expect((await program.owner.ok(`/participants/${speaker}`)).agreements).toHaveLength(1);
  expect(await program.owner.all(`/audit?speaker_id=${speaker}&action=change.import`)).toHaveLength(3);
  await expectExact();
});

test("a check and an import refuse the same things, and a refusal leaves nothing behind", async ({ program }) => {
  const [speaker, known, native, { owner }] = [newSpeaker(), newSpeaker(), await Person.ready(program), program];
  const [{ link: invited }] = (await owner.ok("/participants", { rows: [{ language: "en" }] })).rows;
  await stored(program, described(known));
  const cases = [
    [{ speaker_id: native.speaker }, "409 taken", "may be another person"],
    [{ speaker_id: invited.speaker_id }, "409 taken", "may be another person"],
    [{ speaker_id: known.toLowerCase() }, "409 taken", "may be another person"],
    [{ consents: [] }, "400 bad_request", "from 1 to 20 consents"],
    [{ consents: [agreed("unknown")] }, "400 bad_request", "no version"],
    [{ consents: [agreed("main", "v2")] }, "400 bad_request", "gone live"],
    [{ recorded_at: "2017-01-01T00:00:00Z" }, "400 bad_request", "spoken before"],
  ];
  const verdicts = await check(program, ...cases.map(([flaw]) => described(speaker, flaw)));
  for (const [at, [flaw, refusal, words]] of cases.entries()) {
    const reply = await send(owner, described(speaker, flaw));
    expect([reply.refusal, reply.json.error.message]).toEqual([refusal, expect.stringContaining(words)]);
    expect(verdicts[at]).toMatchObject({ stored: false, withdrawn: false, problem: reply.json.error.message });
  }
  for (const [audio, refusal] of [
    [wav({ seed: 2 }), "400 checksum_mismatch"],
    [wav().subarray(0, 1000), "400 invalid_wav"],
    [Buffer.alloc(0), "400 invalid_wav"],
  ]) {
    expect((await send(owner, described(speaker), audio)).refusal).toBe(refusal);
  }
  for (const length of [0, 10, 9999, 262_145]) {
    expect((await owner.post(`/imports?details_bytes=${length}`, '{"speaker_id": ')).refusal).toBe("400 bad_request");
  }
  expect((await owner.post("/imports/check", { recordings: Array(101).fill(described(speaker)) })).status).toBe(400);
  expect((await owner.get(`/participants/${speaker}`)).status).toBe(404);
  expect([speaker, native.speaker].flatMap((id) => program.objects(`audio/${id}/`))).toEqual([]);
});

test("an imported agreement allows no new recording, and imported takes stand beside new ones", async ({
  program,
  expectExact,
}) => {
  const speaker = newSpeaker();
  const old = () => described(speaker, { taskset: "basic", prompt: "basic 1" });
  const id = await stored(program, old());
  await stored(program, old());
  const person = await arrive(program, speaker);
  expect(person.tasks.map(({ text }) => text)).toEqual(["basic 2", "basic 3", "basic 4", "basic 5"]);
  expect((await person.due()).map((due) => due.id)).toEqual(["main", "extra"]);
  expect((await person.trySitting()).refusal).toBe("409 consent_due");
  const [{ sitting_id, task }] = program.sql("SELECT sitting_id, task FROM recordings WHERE id = ?", id);
  expect((await person.upload({ sitting: sitting_id })).refusal).toBe("404 not_found");

  await person.answer("main", "v1");
  await person.sit();
  await person.record(0, { task });
  await stored(program, { ...old(), recorded_at: new Date().toISOString() });
  expect(await leftOut(program, speaker)).toEqual([null, null, null, null]);
  const { agreements } = await program.owner.ok(`/participants/${speaker}`);
  expect(agreements).toMatchObject([{ imported: true }, { imported: false, signature: "Typed Name" }]);
  await expectExact();
});

test("a no that is given here withdraws what was imported, and no later import outweighs it", async ({
  program,
  expectExact,
}) => {
  const speaker = newSpeaker();
  const old = () => described(speaker, { consents: [agreed("main"), agreed("extra")] });
  const first = old();
  const id = await stored(program, first);
  const person = await arrive(program, speaker);
  await person.answer("extra", "v1", false);
  const second = await stored(program, old());
  const listed = await program.owner.all("/datasets/recordings", 9, { speakers: [speaker] });
  expect(listed).toMatchObject([id, second].map((id) => ({ id, utterance: { consents: [{ id: "main" }] } })));

  await person.answer("main", "v1", false);
  await person.answer("main", "v1", true);
  const now = new Date().toISOString();
  const recent = described(speaker, { recorded_at: now, consents: [{ ...agreed("main"), agreed_at: now }] });
  expect(await check(program, first, recent)).toMatchObject([
    { stored: true, withdrawn: false },
    { stored: false, withdrawn: true, problem: null },
  ]);
  expect((await send(program.owner, recent)).refusal).toBe("403 consent_withdrawn");
  expect((await send(program.owner, first)).status).toBe(200);
  expect(await leftOut(program, speaker)).toEqual(["withdrawn", "withdrawn"]);
  await expectExact();
});

test("after a merge an import follows its speaker, and heeds the other's no", async ({ program, expectExact }) => {
  const [willing, unwilling] = [await Person.enrolled(program), await Person.ready(program)];
  await unwilling.answer("main", "v1", false);
  const [one, other] = [newSpeaker(), newSpeaker()];
  const first = described(one);
  await Promise.all([stored(program, first), stored(program, described(other))]);
  await program.owner.ok(`/participants/${one}/merge`, { into: willing.speaker });
  await program.owner.ok(`/participants/${other}/merge`, { into: unwilling.speaker });

  expect((await send(program.owner, first)).status).toBe(200);
  const id = await stored(program, described(one));
  expect((await program.owner.ok(`/recordings/${id}`)).speaker_id).toBe(willing.speaker);
  expect(await leftOut(program, willing.speaker)).toEqual([null, null]);
  expect((await willing.trySitting()).refusal).toBe("409 consent_due");
  expect(await leftOut(program, unwilling.speaker)).toEqual(["withdrawn"]);
  expect((await send(program.owner, described(other))).refusal).toBe("403 consent_withdrawn");
  await expectExact();
});

test("a withdrawal from the old collection ends what was imported, and nothing that was agreed here", async ({
  program,
  expectExact,
}) => {
  const [speaker, native] = [newSpeaker(), await Person.ready(program)];
  const withdraw = async (speaker_id) => (await program.owner.ok("/imports/withdrawals", { speaker_id })).ended;
  await stored(program, described(speaker, { consents: [agreed("main"), agreed("extra")] }));
  const person = await arrive(program, speaker);
  await person.answer("main", "v1");
  await person.answer("extra", "v1", false);
  await person.sit();
  await person.record();
  expect([await withdraw(speaker), await withdraw(speaker)]).toEqual([true, false]);
  expect([await withdraw(native.speaker), await withdraw(newSpeaker())]).toEqual([false, false]);
  expect(await leftOut(program, speaker)).toEqual(["withdrawn", null]);
  expect(await check(program, described(speaker))).toMatchObject([{ withdrawn: true }]);
  expect(await program.owner.all(`/audit?speaker_id=${speaker}&action=change.import_withdrawal`)).toHaveLength(1);

  const absent = newSpeaker();
  await stored(program, described(absent, { consents: [agreed("main"), agreed("extra")] }));
  expect([await withdraw(absent), await leftOut(program, absent)]).toEqual([true, ["withdrawn"]]);
  await expectExact();
});

test("a check says where a recording is stored on wider terms than it now names", async ({ program }) => {
  const details = described(newSpeaker(), { consents: [agreed("main"), agreed("extra")] });
  await stored(program, details);
  const verdicts = await check(
    program,
    details,
    { ...details, consents: [agreed("main")] },
    { ...details, personal: true },
  );
  expect(verdicts.map(({ problem }) => problem)).toEqual([
    null,
    expect.stringContaining("stored it under `extra/v1`"),
    expect.stringContaining("Mark it in review"),
  ]);
});
