import { Client, newSecret, Person, staff } from "../support/client.ts";
import { SMALLEST, taskset } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const texts = (tasks) => tasks.map(({ text }) => text);

test("language and tags attach on the first enrollment, however often it is sent", async ({ shared }) => {
  const person = await Person.withAccount(shared);
  const enroll = (language, tags) => person.ok("/me/enrollment", { language, tags, answers: {} });
  const replies = await Promise.all(Array.from({ length: 8 }, () => enroll("EN", ["ALS", "als", "clínica"])));
  const { speaker_id } = await enroll("es", ["other"]);
  expect(speaker_id).toMatch(/^[A-Z0-9]{10}$/);
  expect(replies).toEqual(Array(8).fill({ speaker_id }));
  expect(await shared.owner.ok(`/participants/${speaker_id}`)).toMatchObject({
    language: "en",
    tags: ["als", "clínica"],
    tasks: 8,
  });
  expect(texts(await person.all("/me/tasks")).slice(2, 4)).toEqual(["for-tag 3", "basic 1"]);
});

test("an invitation waits with the account, so sign-up can go on from another device", async ({ shared }) => {
  const [secret, invitation] = [newSecret(), { language: "es", tags: ["ela"] }];
  await new Client(shared.url).ok("/auth/account-number", { secret, create: true, invitation });
  const elsewhere = new Client(shared.url);
  await elsewhere.ok("/auth/account-number", { secret, create: false });
  expect(await elsewhere.ok("/me")).toMatchObject({ speaker_id: null, invitation });
});

test("the server checks the sample's form, and keeps identifying answers from all but admins", async ({ serve }) => {
  const program = await serve();
  const person = await Person.withAccount(program);
  const good = {
    country: "GB",
    region: "Wales",
    devices: ["phone"],
    helper: "yes",
    "helper-name": "Secret Helper",
    age: 70,
  };
  const enroll = (answers, eligible = true) =>
    person.post("/me/enrollment", { language: "en", tags: [], answers, eligible });
  expect((await enroll({ ...good, region: "Mars", "helper-name": " ", age: 7 })).json.error.fields).toEqual([
    { field: "region", flaw: "not_a_choice" },
    { field: "helper-name", flaw: "required" },
    { field: "age", flaw: "out_of_range" },
  ]);
  expect((await enroll({ ...good, country: "aq" })).refusal).toBe("403 country_excluded");
  expect((await enroll(good, false)).refusal).toBe("400 not_eligible");
  expect(program.sql("SELECT * FROM participants")).toEqual([]);

  const { speaker_id } = (await enroll(good)).json;
  await person.answer("taking-part", "v2");
  const seenBy = async (role) => JSON.stringify(await staff(program, role).ok(`/participants/${speaker_id}`));
  expect(await seenBy("admin")).toMatch(/Wales.*Secret Helper.*Typed Name/);
  expect(await seenBy("reviewer")).toContain("Wales");
  expect(await seenBy("reviewer")).not.toMatch(/Secret Helper|Typed Name/);
  expect(JSON.stringify(program.sql("SELECT * FROM participants"))).not.toContain("Secret Helper");
});

test("rules run by priority, and overlapping ones give nobody a task twice", async ({ serve }) => {
  const rules = [
    'priority = 9\npick = "all"',
    'priority = 3\npick = "random"\ncount = 40',
    'priority = 4\npick = "least-recorded"\ncount = 40',
    'priority = -1\npick = "listed"\ntasks = ["mixed 300", "mixed 2"]',
  ];
  const program = await serve({ ...SMALLEST, ...taskset("mixed", 300, rules) });
  const [one, two] = [await Person.ready(program), await Person.ready(program)];
  expect(texts(one.tasks).slice(0, 3)).toEqual(["mixed 300", "mixed 2", "basic 1"]);
  expect([one.tasks.length, new Set(texts(one.tasks)).size]).toEqual([305, 305]);
  expect(texts(one.tasks)).not.toEqual(texts(two.tasks));
  expect(await one.all("/me/tasks", 7)).toEqual(one.tasks);

  const first = await one.ok("/me/tasks?limit=3");
  await one.upload({ task: first.items[1].id });
  expect((await one.ok(`/me/tasks?limit=1&cursor=${first.next}`)).items).toEqual([one.tasks[3]]);
  expect(await one.all("/me/tasks")).toEqual(one.tasks.toSpliced(1, 1));
});

