import { Person } from "../support/client.ts";
import { STANDARD } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const DAY = 86_400_000;

test("filters, sorting and the overview agree about who is where", async ({ serve }) => {
  const program = await serve(STANDARD);
  const { owner } = program;
  const people = {
    finished: await Person.ready(program, { tags: ["clinic-north"] }),
    stalled: await Person.ready(program, { tags: ["als", "old-clinic"] }),
    active: await Person.enrolled(program, { language: "es" }),
    suspended: await Person.ready(program),
  };
  await Person.withAccount(program);
  await owner.ok("/participants", { rows: [{ speaker_id: "invited", language: "en" }] });
  for (const { id } of people.finished.tasks) await people.finished.upload({ task: id });
  // 23:30 in London is the next morning in Tokyo.
  const lateEvening = Math.floor(Date.now() / DAY - 20) * DAY + 23.5 * 3_600_000;
  const [date, nextDate] = [0, DAY].map((more) => new Date(lateEvening + more).toISOString().slice(0, 10));
  const { speaker } = people.stalled;
  program.sql("UPDATE participants SET created_at = ?1, enrolled_at = ?1 WHERE speaker_id = ?2", lateEvening, speaker);
  program.sql("UPDATE sittings SET opened_at = ? WHERE speaker_id = ?", lateEvening, speaker);
  await people.stalled.upload({ offset_ms: 1000 });
  await owner.patch(`/participants/${people.suspended.speaker}`, { suspended: true });

  const find = async (q, more = "") =>
    (await owner.all(`/participants?q=${encodeURIComponent(q)}${more}`, 2)).map(({ status }) => status).join(" ");
  for (const [q, expected] of Object.entries({
    "": "invited suspended active finished stalled",
    "tag:ALS": "stalled",
    "taglike:clinic": "finished stalled",
    "taglike:clinic*": "finished",
    "-language:EN": "active",
    "recordings:>=1 -recordings:5": "stalled",
    "recordings:0 tasks:4..5": "invited suspended",
    "remainingtasks:<4": "active finished",
    "status:stalled": "stalled",
    "lastrecorded:never -status:invited": "suspended active",
    "lastrecorded:<today-14": "stalled",
    "-lastrecorded:>=today-14": "invited suspended active stalled",
    [`created:${date}`]: "stalled",
    [`created:>${date} NVITE`]: "invited",
    "'%_--": "",
  })) {
    expect(await find(q), q).toBe(expected);
  }
  expect([
    await find(`created:${date}`, "&tz=Asia/Tokyo"),
    await find(`created:${nextDate}`, "&tz=Asia/Tokyo"),
  ]).toEqual(["", "stalled"]);
  expect(await find("", "&sort=remaining_tasks&order=asc")).toBe("finished active suspended invited stalled");
  expect(await find("", "&sort=last_recorded")).toBe("finished stalled invited suspended active");
  const ids = (await owner.all("/participants?sort=speaker_id&order=asc", 1)).map((one) =>
    one.speaker_id.toLowerCase(),
  );
  expect([ids.length, ids]).toEqual([5, ids.toSorted()]);
  expect(await owner.ok("/participants/search?limit=1", { q: "language:en" })).toMatchObject({ total: 4, items: [{}] });
  expect((await owner.get("/participants?q=als+Created:1/2/2026")).json.error).toMatchObject({
    code: "invalid_filter",
    term: "Created:1/2/2026",
  });
  for (const bad of ["participants?tz=Mars/Base", "participants?cursor=x", "overview?days=367"])
    expect((await owner.get(`/${bad}`)).status).toBe(400);

  const overview = await owner.ok("/overview");
  expect(overview).toMatchObject({
    recorded_ms: 1500,
    funnel: { started: 5, enrolled: 4, consented: 3, recorded: 2, finished: 1 },
    completion: { tasks: 21, tasks_done: 6, people: [2, 1, 0, 0, 0, 1] },
    statuses: { finished: 1, stalled: 1, active: 1, suspended: 1, invited: 1, waiting: 0 },
  });
  const firstDay = ({ days }) => [days.length, days.find((day) => day.recordings > 0)];
  expect(firstDay(overview)).toEqual([30, { date, recordings: 1, recorded_ms: 250 }]);
  expect(firstDay(await owner.ok("/overview?tz=Asia/Kathmandu&days=366"))).toMatchObject([366, { date: nextDate }]);
  expect(firstDay(await owner.ok("/overview?tz=America/St_Johns"))).toMatchObject([30, { date }]);
});

