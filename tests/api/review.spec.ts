import { Client, member, Person, staff } from "../support/client.ts";
import { SCALES, SMALLEST, study } from "../support/content.ts";
import { test as base, expect, servedOnce } from "../support/fixtures.ts";
import { expectExactCounts, readTasks } from "../support/recount.ts";

const test = base.extend({
  program: servedOnce({ ...SMALLEST, ...SCALES, ...study("north", { open: true }) }, "worker"),
  expectExact: [
    async ({ program }, use) => {
      const { revisions, offered } = await readTasks(program);
      await use(() => expectExactCounts(program, revisions, offered));
    },
    { scope: "worker" },
  ],
});

const REDO = { state: "redo", reason: "noise" };
const ids = (batch) => batch.items.map(({ id }) => id);
const queue = (reviewer, people, more = {}, choice = {}) =>
  reviewer.ok("/review/claims", { choice: { speakers: people.map(({ speaker }) => speaker), ...choice }, ...more });
const superseded = async (program, { speaker }) =>
  (await program.owner.all(`/recordings?speaker_id=${speaker}`)).map((recording) => recording.superseded);

async function recorded(program, count) {
  const [person, takes] = [await Person.ready(program), []];
  for (let at = 0; at < count; at++) takes.push(await person.record(at));
  return Object.assign(person, { takes });
}

test("reviewers who ask at once get different recordings, and between them all", async ({ program }) => {
  const people = await Promise.all([5, 5, 5].map((count) => recorded(program, count)));
  const tokens = await Promise.all([1, 2].map(() => program.owner.ok("/tokens", { role: "reviewer" })));
  const reviewers = [await member(program, "reviewer"), staff(program, "reviewer")];
  // Two tokens of one member count as two reviewers.
  reviewers.push(...tokens.map(({ token }) => new Client(program.url, { authorization: `Bearer ${token}` })));
  const work = async (reviewer) => {
    const given = [];
    for (let cursor = ""; cursor !== null; ) {
      const batch = await queue(reviewer, people, { limit: 2, cursor });
      given.push(...ids(batch));
      cursor = batch.next;
    }
    return given;
  };
  const given = await Promise.all(reviewers.map(work));
  expect(given.flat().sort()).toEqual(people.flatMap(({ takes }) => takes).sort());
});

test("a claim ends when it is given back, runs out, or its holder starts anew", async ({ program }) => {
  const [person, one, other] = [await recorded(program, 5), staff(program, "reviewer"), staff(program, "reviewer")];
  const { takes } = person;
  const first = await queue(one, [person], { limit: 2 });
  expect([ids(first), first.waiting]).toEqual([takes.slice(0, 2), 3]);
  // The answer to the first was lost.
  for (const _ of [1, 2]) expect(ids(await queue(one, [person], { limit: 1, cursor: first.next }))).toEqual([takes[2]]);
  expect(await queue(other, [person])).toMatchObject({ items: takes.slice(3).map((id) => ({ id })), next: null });

  expect(ids(await queue(one, [person], { limit: 1 }))).toEqual([takes[0]]);
  expect(ids(await queue(other, [person]))).toEqual(takes.slice(1));
  expect((await other.delete("/review/claims")).status).toBe(204);
  expect(ids(await queue(staff(program, "reviewer"), [person]))).toEqual(takes.slice(1));

  program.sql("UPDATE review_claims SET expires_at = expires_at - 14 * 60000");
  expect(await queue(other, [person])).toEqual({ items: [], next: null, waiting: 0 });
  program.sql("UPDATE review_claims SET expires_at = expires_at - 60000");
  expect(ids(await queue(other, [person]))).toEqual(takes);
  for (const flaw of [{ limit: 0 }, { limit: 51 }, { cursor: "x" }, { choice: { speaker: [] } }]) {
    expect((await one.post("/review/claims", flaw)).status, JSON.stringify(flaw)).toBe(400);
  }
});

test("the queue has what is unreviewed, also if held or personal, but nothing superseded or withdrawn", async ({
  program,
}) => {
  const [person, gone, reviewer] = [await recorded(program, 3), await recorded(program, 1), staff(program, "reviewer")];
  const [replaced, accepted, personal] = person.takes;
  const replacement = await person.record(0);
  program.sql("UPDATE sittings SET opened_at = opened_at - 9 * 3600000 WHERE id = ?", person.sitting);
  const held = await person.record(3);
  await reviewer.reviewed(accepted, { state: "accepted" });
  await reviewer.reviewed(personal, { personal: true });
  await gone.answer("main", "v1", false);

  const given = async (choice) => ids(await queue(reviewer, [person, gone], {}, choice));
  expect(await given({})).toEqual([personal, replacement, held]);
  expect(await given({ review: ["accepted"] })).toEqual([accepted]);
  expect(await given({ include: ["superseded"] })).toEqual([replaced, personal, replacement, held]);
});

