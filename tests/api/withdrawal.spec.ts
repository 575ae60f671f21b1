// What a withdrawal does to recordings, by the term of the version that was signed.
import { Person, staff } from "../support/client.ts";
import { agreed, arrive, described, newSpeaker, stored } from "../support/imports.ts";
import { expect, expectFiles, filesOf, markedAudio, test } from "../support/own-data.ts";
import { searchEverything } from "../support/search.ts";

const EVERY_FLAG = { review: ["unreviewed", "accepted", "rejected", "redo"], include: ["superseded", "personal"] };
const consentOf = async (person, id) => (await person.all("/me/consents")).find((one) => one.id === id);
const exported = async ({ owner }, speaker, more = {}) =>
  (await owner.all("/datasets/recordings", 100, { speakers: [speaker], ...EVERY_FLAG, ...more }))
    .filter(({ utterance }) => utterance)
    .map(({ id }) => id);

for (const [id, term, counts] of [
  ["keep", "keep", { kept: 3, excluded: 0, erased: 0 }],
  ["main", "exclude", { kept: 0, excluded: 3, erased: 0 }],
  ["erase", "erase", { kept: 0, excluded: 0, erased: 3 }],
]) {
  test(`the term ${term} does what the preview said, whether they withdraw or staff do for them`, async ({
    program,
    expectExact,
  }) => {
    for (const admin of [undefined, staff(program, "admin")]) {
      const [person, { owner }] = [await Person.ready(program, { tags: ["keep", "erase"] }), program];
      const [own, { body, marker }] = [`/participants/${person.speaker}`, markedAudio()];
      const ids = [await person.record(0, { body }), await person.record(0), await person.record(1)];
      await owner.reviewed(ids[2], { state: "accepted" });
      const before = await consentOf(person, id);
      expect(before).toMatchObject({ offered: null, answers: [{ agreed: true, on_withdrawal: term }] });
      expect(before.withdrawal).toMatchObject({ version: "v1", on_withdrawal: term, stops_recording: true, ...counts });

      if (admin) {
        expect(await admin.all(`${own}/consents`)).toEqual(await person.all("/me/consents"));
        expect((await admin.post(`${own}/withdrawals`, { consent: id })).status).toBe(204);
        expect(await admin.all(`/audit?speaker_id=${person.speaker}&action=change.withdrawal`)).toMatchObject([
          { staff_id: admin.id, new: { consent: id } },
        ]);
      } else expect((await person.answer(id, "v1", false)).status).toBe(200);

      expect((await person.upload({ offset_ms: 0, task: person.tasks[2].id })).refusal).toBe("403 consent_withdrawn");
      expect((await person.trySitting()).refusal).toBe("409 consent_due");
      expect(await consentOf(person, id)).toMatchObject({
        offered: "v1",
        withdrawal: null,
        answers: [{ agreed: true, withdrawn_at: expect.any(String) }, { agreed: false }],
      });
      await person.answer(id, "v1");

      const left = await person.all("/me/recordings");
      const excluded = left.filter((one) => one.excluded).length;
      expect({ kept: left.length - excluded, excluded, erased: 3 - left.length }).toEqual(counts);
      expect(await exported(program, person.speaker)).toEqual(term === "keep" ? ids : []);
      expect((await owner.ok("/datasets/erased", { recordings: ids })).recordings).toHaveLength(counts.erased);
      const audio = `/recordings/${ids[0]}/audio`;
      const replies = await Promise.all([owner.get(audio), person.get(`/me${audio}`), owner.get(own + audio)]);
      expect(replies.map(({ status }) => status)).toEqual(
        { keep: [200, 200, 200], exclude: [403, 200, 200], erase: [404, 404, 404] }[term],
      );
      await expectFiles(program, person, left.length);
      expect(Object.keys(searchEverything(program, [marker]))).toHaveLength(term === "erase" ? 0 : 1);
      await person.sit();
      await person.record();
    }
    await expectExact();
  });
}

