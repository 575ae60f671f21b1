// Today's code opens what each version stored. `npm run fixtures` makes the current version's folder.

import { secretsOf } from "../../web/participant/account-number.ts";
import { openAudio, openEntry } from "../../web/participant/journal/sealing.ts";
import { openCopy, readKeyFile } from "../../web/shared/research-copy.ts";
import { Client, Person, sha256 } from "../support/client.ts";
import { Export } from "../support/corpus.ts";
import { expect, test } from "../support/fixtures.ts";
import { CURRENT, RELEASES } from "../support/releases.ts";
import { byMail } from "../support/sign-in.ts";
import { loadStores } from "../support/stores.ts";

test("this version has its fixture", () => {
  expect(RELEASES, "Run `npm run fixtures`.").toContainEqual(CURRENT);
});

for (const release of RELEASES) {
  test(`what ${release.version} stored opens after an upgrade, and its backup restores to the same`, async ({
    folder,
  }) => {
    const { facts } = release;
    const [upgraded, restored] = [release.program(folder), release.program(folder)];
    await loadStores(upgraded, release.folder);
    await Promise.all([upgraded.start(), restored.start()]);
    const { salt } = await upgraded.owner.ok("/auth/account-number");
    const secrets = await secretsOf(facts.participant.number, salt);

    const hint = "A released migration never changes. Add another, or before a release run `npm run fixtures`.";
    expect(schemaOf(upgraded), hint).toEqual(schemaOf(restored));
    const { status, stderr } = await release.restore(restored);
    expect(status, stderr).toBe(0);
    expect(await restored.owner.ok("/auth/account-number")).toMatchObject({ salt });

    const sums = [];
    for (const [name, program] of Object.entries({ upgraded, restored })) {
      await test.step(name, async () => {
        await expectStaffsView(program, facts);
        sums.push(await expectExport(program, facts));
        const person = await expectWaysIn(program, facts, secrets.signIn);
        await expectJournal(program, person, facts, secrets.journal);
        await expectWorkGoesOn(program, person, facts);
        const verified = await program.run(["verify"]);
        expect(verified.status, verified.stdout + verified.stderr).toBe(0);
      });
    }
    expect(sums[1]).toEqual(sums[0]);
  });
}

function schemaOf(program) {
  const parts = program.sql("SELECT sql FROM sqlite_schema WHERE sql NOTNULL AND name NOT GLOB '_cf_*' ORDER BY name");
  return parts.map(({ sql }) => sql.replace(/--.*/g, "").replace(/\s+/g, " "));
}

async function expectStaffsView({ url }, { token, participant, recordings, reviews, erased }) {
  const admin = new Client(url, { authorization: `Bearer ${token}` });
  expect(await admin.ok("/stats")).toMatchObject({ recordings: Object.keys(recordings).length });
  for (const [id, review] of Object.entries(reviews))
    expect(await admin.ok(`/recordings/${id}`)).toMatchObject({ review });
  expect(await admin.ok(`/participants/${participant.speaker}`)).toMatchObject(participant.file);
  expect(await admin.all(`/audit?speaker_id=${erased.speaker}&action=change.erase`)).toHaveLength(1);
  const gone = { recordings: [erased.recording] };
  expect(await admin.ok("/datasets/erased", gone)).toEqual(gone);
}

/** Gives the checksums of all its files. */
async function expectExport(program, { recordings }) {
  const made = await Export.of(program, "dataset", "audiofolder");
  const found = made.rows().map(({ id, prompt, path }) => [id, { text: prompt, sha256: sha256(made.bytes(path)) }]);
  expect(Object.fromEntries(found)).toEqual(recordings);
  return made.lines("checksums.sha256");
}

async function expectWaysIn(program, { participant, signedOut, erased }, secret) {
  const withCookie = (cookie) => new Person(program.url, { cookie });
  const [byNumber, byAddress] = [new Person(program.url), new Person(program.url)];
  await byNumber.ok("/auth/account-number", { secret });
  await byMail(program, byAddress, participant.email);
  for (const person of [withCookie(participant.cookie), byNumber, byAddress]) {
    expect(await person.ok("/me")).toMatchObject({
      speaker_id: participant.speaker,
      former_ids: [participant.former],
      consents_due: [],
    });
  }
  expect((await withCookie(signedOut).get("/me")).refusal).toBe("401 unauthenticated");
  expect((await withCookie(erased.cookie).get("/me")).json.error.code).toBe("account_erased");
  return byNumber;
}

async function expectJournal({ owner }, person, { journal, researchKey }, key) {
  const [{ id, fingerprint }] = (await person.ok("/me/journals")).journals;
  expect(fingerprint).toBe(key.fingerprint);
  const [row] = await person.all(`/me/journals/${id}/entries`, 200);
  const entry = await openEntry(key, row.id, row.sealed);
  expect(entry).toMatchObject(journal.entry);
  const { bytes: sealed } = await person.get(`/me/journals/${id}/entries/${row.id}/audio`);
  expect(sha256(Buffer.from(await openAudio(key, row.id, { facts: entry.audio, sealed })))).toBe(journal.sha256);
  const [{ copy }] = await owner.all("/journal-copies", 200);
  expect(await openCopy([await readKeyFile(JSON.stringify(researchKey))], copy)).toMatchObject(journal.copy);
}

/** The job that was waiting ends, and a task from an old revision is recorded. */
async function expectWorkGoesOn(program, person, { job, participant }) {
  await program.cron();
  expect(await program.owner.ended(job)).toMatchObject({ state: "done" });
  await person.catchUp();
  expect(person.tasks.map(({ text }) => text)).toEqual(participant.tasksAfterJob);
  const pictured = person.tasks.find(({ media }) => media);
  expect(sha256((await person.get(`/media/${pictured.media}`)).bytes)).toBe(participant.pictureSha256);
  await person.say(pictured.text);
}
