import { Person, staff } from "../support/client.ts";
import { SMALLEST, taskset } from "../support/content.ts";
import { test as base, expect, servedOnce } from "../support/fixtures.ts";
import { sounded, wav } from "../support/wav.ts";

const test = base.extend({ program: servedOnce({ ...SMALLEST, ...taskset("basic", 120) }) });

/** Reads D1 itself, since a look through the API would wake the measurer. */
async function measured(program, ids) {
  const query = "SELECT id FROM recordings WHERE measure_at NOTNULL AND id IN (SELECT value FROM json_each(?))";
  await expect.poll(() => program.sql(query, JSON.stringify(ids)), { intervals: [20] }).toEqual([]);
}

/** As if the measurer had never been told of them. */
function forget(program, ids) {
  const listed = "id IN (SELECT value FROM json_each(?))";
  program.sql(`UPDATE recordings SET measure_at = 0, measures = NULL WHERE ${listed}`, JSON.stringify(ids));
}

async function speak(person, bodies, from = 0) {
  const ids = [];
  for (const [at, body] of bodies.entries()) ids.push(await person.record(from + at, { body }));
  return ids;
}

const flagsOf = async (program, { speaker }) =>
  (await program.owner.all(`/recordings?speaker_id=${speaker}`)).map(({ flags }) => flags.join());

test("a take is measured unasked, and one that was missed by the cron job or when staff look", async ({ program }) => {
  const [person, { owner }] = [await Person.ready(program), program];
  // Longer than the pieces in which it is read.
  const first = await person.record(0, { body: sounded({ lead: 1, sound: 4, tail: 2, db: -18, rate: 48_000 }) });
  await measured(program, [first]);
  expect((await owner.ok(`/recordings/${first}`)).measures).toEqual({
    peak_db: expect.closeTo(-15, 0),
    level_db: -18,
    noise_db: expect.closeTo(-63, 0),
    clipped: 0,
    lead_ms: 1000,
    sound_ms: 4000,
    tail_ms: 2000,
  });

  for (const wake of [
    () => program.cron(),
    () => owner.ok(`/recordings/${first}`),
    () => staff(program, "viewer").ok("/recordings?order=desc&limit=1"),
    () => owner.ok("/review/claims", { choice: { flagged: true } }),
    () => owner.ok("/datasets/count", { flagged: true }),
    () => owner.ok("/datasets/recordings", {}),
  ]) {
    forget(program, [first]);
    await wake();
    await measured(program, [first]);
  }
});

test("flags go by the speaker's own usual, come once there is one, and remove nothing", async ({ program }) => {
  const [typical, soft, { owner }] = [await Person.ready(program), await Person.ready(program), program];
  const softAndSlow = sounded({ db: -40, sound: 3 });
  const early = await speak(typical, [softAndSlow, sounded({ db: 0 }), wav().fill(0, 44)]);
  await program.cron();
  await measured(program, early);
  expect(await flagsOf(program, typical)).toEqual(["", "clipped", "silent"]);

  const later = [speak(typical, Array(9).fill(sounded()), 3), speak(soft, Array(12).fill(softAndSlow))];
  const ids = (await Promise.all(later)).flat();
  await program.cron();
  await measured(program, ids);
  expect(await flagsOf(program, typical)).toEqual(["quiet,long", "clipped,loud,noisy", "silent", ...Array(9).fill("")]);
  expect(await flagsOf(program, soft)).toEqual(Array(12).fill(""));

  const speakers = [typical.speaker, soft.speaker];
  const count = (flagged) => owner.ok("/datasets/count", { speakers, flagged });
  expect([await count(), await count(true), await count(false)]).toMatchObject(
    [24, 3, 21].map((recordings) => ({ recordings, left_out: [] })),
  );
  const { items } = await owner.ok("/review/claims", { choice: { speakers, flagged: true } });
  expect(items.map(({ id }) => id)).toEqual(early);
});

test("a lasting change of voice or microphone does not turn what came before into outliers", async ({ program }) => {
  const person = await Person.ready(program);
  const [before, after] = [-15, -35].map((db) => sounded({ db, lead: 0.1, sound: 0.2, tail: 0.1 }));
  const send = (body, from, count) =>
    Promise.all(Array.from({ length: count }, (_, at) => person.record(from + at, { body })));
  const ids = [...(await send(before, 0, 60)), ...(await send(after, 60, 60))];
  await program.cron();
  await measured(program, ids);
  const flags = await flagsOf(program, person);
  // Which side the ten next to the change are held to depends on where the measurer's steps fall.
  expect([...flags.slice(0, 50), ...flags.slice(70)]).toEqual(Array(100).fill(""));
});

test("a recording that cannot be read holds up no other and is tried again; a withdrawn one is not read", async ({
  program,
}) => {
  const [person, gone] = [await Person.ready(program), await Person.ready(program)];
  const [[lost, sound], [withdrawn]] = [await speak(person, [sounded(), sounded()]), await speak(gone, [sounded()])];
  await program.cron();
  await measured(program, [lost, sound, withdrawn]);
  await gone.answer("main", "v1", false);
  program.sql("UPDATE recordings SET object_key = 'away/' || object_key WHERE id = ?", lost);
  forget(program, [lost, sound, withdrawn]);
  await program.cron();
  await measured(program, [sound, withdrawn]);
  const levels = () =>
    [lost, sound, withdrawn].map(
      (id) => program.sql("SELECT measures ->> 1 AS level FROM recordings WHERE id = ?", id)[0].level,
    );
  expect(levels()).toEqual([null, -20, null]);
  await expect.poll(() => program.log).toContain("missing from R2");

  const later = "UPDATE recordings SET object_key = substr(object_key, 6), measure_at = measure_at - 600000";
  program.sql(`${later} WHERE id = ?`, lost);
  await program.cron();
  await measured(program, [lost]);
  expect(levels()).toEqual([-20, -20, null]);
});
