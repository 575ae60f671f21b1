import { newSecret, Person } from "../support/client.ts";
import { SMALLEST, STANDARD, taskset } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const CONTENT = { ...STANDARD, ...taskset("spare", 12, []) };
const addMany = async (owner, count, row = {}) => {
  for (let at = 0; at < count; at += 100) {
    await owner.ok("/participants", { rows: Array(Math.min(100, count - at)).fill({ language: "en", ...row }) });
  }
};

test("each pick gives only new tasks, to people of the taskset's language, as its preview says", async ({ serve }) => {
  const program = await serve(CONTENT);
  const { owner } = program;
  const [one, two] = [await Person.ready(program), await Person.ready(program)];
  const spanish = await Person.enrolled(program, { language: "es" });
  const spare = await owner.all("/tasksets/spare/tasks");
  const assign = async (people, pick) => {
    const action = { assign: { taskset: "spare", ...pick } };
    const who = Array.isArray(people) ? { speakers: people.map((person) => person.speaker) } : { q: people };
    const preview = await owner.ok("/jobs/preview", { ...who, action });
    const job = await owner.job(people, action);
    expect(job).toMatchObject({ state: "done", done: preview.total, total: preview.total, effect: preview.effect });
    return job.effect;
  };

  const chosen = { pick: "listed", tasks: [spare[3].id, spare[1].id, spare[3].id] };
  expect(await assign("", chosen)).toMatchObject({ changed: 2, other_language: 1, tasks: 4 });
  expect((await one.texts()).slice(5)).toEqual(["spare 4", "spare 2"]);
  expect(await spanish.texts()).toHaveLength(3);
  expect(await assign([one], chosen)).toMatchObject({ changed: 0, unchanged: 1 });
  expect((await one.upload({ task: spare[3].id })).status).toBe(201);

  // Ten tasks have been given to nobody, so two people share them out.
  await assign("language:en", { pick: "least-recorded", count: 5 });
  expect(new Set([...(await one.texts()).slice(-5), ...(await two.texts()).slice(-5)]).size).toBe(10);
  expect(await assign([one], { pick: "random", count: 100 })).toMatchObject({ tasks: 5 });
  const { job } = await owner.ok("/assignments", { q: "", taskset: "spare", pick: "all" });
  expect(await owner.ended(job)).toMatchObject({ state: "done", done: 3, total: 3, effect: { tasks: 5 } });
  expect(await owner.ok("/tasksets/spare")).toMatchObject({
    assignments: 24,
    participants: 2,
    coverage: [11, 1, 0, 0, 0, 0],
  });
  expect((await owner.all("/jobs", 2))[0].id).toBe(job);
});

test("a job that makes no sense is refused with its cause, and nothing starts", async ({ shared: { owner } }) => {
  const assign = (more) => owner.post("/assignments", { q: "", taskset: "basic", pick: "all", ...more });
  const tag = (tag) => owner.post("/jobs", { q: "", action: { tag } });
  for (const [reply, words] of [
    [assign({ q: undefined }), "Give either `q` or `speakers`"],
    [assign({ q: "tags:als" }), "no such filter"],
    [assign({ taskset: "absent" }), "no taskset `absent`"],
    [assign({ pick: "random" }), "need a `count`"],
    [assign({ pick: "random", count: 0 }), "need a `count`"],
    [assign({ count: 3 }), "other picks take none"],
    [assign({ pick: "listed", tasks: [] }), "needs `tasks`"],
    [assign({ pick: "listed", tasks: ["0123456789abcdef"] }), "no task 0123456789abcdef"],
    [owner.post("/jobs", { q: "", action: { unassign: { tasks: [] } } }), "from 1 to 5,000"],
    [owner.post("/jobs", { q: "", action: { unassign: { task_set: "basic" } } }), "unknown field"],
    [tag({}), "tags to add or remove"],
    [tag({ add: ["A"], remove: ["a"] }), "both added and removed"],
  ]) {
    expect((await reply).json.error.message).toContain(words);
  }
});

test("a job starts once for one ID, only for as many as were previewed, and never for those left out", async ({
  shared,
}) => {
  const [one, two] = [
    await Person.enrolled(shared, { tags: ["once"] }),
    await Person.enrolled(shared, { tags: ["once"] }),
  ];
  const action = { tag: { add: ["done"] } };
  const job = { id: newSecret().slice(0, 32), q: "tag:once -tag:done", except: [two.speaker], action };
  expect((await shared.owner.post("/jobs", { ...job, total: 2 })).refusal).toBe("409 preview_outdated");
  for (const _ of ["first", "again"]) {
    expect(await shared.owner.ok("/jobs", { ...job, total: 1 })).toEqual({ job: job.id });
    expect(await shared.owner.ended(job.id)).toMatchObject({ total: 1, effect: { changed: 1 } });
  }
  expect(await shared.owner.all("/participants?q=tag:once+tag:done")).toMatchObject([{ speaker_id: one.speaker }]);
  expect((await shared.owner.post("/jobs", { ...job, action: { unassign: {} } })).refusal).toBe("409 taken");
});

