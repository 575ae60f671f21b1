import { rmSync } from "node:fs";
import { join } from "node:path";
import { Person } from "../support/client.ts";
import { SMALLEST, taskset } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const perTask = async (program) =>
  (await program.owner.all("/tasksets/basic/tasks", 2)).map((task) => [
    task.text,
    task.assignments,
    task.speakers,
    task.recordings,
  ]);

test("counts are exact while people record and staff read at once, and can be rebuilt from D1", async ({ serve }) => {
  const program = await serve({ ...SMALLEST, ...taskset("basic", 3, ['pick = "random"\ncount = 1', 'pick = "all"']) });
  const visit = async () => {
    const person = await Person.ready(program);
    const task = (text) => person.tasks.find((task) => task.text === text).id;
    const uploads = ["basic 1", "basic 1", "basic 2"].map((text) => person.upload({ task: task(text) }));
    await Promise.all([...uploads, program.owner.ok("/stats"), program.owner.ok("/stats")]);
  };
  await Promise.all(Array.from({ length: 12 }, visit));

  const expectExact = async () => {
    expect(await program.owner.ok("/stats")).toMatchObject({
      participants: 12,
      recordings: 36,
      tasksets: [{ id: "basic", recordings: 36, assignments: 36, participants: 12 }],
      consents: [{ id: "main", version: "v1", participants: 12, state: "live" }],
    });
    expect(await perTask(program)).toEqual([
      ["basic 1", 12, 12, 24],
      ["basic 2", 12, 12, 12],
      ["basic 3", 12, 0, 0],
    ]);
    expect(await program.owner.all("/participants")).toMatchObject(
      Array(12).fill({ recordings: 3, tasks: 3, tasks_done: 2 }),
    );
  };
  await expectExact();
  await program.stop();
  rmSync(join(program.folder, ".sayso/data/do"), { recursive: true });
  await program.start();
  await expectExact();
});

test("a ledger too long for one question is folded whole and once, and then gives way to its sums", async ({
  serve,
}) => {
  const program = await serve(SMALLEST);
  await Person.enrolled(program);
  const copies =
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 52000) SELECT entry FROM n, ledger";
  program.sql(`INSERT INTO ledger (entry) ${copies}`);
  const readings = await Promise.all([1, 2, 3].map(() => program.owner.ok("/stats")));
  expect(readings).toMatchObject(Array(3).fill({ participants: 52_001, tasksets: [{ assignments: 5 * 52_001 }] }));

  await program.cron();
  expect(program.sql("SELECT entry -> 'sums' NOTNULL AS is_sums FROM ledger")).toEqual([{ is_sums: 1 }]);
  await Person.enrolled(program);
  const counted = { participants: 52_002, tasksets: [{ assignments: 5 * 52_002 }] };
  expect(await program.owner.ok("/stats")).toMatchObject(counted);
});

test("a task keeps its counts when the lines around it change", async ({ serve }) => {
  const program = await serve({ ...SMALLEST, ...taskset("basic", ["Kept", "Dropped"]) });
  await (await Person.ready(program)).upload();
  await program.edit(taskset("basic", ["Added", "Kept"]));
  await Person.enrolled(program);
  expect(await perTask(program)).toEqual([
    ["Added", 1, 0, 0],
    ["Kept", 2, 1, 1],
  ]);
});
