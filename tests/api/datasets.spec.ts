import { Person, sha256, staff } from "../support/client.ts";
import { consent, SCALES, SMALLEST, study, taskset } from "../support/content.ts";
import { test as base, expect, servedOnce } from "../support/fixtures.ts";
import { wav } from "../support/wav.ts";

const form = (identifying) => ({
  "content/sign-up.toml": ["name", "town", "age"]
    .map((id) => `[[question]]\nid = "${id}"\ntype = "text"\nlabel = "Your ${id}"\nidentifying = ${identifying[id]}\n`)
    .join(""),
});
/** In English, the five tasks of `basic` come first, then a question. */
const QUESTION = 5;
const test = base.extend({
  program: servedOnce({
    ...SMALLEST,
    ...SCALES,
    ...form({ name: true, town: false, age: false }),
    "content/program.toml": 'name = "Test Study"\nlanguages = ["en", "es-MX"]\n',
    ...study("north", { open: true }),
    ...consent("extra", { optional: true }),
    ...consent("principal", { language: "es-MX" }),
    ...taskset("frases", ["¿Qué tal?"], undefined, "es-MX"),
    "tasksets/talk/taskset.toml":
      'name = "Talk"\nlanguage = "en"\ntype = "answer"\n[[enroll]]\npriority = 2\npick = "all"',
    "tasksets/talk/prompts.txt": "How are you?",
  }),
});

const of = (...people) => ({ speakers: people.map(({ speaker }) => speaker) });
const entries = (client, choice) => client.all("/datasets/recordings", 3, choice);

/** What is exported, once the count has been held to the list. */
async function exported(client, choice) {
  const [all, count] = await Promise.all([entries(client, choice), client.ok("/datasets/count", choice)]);
  const reasons = Object.entries(Object.groupBy(all, ({ left_out }) => left_out));
  const counted = [{ reason: "null", recordings: count.recordings }, ...count.left_out];
  expect(Object.fromEntries(counted.map(({ reason, recordings }) => [reason, recordings]))).toEqual({
    null: 0,
    ...Object.fromEntries(reasons.map(([reason, alike]) => [reason, alike.length])),
  });
  for (const { left_out, utterance } of all) expect(utterance === null).toBe(left_out !== null);
  return all.filter(({ utterance }) => utterance).map(({ id }) => id);
}

test("an entry has what an export needs, and nothing of the device, the signature or staff's notes", async ({
  program,
}) => {
  const [person, reviewer] = [await Person.ready(program), staff(program, "reviewer")];
  const body = wav({ seconds: 0.5, rate: 44_100, channels: 2 });
  const id = await person.record(0, { body, capture: '{"microphone": "Secret", "read_aloud": true}' });
  await reviewer.reviewed(id, { state: "accepted", note: "Secret", transcript: "basic one", ratings: { clarity: 4 } });
  const agreed_at = expect.stringMatching(/^2.*Z$/);
  const [{ utterance }] = await entries(reviewer, of(person));
  const { measures: _, flags: __, ...known } = utterance;
  expect(known).toEqual({
    id,
    speaker_id: person.speaker,
    taskset: "basic",
    task: person.tasks[0].id,
    type: "read",
    prompt: "basic 1",
    transcript: "basic one",
    read_aloud: true,
    language: "en",
    recorded_at: (await reviewer.ok(`/recordings/${id}`)).recorded_at,
    frames: 22_050,
    sample_rate: 44_100,
    channels: 2,
    bytes: body.length,
    sha256: sha256(body),
    consents: ["extra", "main"].map((id) => ({ id, version: "v1", agreed_at })),
    studies: [],
    review: "accepted",
    personal: false,
    superseded: false,
    imported: false,
    ratings: { clarity: 4 },
  });
  expect(await program.owner.all(`/audit?staff_id=${reviewer.id}&action=download`)).toMatchObject([
    { target: "dataset" },
  ]);

  await person.record(QUESTION);
  const amount = { recordings: 1, speakers: 1, duration_ms: 500, bytes: body.length };
  expect(await staff(program, "viewer").ok("/datasets/count", { ...of(person), q: "-tag:x language:en" })).toEqual({
    ...{ recordings: 2, speakers: 1, duration_ms: 750, bytes: body.length + wav().length },
    with_text: amount,
    left_out: [],
    flags: `--filter '-tag:x language:en' --speaker ${person.speaker}`,
  });
});

