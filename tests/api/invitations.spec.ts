import { randomUUID } from "node:crypto";
import { Client, Person, staff } from "../support/client.ts";
import { expect, test } from "../support/fixtures.ts";

const codeOf = (link) => ({ code: link.url.split("#claim=")[1] });
const unique = () => randomUUID().replaceAll("-", "").slice(0, 12);
const add = async (program, rows, preview = false) => (await program.owner.ok("/participants", { rows, preview })).rows;

test("an added participant's link works once, and they meet the consents then", async ({ shared }) => {
  const [id, name] = [`P${unique()}`, unique()];
  const row = { email: `Some One <${name}@Example.ORG>`, speaker_id: id, language: "EN", tags: ["ALS", ""] };
  expect(await add(shared, [row], true)).toEqual([{ problems: [], tasks: 8, consents: 3, link: null }]);
  expect((await shared.owner.get(`/participants/${id}`)).status).toBe(404);
  const [{ link }] = await add(shared, [row]);
  expect(link).toMatchObject({ speaker_id: id, email: `${name}@example.org` });
  expect(JSON.stringify(shared.sql("SELECT * FROM claims"))).not.toContain(codeOf(link).code);
  expect(await shared.owner.all(`/participants?q=${name}`)).toMatchObject([
    { status: "invited", tags: ["als"], tasks: 8 },
  ]);
  const viewer = staff(shared, "reviewer");
  expect([await viewer.all(`/participants?q=${name}`), (await viewer.ok(`/participants/${id}`)).email]).toEqual([
    [],
    null,
  ]);

  expect((await new Client(shared.url).post("/claims/check", codeOf(link))).status).toBe(204);
  const enrolled = await Person.enrolled(shared);
  expect((await enrolled.post("/me/claim", codeOf(link))).refusal).toBe("409 already_enrolled");
  const rivals = [await Person.withAccount(shared), await Person.withAccount(shared)];
  const replies = await Promise.all(rivals.map((rival) => rival.post("/me/claim", codeOf(link))));
  expect(replies.map(({ status }) => status).sort()).toEqual([204, 404]);
  const person = rivals[replies.findIndex(({ status }) => status === 204)];
  expect((await person.post("/me/claim", codeOf(link))).status).toBe(204);
  expect((await person.post("/claims/check", codeOf(link))).status).toBe(404);
  expect(await person.ok("/me")).toMatchObject({ speaker_id: null, invitation: { language: "en", tags: ["als"] } });
  expect((await person.trySitting()).refusal).toBe("409 not_enrolled");

  expect(await person.ok("/me/enrollment", { language: "es", tags: ["other"] })).toEqual({ speaker_id: id });
  expect((await person.due()).map((due) => due.id)).toEqual(["main", "tagged", "extra"]);
  expect((await person.trySitting()).refusal).toBe("409 consent_due");
  expect(await person.texts()).toHaveLength(8);
  expect(await shared.owner.ok("/claim-links", { speakers: [id] })).toEqual({ links: [] });
});

test("a new link replaces the old one, and an expired one does nothing", async ({ shared }) => {
  const [{ link: old }] = await add(shared, [{ language: "en" }]);
  const [mistaken, person] = [await Person.withAccount(shared), await Person.withAccount(shared)];
  await mistaken.post("/me/claim", codeOf(old));
  const [link] = (await shared.owner.ok("/claim-links", { speakers: [old.speaker_id, "Nobody"] })).links;
  expect((await mistaken.post("/me/claim", codeOf(old))).status).toBe(404);
  expect((await mistaken.ok("/me/enrollment", { language: "en" })).speaker_id).not.toBe(old.speaker_id);
  shared.sql("UPDATE claims SET expires_at = ? WHERE speaker_id = ?", Date.now() - 1, link.speaker_id);
  expect((await person.post("/me/claim", codeOf(link))).status).toBe(404);
});

test("each row is judged by itself, and every problem is named", async ({ shared }) => {
  const [email, speaker_id] = [`${unique()}@example.org`, `007${unique()}`];
  const rows = await add(shared, [
    { email, speaker_id, language: "en" },
    { email: email.toUpperCase(), speaker_id: speaker_id.toUpperCase(), language: "en" },
    { email: "a@b, c@d", speaker_id: "no way", language: "de", tags: ["a/b"] },
    {},
    { language: "es" },
  ]);
  expect(rows.map(({ problems }) => problems.map(({ field }) => field).join())).toEqual([
    "",
    "email,speaker_id",
    "email,speaker_id,language,tags",
    "language",
    "",
  ]);
  expect(rows.map(({ link }) => link !== null)).toEqual([true, false, false, false, true]);
  expect(rows[4].consents).toBe(0);
  expect((await add(shared, [{ email, language: "en" }], true))[0].problems[0].message).toContain(speaker_id);
  expect((await shared.owner.post("/participants", { rows: Array(101).fill({}) })).json.error.message).toContain("100");

  const raced = { email: `${unique()}@example.org`, language: "en" };
  const tries = await Promise.all([1, 2, 3].map(() => add(shared, [raced])));
  expect(tries.flat().filter(({ link }) => link)).toHaveLength(1);
});

test("an invitation's preview is what someone who follows it gets", async ({ shared }) => {
  const preview = await shared.owner.ok(`/invitations/preview?language=EN&tags=${encodeURIComponent("ALS, nörd")}`);
  expect(preview).toMatchObject({ url: `${shared.url}/en/?tag=als&tag=n%C3%B6rd`, unused_tags: ["nörd"] });
  const person = await Person.enrolled(shared, { tags: preview.tags });
  expect(preview.consents).toMatchObject((await person.due()).map(({ studies: _, ...due }) => due));
  expect(preview.tasks.flatMap(({ taskset, count }) => Array(count).fill(taskset))).toEqual(
    person.tasks.map((task) => task.taskset),
  );
  expect((await shared.owner.ok("/invitations/preview?language=es")).consents).toEqual([]);
  expect((await shared.owner.get("/invitations/preview?language=de")).json.error.message).toContain("en, es");
});
