import { rmSync } from "node:fs";
import { join } from "node:path";
import { Person } from "../support/client.ts";
import { consent, FUTURE, PAST, SMALLEST, taskset } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

test("an archived task or taskset is no longer offered, keeps its recordings, and can come back", async ({ serve }) => {
  const program = await serve({ ...SMALLEST, ...taskset("other", 2) });
  const { owner } = program;
  const person = await Person.ready(program);
  const task = (text) => person.tasks.find((one) => one.text === text).id;
  await person.upload({ task: task("basic 1") });
  await program.edit({
    ...taskset("basic", ["basic 5", "basic 3"]),
    "tasksets/other/taskset.toml": 'name = "Other"\nlanguage = "en"\narchived = true\n[[enroll]]\npick = "all"',
  });
  expect(await person.ok("/me")).toMatchObject({ tasks: 3, tasks_done: 1, remaining_tasks: 2 });
  expect(await person.texts()).toEqual(["basic 3", "basic 5"]);
  expect(await (await Person.enrolled(program)).texts()).toEqual(["basic 5", "basic 3"]);
  expect((await owner.post("/assignments", { q: "", taskset: "other", pick: "all" })).refusal).toBe("409 archived");
  expect((await person.upload({ task: task("other 1") })).status, "a take that waited").toBe(201);
  expect(await owner.all("/tasksets/basic/tasks?archived=true&sort=recordings&order=desc")).toMatchObject([
    { text: "basic 1", recordings: 1 },
    { text: "basic 2" },
    { text: "basic 4" },
  ]);
  expect(await owner.all(`/participants/${person.speaker}/tasks?state=archived`)).toHaveLength(3);

  rmSync(join(program.folder, "tasksets/other"), { recursive: true });
  await program.edit(taskset("basic", 5));
  expect(await person.texts()).toEqual(["basic 2", "basic 3", "basic 4", "basic 5"]);
  expect(await owner.all("/tasksets?sort=name&order=desc")).toMatchObject([
    { id: "basic", archived: false },
    { id: "other", archived: true, language: null, recordings: 1 },
  ]);
  expect(await owner.ok("/tasksets/other")).toMatchObject({ archived_tasks: 2, rules: [] });
  expect((await owner.get("/tasksets/never/tasks")).status).toBe(404);
});

test("50,000 tasks can be searched, sorted and downloaded, and no cell runs as a formula", async ({ serve }) => {
  const odd = ["=1+1", 'Say "It’s Über", please', "007"];
  const lines = [...Array.from({ length: 49_997 }, (_, at) => `Prompt number ${at} of a long list`), ...odd];
  const program = await serve({ ...SMALLEST, ...taskset("basic", lines) });
  const { owner } = program;
  const search = (q) => owner.ok(`/tasksets/basic/tasks?limit=2&q=${encodeURIComponent(q)}`);
  const { items, total } = await search("über  IT'S");
  expect([total, items[0].text]).toEqual([1, odd[1]]);
  expect(await search(items[0].id)).toMatchObject({ items });
  expect(await search("number 4999")).toMatchObject({ total: 12, next: "2" });

  const person = await Person.withAccount(program);
  await person.ok("/me/enrollment", { language: "en" });
  for (const _ of ["once", "counts once"]) await person.post("/me/skips", { tasks: [items[0].id, "0123456789abcdef"] });
  const skipped = await owner.ok("/tasksets/basic/tasks?sort=skips&order=desc&limit=2");
  expect(skipped).toMatchObject({
    total: 50_000,
    items: [
      { text: odd[1], skips: 1 },
      { text: lines[0], skips: 0 },
    ],
  });

  const { bytes, headers } = await owner.get("/tasksets/basic/prompts.csv?delimiter=semicolon");
  const rows = bytes.toString().split("\r\n");
  expect([headers.get("content-disposition"), rows.length]).toEqual(['attachment; filename="basic.csv"', 50_002]);
  expect([rows[0], ...rows.slice(-4, -1)].map((row) => row.split(";")[0])).toEqual([
    '\ufeff"text"',
    `"'=1+1"`,
    '"Say ""It’s Über"", please"',
    `"'007"`,
  ]);
});

test("staff see who has agreed, declined or is due for each version, and can read a scheduled one", async ({
  serve,
}) => {
  const program = await serve({ ...SMALLEST, ...consent("extra", { optional: true, tags: ["als"] }) });
  const [renewed, outdated, refuser] = [
    await Person.ready(program, { tags: ["als"] }),
    await Person.ready(program),
    await Person.enrolled(program, { tags: ["als"] }),
  ];
  await Person.enrolled(program);
  await program.owner.ok("/participants", { rows: [{}] });
  await program.edit(
    consent("main", { versions: [{ live: PAST }, { live: "2021-01-01T00:00:00Z" }, { live: FUTURE }] }),
  );
  await renewed.answer("main", "v2");
  await refuser.answer("main", "v2", false);
  await refuser.answer("extra", "v1", false);
  expect(await program.owner.all("/consents?sort=audience&order=desc", 1)).toMatchObject([
    {
      id: "main",
      audience: 4,
      agreed: 1,
      declined: 1,
      due: 2,
      versions: [
        { state: "past", agreed: 2, declined: 0, due: 0 },
        { state: "live", agreed: 1, declined: 1, due: 2 },
        { state: "scheduled", agreed: 0, due: 3 },
      ],
    },
    { id: "extra", tags: ["als"], audience: 2, agreed: 1, declined: 1, due: 0 },
  ]);
  expect((await program.owner.ok("/consents/main/v3/preview")).html).toContain("Words of main v3");
  for (const caller of [outdated, program.owner]) expect((await caller.get("/consents/main/v3")).status).toBe(404);
});