test("unassigning keeps what is recorded, and a take that was already spoken still arrives", async ({ shared }) => {
  const person = await Person.ready(shared);
  const [first, second, third, fourth] = person.tasks.map(({ id }) => id);
  await person.upload({ task: first });
  expect((await shared.owner.job([person], { unassign: { tasks: [first, fourth] } })).effect.tasks).toBe(1);
  expect(await person.texts()).toEqual(["basic 2", "basic 3", "basic 5"]);
  await shared.owner.job([person], { unassign: {} });
  expect(await person.texts()).toEqual([]);
  expect((await person.upload({ task: second })).status).toBe(201);
  expect(await person.ok("/me")).toMatchObject({ tasks: 2, tasks_done: 2, remaining_tasks: 0 });

  const listedIn = person.sitting;
  await person.sit();
  expect((await person.upload({ task: third })).refusal).toBe("403 task_not_assigned");
  expect([(await person.get(`/me/tasks/${second}`)).status, (await person.upload({ task: second })).status]).toEqual([
    200, 201,
  ]);
  const renewed = await person.ok("/me/sittings", { device: {}, listed_in: listedIn });
  expect((await person.upload({ task: third, sitting: renewed.id })).status).toBe(201);
  await shared.owner.job([person], { assign: { taskset: "basic", pick: "all" } });
  expect(await person.texts()).toEqual(["basic 4", "basic 5"]);
});

test("a task that came with a new tag waits for the consent that the tag brings", async ({ shared }) => {
  const person = await Person.ready(shared);
  const tagged = (await shared.owner.all("/tasksets/for-tag/tasks"))[0].id;
  await shared.owner.job([person], { unassign: {} });
  await shared.owner.job([person], { assign: { taskset: "basic", pick: "all" } });
  expect((await person.upload()).json).not.toHaveProperty("sitting_outdated");
  const { effect } = await shared.owner.job([person], { tag: { add: ["ALS"] } });
  expect(effect).toMatchObject({ changed: 1, consent_due: 1 });
  await shared.owner.job([person], { assign: { taskset: "for-tag", pick: "all" } });
  await shared.owner.job([person], { tag: { add: ["later"] } });
  expect((await person.upload({ task: tagged, offset_ms: 0 })).refusal).toBe("409 consent_due");
  expect((await person.upload({ task: person.tasks[1].id })).json.sitting_outdated).toBe(true);
  expect((await person.trySitting()).refusal).toBe("409 consent_due");
  await person.answer("tagged", "v1");
  await person.sit();
  await shared.owner.job([person], { tag: { add: ["harmless"] } });
  await shared.owner.job([person], { unassign: {} });
  await shared.owner.job([person], { assign: { taskset: "for-tag", pick: "all" } });
  expect((await person.upload({ task: tagged })).status).toBe(201);
});

test("a job of several steps deals with each person once, also across a restart", async ({ serve }) => {
  const program = await serve({ ...SMALLEST, ...taskset("spare", 12, []) });
  await addMany(program.owner, 450);
  const action = { assign: { taskset: "spare", pick: "random", count: 2 } };
  const parts = [await program.owner.ok("/jobs/preview", { q: "", action })];
  while (parts.at(-1).next)
    parts.push(await program.owner.ok(`/jobs/preview?cursor=${parts.at(-1).next}`, { q: "", action }));
  expect(parts.map(({ total, effect }) => [total, effect.tasks])).toEqual([
    [450, 400],
    [450, 400],
    [450, 100],
  ]);

  // Its own changes take people out of its filter, and it must reach them all the same.
  const { job } = await program.owner.ok("/jobs", { q: "tasks:5", action });
  await program.stop();
  await program.start();
  expect(await program.owner.ended(job)).toMatchObject({ done: 450, effect: { changed: 450, tasks: 900 } });
  expect((await program.owner.ok("/participants?q=tasks:7")).total).toBe(450);

  await program.edit(taskset("basic", ["basic 1"]));
  await expect.poll(async () => (await program.owner.ok("/participants?q=remainingtasks:3")).total).toBe(450);

  // As if a deploy had come between two steps.
  const stranded = JSON.stringify({ assign: { taskset: "gone", pick: "all" } });
  program.sql("UPDATE jobs SET action = ? WHERE id = ?", stranded, job);
  program.sql("INSERT INTO job_people SELECT 1, speaker_id FROM participants LIMIT 5");
  expect(await program.owner.ended(job)).toMatchObject({ state: "failed", error: "There is no taskset `gone`." });
});

test("nobody gets more than 50 tags", async ({ shared }) => {
  const person = await Person.enrolled(shared, { tags: ["one"] });
  const many = Array.from({ length: 50 }, (_, at) => `t${at}`);
  expect((await shared.owner.job([person], { tag: { add: many } })).effect).toMatchObject({ too_many_tags: 1 });
  expect((await shared.owner.job([person], { tag: { add: many, remove: ["one"] } })).effect.changed).toBe(1);
  const refused = await shared.owner.patch(`/participants/${person.speaker}`, { add_tags: ["more"] });
  expect(refused.json.error.message).toContain("at most 50 tags");
});