test("what is superseded, rejected or personal stays out unless it is asked for", async ({ program }) => {
  const [person, { owner }, takes] = [await Person.ready(program), program, []];
  for (const at of [0, 0, 1, 2, 3, 4]) takes.push(await person.record(at));
  const [superseded, plain, accepted, rejected, redo, personal] = takes;
  await owner.reviewed(accepted, { state: "accepted" });
  await owner.reviewed(rejected, { state: "rejected", reason: "noise" });
  await owner.reviewed(redo, { state: "redo", reason: "noise" });
  await owner.reviewed(personal, { state: "accepted", personal: true });
  const reasons = async (choice) => (await entries(owner, { ...of(person), ...choice })).map((one) => one.left_out);
  expect(await reasons({})).toEqual(["superseded", null, null, "rejected", "redo", "personal"]);
  expect((await reasons({ review: ["accepted"] }))[1]).toBe("other_state");
  for (const [choice, expected] of [
    [{}, [plain, accepted]],
    [{ review: ["accepted"] }, [accepted]],
    [{ review: ["rejected", "redo"] }, [rejected, redo]],
    [{ include: ["superseded"] }, [superseded, plain, accepted]],
    [{ include: ["personal"] }, [plain, accepted, personal]],
  ]) {
    expect(await exported(owner, { ...of(person), ...choice }), JSON.stringify(choice)).toEqual(expected);
  }
});

test("a held take is exported, and supersedes, only once it is accepted", async ({ program }) => {
  const [person, { owner }] = [await Person.ready(program), program];
  const inTime = await person.record();
  program.sql("UPDATE sittings SET opened_at = opened_at - 9 * 3600000 WHERE id = ?", person.sitting);
  const held = await person.record();
  const everything = { ...of(person), review: ["unreviewed", "rejected"], include: ["superseded", "personal"] };
  expect(await entries(owner, of(person))).toMatchObject([{ left_out: null }, { left_out: "held" }]);
  await owner.reviewed(held, { state: "rejected", reason: "other" });
  expect(await exported(owner, everything)).toEqual([inTime]);
  await owner.reviewed(held, { state: "accepted" });
  expect(await exported(owner, of(person))).toEqual([held]);
});

test("a withdrawn optional consent is no longer listed, and nothing brings out a withdrawn recording", async ({
  program,
}) => {
  const [person, { owner }] = [await Person.ready(program), program];
  const id = await person.record();
  await owner.reviewed(id, { state: "accepted" });
  expect(await exported(owner, { ...of(person), consents: ["extra"] })).toEqual([id]);
  await person.answer("extra", "v1", false);
  await person.answer("extra", "v1", true);
  for (const key of ["consents", "any_consent"]) {
    const choice = { ...of(person), [key]: ["extra"] };
    expect(await entries(owner, choice)).toEqual([{ id, left_out: "withdrawn", utterance: null }]);
    const queue = { choice: { ...choice, review: ["accepted"] } };
    expect((await owner.ok("/review/claims", queue)).items).toEqual([]);
  }
  expect(await entries(owner, of(person))).toMatchObject([{ utterance: { consents: [{ id: "main" }] } }]);

  await person.answer("main", "v1", false);
  await person.answer("main", "v1", true);
  const review = ["unreviewed", "accepted", "rejected", "redo"];
  expect(await entries(owner, { ...of(person), review, include: ["superseded", "personal"] })).toEqual([
    { id, left_out: "withdrawn", utterance: null },
  ]);
  expect(await exported(owner, of(person))).toEqual([]);
});

test("each part of a choice narrows it, and a retired speaker ID still finds its recordings", async ({ program }) => {
  const { owner } = program;
  const [one, duplicate] = [await Person.ready(program, { tags: ["set", "als"] }), await Person.ready(program)];
  const other = await Person.ready(program, { tags: ["set"], language: "es-MX" });
  const [read, answer, merged, spanish] = [
    await one.record(0),
    await one.record(QUESTION),
    await duplicate.record(1),
    await other.record(),
  ];
  await owner.ok(`/participants/${duplicate.speaker}/merge`, { into: one.speaker });
  program.sql("UPDATE recordings SET recorded_at = ? WHERE id = ?", Date.parse("2024-03-01T23:30:00Z"), read);
  const english = [read, answer, merged];
  for (const [choice, expected] of [
    [{}, [...english, spanish]],
    [{ q: "tag:set -tag:als" }, [spanish]],
    [{ speakers: [duplicate.speaker.toLowerCase()] }, english],
    [{ tasksets: ["talk", "frases"] }, [answer, spanish]],
    [{ languages: ["es"] }, [spanish]],
    [{ languages: ["es-ES", "en"] }, english],
    [{ from: "2024-03-01", to: "2024-03-01" }, [read]],
    [{ from: "2024-03-02" }, [answer, merged, spanish]],
    [{ to: "2024-03-01", tz: "Asia/Tokyo" }, []],
    [{ consents: ["main", "extra", "main"] }, english],
    [{ consents: ["main", "principal"] }, []],
    [{ any_consent: ["extra", "principal"] }, [...english, spanish]],
    [{ has_text: false }, [answer]],
  ]) {
    expect(await exported(owner, { q: "tag:set", ...choice }), JSON.stringify(choice)).toEqual(expected);
  }
  await owner.reviewed(answer, { transcript: "Fine" });
  expect(await exported(owner, { q: "tag:set", has_text: true })).toEqual([...english, spanish]);
  expect((await entries(owner, of(one))).map(({ utterance }) => utterance.speaker_id)).toEqual(
    Array(3).fill(one.speaker),
  );

  // The largest query that a choice can make must stay within D1's limits.
  const largest = {
    ...{ ...of(one), tasksets: ["basic"], languages: ["en"], from: "2024-01-01", to: "2024-12-31", flagged: false },
    ...{ consents: ["main"], any_consent: ["extra"], has_text: true, sample: 99 },
  };
  for (const term of ["recordings>0", "-status:declined", "-nobody"]) {
    const choice = { ...largest, q: Array(20).fill(term).join(" ") };
    await exported(owner, choice);
    await owner.ok("/review/claims", { choice });
  }
});