test("each change keeps its author, and the trail has all of it but the words", async ({ program }) => {
  const [person, one, other] = [await recorded(program, 1), await member(program, "reviewer"), staff(program, "admin")];
  const [id] = person.takes;
  expect(await one.all("/review/scales")).toEqual([
    { id: "clarity", name: "Clarity", min: 1, max: 5, labels: ["None", "All"] },
  ]);
  const transcript = '"مرحبًا"\tsecret 日本語\n{"a": 1}';
  const reviews = [
    await one.reviewed(id, { state: "rejected", reason: "cut_off", note: "A secret note", ratings: { clarity: 2 } }),
    await other.reviewed(id, { state: "accepted", transcript: ` ${transcript}\r\n`, personal: true }),
    await one.reviewed(id, { note: "", ratings: { clarity: null } }),
  ];
  expect(reviews).toMatchObject([
    { version: 1, state: "rejected", reason: "cut_off", transcript: null, ratings: { clarity: 2 } },
    { version: 2, state: "accepted", reason: null, note: "A secret note", transcript, ratings: { clarity: 2 } },
    { version: 3, note: null, transcript, personal: true },
  ]);
  expect(reviews[2].ratings).toEqual({});
  expect(await one.reviewed(id, { state: "accepted" }), "nothing differs").toEqual(reviews[2]);
  expect((await one.ok(`/recordings/${id}`)).review).toEqual(reviews[2]);
  expect((await other.all(`/recordings/${id}/reviews`, 2)).reverse()).toEqual(
    [one, other, one].map((author, at) => ({
      at: expect.any(String),
      staff_id: author.id,
      staff_email: author.email,
      review: reviews[at],
    })),
  );

  await one.get(`/recordings/${id}/audio?purpose=review`);
  const trail = (await program.owner.all(`/audit?speaker_id=${person.speaker}`)).reverse();
  expect(trail).toMatchObject([
    { action: "change.review", staff_id: one.id, target: id, new: { state: "rejected", note: "[hidden]" } },
    { action: "change.review", staff_id: other.id, old: { personal: false }, new: { transcript: "[hidden]" } },
    { action: "change.review", old: { ratings: { clarity: 2 }, note: "[hidden]" }, new: { note: null } },
    { action: "audio.review", target: id },
  ]);
  expect(JSON.stringify(trail)).not.toContain("secret");
});

test("of changes to one version only one is taken, and a faulty one changes nothing", async ({ program }) => {
  const { owner } = program;
  const [id] = (await recorded(program, 1)).takes;
  const path = `/recordings/${id}/review`;
  const flaws = [{ state: "rejected" }, { reason: "noise" }, { ratings: { clarity: 6 } }, { transcipt: "Misspelt" }];
  for (const flaw of flaws) expect((await owner.patch(path, { version: 0, ...flaw })).refusal).toBe("400 bad_request");
  expect((await owner.patch(path, { version: 1, personal: true })).refusal).toBe("409 review_changed");

  const changes = Array.from({ length: 6 }, (_, at) => ({ version: 0, note: `${at}`, ...(at % 2 ? REDO : {}) }));
  const replies = await Promise.all(changes.map((change) => owner.patch(path, change)));
  const [taken, ...refused] = replies.toSorted((one, other) => one.status - other.status);
  expect(refused.map(({ refusal }) => refusal)).toEqual(Array(5).fill("409 review_changed"));
  expect((await owner.ok(`/recordings/${id}`)).review).toEqual(taken.json);
  expect(await owner.all(`${path}s`)).toMatchObject([{ review: taken.json }]);
  expect(await owner.all(`/audit?q=${id}`)).toHaveLength(1);
});

test("a viewer gets no transcript or note, and after a withdrawal nobody does", async ({ program }) => {
  const [person, viewer, { owner }] = [await recorded(program, 1), staff(program, "viewer"), program];
  const [id] = person.takes;
  await owner.reviewed(id, { ...REDO, transcript: "Secret words", note: "Secret note" });
  const paths = [`/recordings/${id}`, `/recordings?speaker_id=${person.speaker}`];
  const seen = async (client, paths) => JSON.stringify(await Promise.all(paths.map((path) => client.ok(path))));
  expect((await seen(owner, paths)).match(/Secret/g)).toHaveLength(4);
  expect(await seen(viewer, paths)).not.toContain("Secret");
  expect(await seen(person, ["/me", "/me/tasks", "/me/recordings"])).not.toContain("Secret");
  expect((await viewer.ok(paths[0])).review).toMatchObject(REDO);

  await person.answer("main", "v1", false);
  expect(await seen(owner, paths)).not.toContain("Secret");
  expect((await owner.get(`/recordings/${id}/reviews`)).refusal).toBe("403 consent_withdrawn");
  expect((await owner.review(id, { state: "accepted" })).refusal).toBe("403 consent_withdrawn");
});