test("an optional consent ends only its own use, and can be agreed to after all", async ({ program }) => {
  const person = await Person.enrolled(program);
  await person.answer("main", "v1");
  await person.answer("extra", "v1", false);
  expect(await person.all("/me/consents")).toHaveLength(3);
  expect(await consentOf(person, "extra")).toMatchObject({ optional: true, offered: "v1", withdrawal: null });
  expect(await consentOf(person, "copy")).toMatchObject({ journal_copy: true, offered: "v1", answers: [] });
  await person.sit();
  const without = await person.record(0);
  await person.answer("extra", "v1");
  await person.sit();
  const under = await person.record(1);
  expect(await exported(program, person.speaker, { consents: ["extra"] })).toEqual([under]);

  expect((await consentOf(person, "extra")).withdrawal).toEqual({
    ...{ version: "v1", on_withdrawal: null, stops_recording: false, wipes_journal_copy: false },
    ...{ leaves: null, kept: 1, excluded: 0, erased: 0 },
  });
  const withdraw = (consent) => program.owner.post(`/participants/${person.speaker}/withdrawals`, { consent });
  expect((await withdraw("extra")).status).toBe(204);
  for (const nothingToEnd of ["extra", "copy", "unknown"]) await withdraw(nothingToEnd);
  expect((await consentOf(person, "extra")).answers.map(({ agreed }) => agreed)).toEqual([false, true, false]);
  expect(await program.owner.all(`/audit?speaker_id=${person.speaker}&action=change.withdrawal`)).toHaveLength(1);
  expect(await exported(program, person.speaker, { consents: ["extra"] })).toEqual([]);
  expect(await exported(program, person.speaker)).toEqual([without, under]);
  await person.record(2);
});

test("the strictest of two withdrawn consents decides, in either order", async ({ program }) => {
  for (const order of [
    ["main", "keep", "erase"],
    ["keep", "main", "erase"],
  ]) {
    const person = await Person.ready(program, { tags: ["keep", "erase"] });
    await person.record();
    for (const id of order) {
      const { kept, excluded, erased } = (await consentOf(person, id)).withdrawal;
      await person.answer(id, "v1", false);
      const [left] = await person.all("/me/recordings");
      expect([kept, excluded, erased], id).toEqual(
        [left?.excluded === false, left?.excluded, !left].map((is) => +!!is),
      );
      expect([kept, erased]).toEqual([+(id === "keep" && order[0] === id), +(id === "erase")]);
    }
  }
});

test("a merge that withdraws a yes excludes but never erases, then or later", async ({ program, expectExact }) => {
  for (const signerStays of [true, false]) {
    const [signer, quitter] = [await Person.ready(program, { tags: ["erase"] }), await Person.ready(program)];
    const [own, spared] = [await signer.record(), await quitter.record(1)];
    await program.owner.patch(`/participants/${quitter.speaker}`, { add_tags: ["erase"] });
    await quitter.answer("erase", "v1", false);
    const [from, into] = (signerStays ? [quitter, signer] : [signer, quitter]).map(({ speaker }) => speaker);
    const { conflicts } = await program.owner.ok(`/participants/${from}/merge?into=${into}`);
    expect(conflicts).toMatchObject([{ consent: "erase", withdraws: true, on_withdrawal: "exclude" }]);
    await program.owner.ok(`/participants/${from}/merge`, { into, conflicts });
    expect(await signer.all("/me/recordings")).toMatchObject([
      { id: spared, excluded: false },
      { id: own, excluded: true },
    ]);
    expect(program.sql("SELECT 1 FROM erasures WHERE speaker_id IN (?, ?)", from, into)).toEqual([]);
    const { withdrawal } = (await signer.all("/me/consents")).find(({ id }) => id === "main");
    expect(withdrawal).toMatchObject({ excluded: 2, erased: 0 });
    await signer.answer("main", "v1", false);
    expect(await signer.all("/me/recordings")).toHaveLength(2);
    expect(filesOf(program, signer)).toHaveLength(1);
    expect(filesOf(program, quitter)).toHaveLength(1);
  }
  await expectExact();
});

test("an imported yes has its version's term, whether it is withdrawn there or here", async ({
  program,
  expectExact,
}) => {
  for (const where of ["there", "here"]) {
    for (const term of ["keep", "erase"]) {
      const speaker = newSpeaker();
      const details = described(speaker, { consents: [agreed(term)], tags: [term] });
      const id = await stored(program, details);
      if (where === "there") await program.owner.ok("/imports/withdrawals", { speaker_id: speaker });
      else expect((await (await arrive(program, speaker)).answer(term, "v1", false)).status).toBe(200);
      expect(await exported(program, speaker), `${term} ${where}`).toEqual(term === "keep" ? [id] : []);
      await expectFiles(program, { speaker }, term === "keep" ? 1 : 0);
      const verdicts = await program.owner.ok("/imports/check", { recordings: [details, { ...details, name: "new" }] });
      expect(verdicts.recordings).toMatchObject([{ stored: term === "keep" }, { withdrawn: true }]);
    }
  }
  await expectExact();
});
