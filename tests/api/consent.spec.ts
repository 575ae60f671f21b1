import { randomUUID } from "node:crypto";
import { Person } from "../support/client.ts";
import { consent, FUTURE, PAST, SMALLEST } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const LATER = "2022-01-01T00:00:00Z";

test("nobody records before every required consent is agreed", async ({ shared }) => {
  const person = await Person.enrolled(shared, { tags: ["als"] });
  expect(await person.due()).toEqual([
    { id: "main", version: "v2", optional: false, studies: [] },
    { id: "tagged", version: "v1", optional: false, studies: [] },
    { id: "extra", version: "v1", optional: true, studies: [] },
  ]);
  for (const [id, version] of [
    ["extra", "v1"],
    ["main", "v2"],
    ["tagged", "v1"],
  ]) {
    expect((await person.trySitting()).refusal).toBe("409 consent_due");
    expect((await person.upload({ sitting: "0".repeat(32) })).refusal).toBe("404 not_found");
    await person.answer(id, version);
  }
  const sitting = await person.sit();
  expect(Date.parse(sitting.expires_at) - Date.parse(sitting.opened_at)).toBe(8 * 3_600_000);
  expect((await person.upload()).status).toBe(201);
});

test("with no consent that applies, or none agreed, nobody records", async ({ shared }) => {
  const uncovered = await Person.enrolled(shared, { language: "es" });
  expect([await uncovered.due(), (await uncovered.trySitting()).refusal]).toEqual([[], "409 consent_due"]);
  const decliner = await Person.enrolled(shared, { language: "es", tags: ["ela"] });
  await decliner.answer("opcional", "v1", false);
  expect([await decliner.due(), (await decliner.trySitting()).refusal]).toEqual([[], "409 consent_due"]);
});

test("only the live version can be answered, and a future one is nowhere to be read", async ({ shared }) => {
  const person = await Person.enrolled(shared);
  for (const [id, version] of [
    ["main", "v1"],
    ["main", "v3"],
    ["tagged", "v1"],
    ["opcional", "v1"],
    ["none", "v1"],
  ]) {
    expect((await person.answer(id, version)).refusal).toBe("409 version_not_live");
  }
  expect((await person.ok("/consents/main/v2")).html).toBe("<p>Words of main v2</p>");
  for (const path of ["main/v3", "tagged/v1", "opcional/v1"])
    expect((await person.get(`/consents/${path}`)).status).toBe(404);
  expect((await shared.owner.get("/consents/main/v3")).status).toBe(404);
  expect((await shared.owner.get("/consents/tagged/v1")).status).toBe(200);
});

test("a post-dated version starts by itself, and a take queued before it keeps its old consent", async ({ serve }) => {
  const program = await serve({ ...SMALLEST, ...consent("main", { versions: [{ live: PAST }, { live: FUTURE }] }) });
  const person = await Person.ready(program);
  const soon = new Date(Date.now() + 15_000).toISOString();
  await program.edit(consent("main", { versions: [{ live: PAST }, { live: soon }] }));
  expect(await person.due()).toEqual([]);
  await expect
    .poll(() => person.due(), { intervals: [500] })
    .toEqual([{ id: "main", version: "v2", optional: false, studies: [] }]);
  expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(soon));
  expect((await person.trySitting()).refusal).toBe("409 consent_due");

  const before = person.sitting;
  await person.answer("main", "v2");
  await person.sit();
  await person.upload({ sitting: before, offset_ms: 5 });
  await person.upload();
  const stamps = (await program.owner.all("/recordings")).map((recording) => recording.consents);
  expect(stamps).toEqual([[{ id: "main", version: "v1" }], [{ id: "main", version: "v2" }]]);
});

test("allow_old asks only newcomers, and a declined optional consent is never asked again", async ({ serve }) => {
  const program = await serve({ ...SMALLEST, ...consent("extra", { optional: true }) });
  const person = await Person.enrolled(program);
  await person.answer("main", "v1");
  expect((await person.answer("extra", "v1", false, { signature: undefined })).status).toBe(200);
  await program.edit({
    ...consent("main", { versions: [{ live: PAST }, { live: LATER, allowOld: true }] }),
    ...consent("extra", { optional: true, versions: [{ live: PAST }, { live: LATER }] }),
  });
  expect(await person.due()).toEqual([]);
  expect((await person.sit()).consents).toEqual([{ id: "main", version: "v1" }]);
  expect((await (await Person.enrolled(program)).due()).map(({ version }) => version)).toEqual(["v2", "v2"]);
});