test("a suspended participant sees their data but cannot record, and their take arrives once restored", async ({
  shared,
}) => {
  const person = await Person.ready(shared);
  const path = `/participants/${person.speaker}`;
  const { id } = (await person.upload()).json;
  expect((await shared.owner.patch(path, { suspended: true })).json).toMatchObject({ status: "suspended" });
  expect([(await person.upload()).refusal, (await person.trySitting()).refusal]).toEqual(
    Array(2).fill("403 suspended"),
  );
  expect(await person.ok("/me")).toMatchObject({ suspended: true, recordings: 1 });
  expect((await person.get(`/me/recordings/${id}/audio`)).status).toBe(200);
  expect((await person.answer("extra", "v1", false)).status, "withdrawing is always possible").toBe(200);
  await shared.owner.patch(path, { suspended: false });
  expect((await person.upload()).status).toBe(201);
});

test("a new language brings its own consents and tasks, and what was recorded stays", async ({ shared }) => {
  const person = await Person.ready(shared, { tags: ["old"] });
  const path = `/participants/${person.speaker}`;
  await person.upload();
  const changed = await shared.owner.patch(path, { language: "ES", add_tags: ["ela"], remove_tags: ["old"] });
  expect(changed.json).toMatchObject({ language: "es", tags: ["ela"], tasks: 4, consents_due: [{ id: "opcional" }] });
  const spanish = await person.all("/me/tasks");
  expect(spanish.map(({ language }) => language)).toEqual(["es", "es", "es"]);
  expect((await person.upload({ task: spanish[0].id })).refusal).toBe("409 consent_due");
  await person.post("/me/skips", { tasks: [spanish[1].id] });
  const states = async (query = "") => (await shared.owner.all(`${path}/tasks${query}`, 3)).map(({ state }) => state);
  expect(await states()).toEqual(["recorded", "to_record", "skipped", "to_record"]);
  expect(await states("?state=skipped")).toEqual(["skipped"]);
  for (const bad of [{ language: "de" }, { tags: ["x"] }, { email: "nobody" }])
    expect((await shared.owner.patch(path, bad)).status).toBe(400);
});

test("an email address belongs to one participant, and notes can be added and removed", async ({ shared }) => {
  const { owner } = shared;
  const [one, other] = [await Person.enrolled(shared), await Person.enrolled(shared)].map(
    ({ speaker }) => `/participants/${speaker}`,
  );
  const email = `${one.slice(-10).toLowerCase()}@example.org`;
  for (const _ of ["first", "again"]) expect((await owner.patch(one, { email })).json.email).toBe(email);
  expect((await owner.patch(other, { email })).refusal).toBe("409 taken");
  expect((await owner.patch(one, { email: "" })).json.email).toBeNull();
  expect((await owner.patch(other, { email })).json.email).toBe(email);

  const { id } = await owner.ok(`${one}/notes`, { text: "First" });
  await owner.ok(`${one}/notes`, { text: "['Second']" });
  expect((await owner.all(`${one}/notes`, 1)).map(({ text }) => text)).toEqual(["['Second']", "First"]);
  await owner.send("DELETE", `/notes/${id}`);
  expect(await owner.all(`${one}/notes`)).toHaveLength(1);
  for (const text of [" ", "a".repeat(5001)]) expect((await owner.post(`${one}/notes`, { text })).status).toBe(400);
});