test("a partner reviews only their study's recordings", async ({ program }) => {
  const [inside, outside] = [await Person.ready(program), await recorded(program, 1)];
  const before = await inside.record(0);
  await inside.join({ study: "north" });
  const own = await inside.record(1);
  const partner = staff(program, "admin", { studies: ["north"] });
  expect(await staff(program, "admin", { studies: [] }).ok("/review/claims", {})).toMatchObject({ items: [] });
  expect(await partner.ok("/review/claims", {})).toMatchObject({ items: [{ id: own }], waiting: 0 });
  // A study's claims keep nothing from the program.
  expect(ids(await queue(staff(program, "reviewer"), [inside, outside]))).toEqual([...outside.takes, before, own]);
  for (const path of [before, ...outside.takes].map((id) => `/recordings/${id}`)) {
    const change = partner.patch(`${path}/review`, { version: 0, state: "accepted" });
    const replies = await Promise.all([partner.get(path), partner.get(`${path}/reviews`), change]);
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 404]);
  }
  expect((await partner.review(own, REDO)).refusal).toBe("409 cannot_redo");
  await partner.reviewed(own, { state: "accepted" });
  expect((await program.owner.ok(`/recordings/${own}`)).review.state, "a main task's").toBe("unreviewed");
  expect(await partner.all("/audit?action=change.review")).toMatchObject([{ target: own, studies: ["north"] }]);
});

test("a redo gives the task back with its reason, until it is recorded or the reviewer relents", async ({
  program,
  expectExact,
}) => {
  const [person, { owner }] = [await recorded(program, 2), program];
  const [replaced, kept] = person.takes;
  const noisy = await person.record(0);
  expect((await owner.review(replaced, REDO)).refusal).toBe("409 cannot_redo");
  await owner.reviewed(noisy, REDO);
  await owner.reviewed(kept, { state: "redo", reason: "cut_off" });
  const reasons = async () => (await person.all("/me/tasks")).map(({ redo }) => redo ?? "");
  expect(await reasons()).toEqual(["noise", "cut_off", "", "", ""]);
  expect(await person.ok("/me")).toMatchObject({ recordings: 3, tasks_done: 0, remaining_tasks: 5 });
  await expectExact();

  await owner.reviewed(kept, { state: "accepted" });
  expect(await reasons()).toEqual(["noise", "", "", ""]);
  await person.record(0);
  expect(await person.ok("/me")).toMatchObject({ recordings: 4, tasks_done: 2, remaining_tasks: 3 });
  expect(await superseded(program, person)).toEqual([true, false, true, false]);
  await owner.reviewed(noisy, { state: "unreviewed" });
  expect([await reasons(), await superseded(program, person)]).toEqual([
    ["", "", ""],
    [true, false, true, false],
  ]);
  await expectExact();
});

test("a silent replacement can itself be asked for again", async ({ program, expectExact }) => {
  const [person, { owner }] = [await recorded(program, 1), program];
  await owner.reviewed(person.takes[0], REDO);
  const silent = await person.record(0, { capture: '{"silent": true}' });
  expect(await superseded(program, person)).toEqual([true, false]);
  await owner.reviewed(silent, { state: "redo", reason: "no_speech" });
  expect(await owner.all(`/recordings/${silent}/reviews`)).toHaveLength(1);
  expect((await person.all("/me/tasks"))[0]).toMatchObject({ text: "basic 1", redo: "no_speech" });
  // The later request still stands.
  await owner.reviewed(person.takes[0], { state: "rejected", reason: "noise" });
  expect(await person.texts()).toContain("basic 1");
  await expectExact();
});

test("a task that the speaker no longer has cannot be asked for again", async ({ program, expectExact }) => {
  const [person, { owner }] = [await recorded(program, 1), program];
  await owner.reviewed(person.takes[0], REDO);
  await owner.job([person], { unassign: {} });
  expect(await person.texts()).toEqual([]);
  const late = await person.record(1);
  expect((await owner.review(late, REDO)).refusal).toBe("409 cannot_redo");
  await owner.reviewed(late, { state: "rejected", reason: "noise" });
  await expectExact();
});

test("reviews follow a merge, and the other's take of a task answers a redo", async ({ program, expectExact }) => {
  const [staying, duplicate, { owner }] = [await recorded(program, 1), await recorded(program, 2), program];
  for (const id of duplicate.takes) await owner.reviewed(id, REDO);
  await owner.ok(`/participants/${duplicate.speaker}/merge`, { into: staying.speaker });
  expect((await staying.all("/me/tasks"))[0]).toMatchObject({ text: "basic 2", redo: "noise" });
  expect(await superseded(program, staying)).toEqual([false, true, false]);
  await expectExact();

  await owner.reviewed(duplicate.takes[1], { state: "accepted" });
  expect(await owner.all(`/recordings/${duplicate.takes[1]}/reviews`)).toHaveLength(2);
  await owner.reviewed(staying.takes[0], REDO);
  expect(await duplicate.texts()).toEqual(["basic 1", "basic 3", "basic 4", "basic 5"]);
  // The earlier take was asked for last, so relenting on it puts things back as they were.
  await owner.reviewed(staying.takes[0], { state: "accepted" });
  expect([await duplicate.texts(), await superseded(program, staying)]).toEqual([
    ["basic 3", "basic 4", "basic 5"],
    [false, true, false],
  ]);
  await expectExact();
});