test("a no after a yes withdraws, and agreeing again revives neither the sitting nor its recordings", async ({
  shared,
}) => {
  const [person, uuid] = [await Person.ready(shared), randomUUID()];
  const { id } = (await person.upload({ uuid })).json;
  await person.answer("main", "v2", false);
  expect((await person.trySitting()).refusal).toBe("409 consent_due");
  await person.answer("main", "v2");
  expect((await person.upload({ offset_ms: 0 })).refusal).toBe("403 consent_withdrawn");
  expect((await person.upload({ uuid })).status).toBe(200);
  expect((await shared.owner.get(`/recordings/${id}/audio`)).refusal).toBe("403 consent_withdrawn");
  await person.sit();
  expect((await person.upload()).status).toBe(201);
  expect(await shared.owner.all(`/recordings?speaker_id=${person.speaker}`)).toMatchObject([
    { excluded: true, withdrawn: ["main"], consents: [{ id: "extra" }, { id: "main", version: "v2" }] },
    { excluded: false, withdrawn: [] },
  ]);
});

test("withdrawing an optional consent keeps the sitting, and later takes do not carry it", async ({ shared }) => {
  const person = await Person.ready(shared);
  await person.upload();
  await person.answer("extra", "v1", false);
  await person.upload();
  expect(await shared.owner.all(`/recordings?speaker_id=${person.speaker}`)).toMatchObject([
    { consents: [{ id: "extra" }, { id: "main" }], withdrawn: ["extra"], excluded: false },
    { consents: [{ id: "main" }], withdrawn: [], excluded: false },
  ]);
});

test("withdrawing the only consent ends the sitting, even if it was optional", async ({ shared }) => {
  const person = await Person.ready(shared, { language: "es", tags: ["ela"] });
  await person.answer("opcional", "v1", false);
  expect((await person.upload()).refusal).toBe("403 consent_withdrawn");
});

test("a yes needs a typed name, and a helper or representative is recorded as such", async ({ shared }) => {
  const person = await Person.enrolled(shared);
  for (const bad of [{ signature: " " }, { signature: null }, { signature: "x".repeat(201) }, { signer: "helper" }]) {
    expect((await person.answer("main", "v2", true, bad)).refusal).toBe("400 invalid_signature");
  }
  await person.answer("main", "v2", true, { signer: "representative", signature: "O'Name'); --", signed_for: "名前" });
  expect((await shared.owner.ok(`/participants/${person.speaker}`)).agreements).toMatchObject([
    { consent: "main", agreed: true, signer: "representative", signature: "O'Name'); --", signed_for: "名前" },
  ]);
});

test("the text agreed to is kept, and nobody agrees to an edit of it, or of one that they were reading", async ({
  folder,
}) => {
  const program = await folder({ ...SMALLEST, ...consent("unsigned", { tags: ["reader"] }) }).start();
  const [signer, newcomer] = [await Person.ready(program), await Person.enrolled(program, { tags: ["reader"] })];
  const { sha256 } = await newcomer.ok("/consents/unsigned/v1");
  const versions = [{ live: PAST, text: "Wider terms" }];
  await program.edit({ ...consent("main", { versions }), ...consent("unsigned", { tags: ["reader"], versions }) });
  expect(program.output).toContain("`v1` was edited after someone agreed to it");
  expect((await signer.ok("/consents/main/v1")).html).toBe("<p>Words of main v1</p>");
  expect((await newcomer.answer("main", "v1")).refusal).toBe("409 consent_changed");
  expect((await newcomer.answer("unsigned", "v1", true, { sha256 })).refusal).toBe("409 consent_changed");
  expect((await program.owner.ok("/stats")).consents).toMatchObject([
    { id: "main", changed: true, participants: 1 },
    { id: "unsigned", changed: false, participants: 0 },
  ]);
});

test("answers sent many times at once count once", async ({ shared }) => {
  const [person] = [await Person.enrolled(shared), await Person.ready(shared)];
  const count = async () =>
    (await shared.owner.ok("/stats")).consents.find(({ id, version }) => id === "main" && version === "v2")
      .participants;
  const others = await count();
  for (const agreed of [true, false, true]) {
    await Promise.all(Array.from({ length: 10 }, () => person.answer("main", "v2", agreed)));
    expect(await count()).toBe(others + Number(agreed));
  }
  expect((await shared.owner.ok(`/participants/${person.speaker}`)).agreements).toHaveLength(3);
});