test("least-recorded gives the tasks with the fewest speakers, then those handed out least", async ({ serve }) => {
  const program = await serve({ ...SMALLEST, ...taskset("basic", 6, ['pick = "least-recorded"\ncount = 2']) });
  const people = [await Person.ready(program), await Person.ready(program), await Person.ready(program)];
  expect(new Set(people.flatMap(({ tasks }) => texts(tasks))).size).toBe(6);
  for (const person of people.slice(0, 2)) for (const { id } of person.tasks) await person.upload({ task: id });
  expect(texts((await Person.enrolled(program)).tasks).sort()).toEqual(texts(people[2].tasks).sort());
});

test("a taskset of 50,000 is given as one row, and any of its tasks can be recorded", async ({ serve }) => {
  const program = await serve({ ...SMALLEST, ...taskset("basic", 50_000, ['pick = "random"\ncount = 1000']) });
  const person = await Person.ready(program);
  expect(new Set(texts(person.tasks)).size).toBe(1000);
  expect(program.sql("SELECT number FROM assignments")).toHaveLength(1);
  await person.upload({ task: person.tasks[999].id });
  expect(await program.owner.all("/recordings")).toMatchObject([{ text: person.tasks[999].text }]);
});

test("staff find participants by tag, language and part of an ID", async ({ shared }) => {
  const one = await Person.enrolled(shared, { tags: ["findme", "100_"] });
  const two = await Person.enrolled(shared, { tags: ["findme"], language: "es" });
  const find = async (q) =>
    (await shared.owner.all(`/participants?q=${encodeURIComponent(q)}`, 1)).map((row) => row.speaker_id);
  expect(await find("tag:FindMe")).toEqual([two.speaker, one.speaker]);
  expect(await find("tag:findme -language:es")).toEqual([one.speaker]);
  expect(await find(two.speaker.slice(2).toLowerCase())).toEqual([two.speaker]);
  for (const text of ["%", "1_0", "'or'1'--", "x".repeat(300)]) expect(await find(text)).toEqual([]);
  expect((await shared.owner.get("/participants?q=colour:red")).refusal).toBe("400 invalid_filter");
});

test("a malformed request is refused with its cause", async ({ shared }) => {
  const [person, participant] = [await Person.withAccount(shared), await Person.ready(shared)];
  const enroll = (body) => person.post("/me/enrollment", body);
  const cases = [
    [enroll("{"), 400, "EOF"],
    [enroll({ language: "fr" }), 400, "en, es"],
    [enroll({ language: "en", tags: ["a b"] }), 400, "tags[0]"],
    [enroll({ language: "en", tags: Array.from({ length: 21 }, (_, at) => `t${at}`) }), 400, "at most 20"],
    [enroll(`{"language":"en","answers":{"a":${"[".repeat(50_000)}`), 400, "recursion"],
    [enroll({ language: "en", answers: { a: "x".repeat(300_000) } }), 413, "262,144"],
    [participant.post("/me/sittings", { device: { a: "x".repeat(9000) } }), 413, "8,192"],
    [participant.upload({ uuid: "..%2F..%2Fx" }), 400, "UUID"],
    [participant.upload({ offset_ms: -1 }), 400, "offset_ms"],
    [participant.upload({ capture: "[]" }), 400, "capture"],
    [participant.get("/me/tasks?limit=0"), 400, "limit"],
    [participant.get("/me/tasks?cursor=x"), 400, "cursor"],
    [participant.send("PATCH", "/me"), 405, "GET"],
    [participant.get("/nothing"), 404, "route"],
  ];
  for (const [sent, status, cause] of cases) {
    const reply = await sent;
    expect([reply.status, reply.json.error.message]).toEqual([status, expect.stringContaining(cause)]);
  }
});
