// `npm run bench:console`: how long staff wait for what has no target, with 10,000 participants and 50,000 tasks.

import { SMALLEST, study, taskset } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const PEOPLE = 10_000;
const PROGRAM = { ...SMALLEST, ...study("clinic"), ...taskset("thousand", 1000, []), ...taskset("large", 50_000, []) };

async function time(name, work, runs = 1) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    times.push(Math.round(performance.now() - start));
  }
  const [first, median] = [times[0], times.sort((a, b) => a - b)[runs >> 1]];
  console.log(runs > 1 ? `${name}: median ${median} ms, first ${first} ms` : `${name}: ${first} ms`);
}

test("the console in a large program", async ({ serve }) => {
  const { owner } = await serve(PROGRAM);
  const run = async (action) => {
    const { job } = await owner.ok("/jobs", { q: "", action });
    const state = async () => (await owner.ok(`/jobs/${job}`)).state;
    await expect.poll(state, { intervals: [100], timeout: 400_000 }).toBe("done");
  };
  await time("Add everyone", async () => {
    for (let from = 0; from < PEOPLE; from += 100) {
      const row = (_, at) => ({ email: `p${from + at}@example.org`, tags: [`clinic-${at % 20}`] });
      await owner.ok("/participants", { rows: Array.from({ length: 100 }, row) });
    }
  });
  const all = { assign: { taskset: "thousand", pick: "all" } };
  await time("Preview 1,000 tasks each", async () => {
    for (let part = { next: 0 }; part.next !== null; ) {
      part = await owner.ok(`/jobs/preview?cursor=${part.next}`, { q: "", action: all });
    }
  });
  for (const pick of ["random", "least-recorded"]) {
    await time(`Assign 100 each of 50,000, ${pick}`, () => run({ assign: { taskset: "large", pick, count: 100 } }));
  }
  await time("Tag everyone", () => run({ tag: { add: ["all"] } }));
  await time("First counts after those", () => owner.ok("/stats"));
  for (const path of [
    "/consents",
    "/tasksets/large",
    "/tasksets/large/tasks?limit=50&q=49999",
    "/tasksets/large/tasks?limit=50&sort=assignments&order=desc",
    "/tasksets/large/prompts.csv",
  ]) {
    await time(path, () => owner.ok(path), 5);
  }
  await time("Unassign the 50,000 from everyone", () => run({ unassign: { taskset: "large" } }));
  const { tasksets } = await owner.ok("/stats");
  expect(tasksets.map(({ assignments }) => assignments)).toEqual([5 * PEOPLE, 0, 0]);
});

test("the console in a large study", async ({ serve }) => {
  const { owner } = await serve(PROGRAM);
  await time("Study: add everyone", async () => {
    for (let from = 0; from < PEOPLE; from += 100) {
      const row = (_, at) => ({
        email: `p${from + at}@example.org`,
        external_id: `C-${from + at}`,
        tags: [`t${at % 20}`],
      });
      await owner.ok("/participants?study=clinic", { rows: Array.from({ length: 100 }, row) });
    }
  });
  await time("Study: assign 1,000 tasks each", async () => {
    const { job } = await owner.ok("/assignments?study=clinic", { q: "", taskset: "thousand", pick: "all" });
    const state = async () => (await owner.ok(`/jobs/${job}`)).state;
    await expect.poll(state, { intervals: [100], timeout: 400_000 }).toBe("done");
  });
  const [{ speaker_id }] = (await owner.ok("/participants?limit=1")).items;
  for (const path of [
    "/studies?",
    "/stats?",
    `/participants/${speaker_id}?`,
    "/studies/clinic/external-ids?q=c-9999",
  ]) {
    await time(`Study: ${path}`, () => owner.ok(`${path}&study=clinic`), 5);
  }
  expect((await owner.ok("/studies")).items).toMatchObject([{ members: PEOPLE, tasks: 1005 * PEOPLE }]);
});