test("a sample is the same each time, and a larger one holds it", async ({ program }) => {
  const [person, { owner }] = [await Person.ready(program), program];
  const ids = [];
  for (const ending of ["0000", "1998", "1999", "7fff", "8000", "ffff"]) {
    ids.push(`${person.speaker}-${ending.padStart(16, "a")}`);
    program.sql("UPDATE recordings SET id = ? WHERE id = ?", ids.at(-1), await person.record(ids.length - 1));
  }
  const drawn = await Promise.all([10, 50, 100].map((sample) => exported(owner, { ...of(person), sample })));
  expect(drawn).toEqual([ids.slice(0, 2), ids.slice(0, 4), ids]);
});

test("a mistake in a choice is refused, since it would choose too much or nothing", async ({ program }) => {
  for (const [choice, words] of [
    [{ consent: ["extra"] }, "unknown field `consent`"],
    [{ consents: ["extr"] }, "no consent `extr`"],
    [{ any_consent: ["main", "extr"] }, "no consent `extr`"],
    [{ tasksets: ["basic", "basics"] }, "no taskset `basics`"],
    [{ speakers: ["Nobody"] }, "no participant `Nobody`"],
    [{ speakers: Array(1001).fill("Nobody") }, "at most 1,000"],
    [{ q: "tags:als" }, "tags"],
    [{ from: "2024-03-02", to: "2024-03-01" }, "is after"],
    [{ from: "24-03-01" }, "year first"],
    [{ tz: "Mars/Olympus" }, "time zone"],
    [{ sample: 0 }, "from 1 to 100"],
    [{ include: ["withdrawn"] }, "unknown variant"],
  ]) {
    for (const path of ["/datasets/count", "/datasets/recordings"]) {
      const { status, json } = await program.owner.post(path, choice);
      expect([status, json.error?.message]).toEqual([400, expect.stringContaining(words)]);
    }
  }
});

test("a partner gets only their study's recordings and speakers", async ({ program }) => {
  const [inside, outside] = [await Person.ready(program, { answers: { age: "70" } }), await Person.ready(program)];
  await Promise.all([inside.record(0), outside.record(0)]);
  await inside.join({ study: "north" });
  const own = await inside.record(1);
  const [partner, nobody] = [["north"], []].map((studies) => staff(program, "reviewer", { studies }));
  for (const choice of [{}, of(inside), { q: "language:en" }]) {
    expect([await exported(partner, choice), await entries(partner, choice)]).toMatchObject([[own], [{ id: own }]]);
  }
  expect([await exported(nobody, {}), await entries(nobody, {})]).toEqual([[], []]);
  expect((await partner.post("/datasets/count", of(outside))).json.error.message).toContain("no participant");
  expect((await partner.ok("/datasets/facts", of(inside, outside))).speakers).toEqual([
    { speaker_id: inside.speaker, external_ids: [], answers: { age: "70" } },
  ]);
});

test("facts hold no answer that is identifying, or was when it was given", async ({ program }) => {
  const person = await Person.ready(program, { answers: { name: "Secret Name", town: "Small Town", age: "70" } });
  const before = await program.owner.ok("/datasets/facts", of(person));
  expect(before).toEqual({
    program_id: expect.stringMatching(/^[0-9a-f]{64}$/),
    program_name: "Test Study",
    studies: [],
    scales: [expect.objectContaining({ id: "clarity" })],
    questions: ["town", "age"].map((id) => ({ id, label: `Your ${id}` })),
    speakers: [{ speaker_id: person.speaker, external_ids: [], answers: { town: "Small Town", age: "70" } }],
  });
  await program.edit(form({ name: false, town: true, age: false }));
  const after = await program.owner.ok("/datasets/facts", of(person));
  expect([after.program_id, after.speakers[0].answers]).toEqual([before.program_id, { age: "70" }]);
  expect((await program.owner.ok("/datasets/facts", of())).speakers).toEqual([]);
  expect((await program.owner.post("/datasets/facts", of(...Array(1001).fill(person)))).status).toBe(400);
});
