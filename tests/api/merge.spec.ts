import { randomUUID } from "node:crypto";
import { Client, Person } from "../support/client.ts";
import { consent, STANDARD, taskset } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const merge = (program, from, into) => program.owner.ok(`/participants/${from.speaker}/merge`, { into: into.speaker });

test("a merge moves everything, keeps each recording's ID and consents, and retires the speaker ID", async ({
  shared,
}) => {
  const { owner } = shared;
  const [twin, kept] = [await Person.ready(shared, { tags: ["als"] }), await Person.ready(shared)];
  const uuid = randomUUID();
  const stored = (await twin.upload({ uuid, task: kept.tasks[0].id })).json;
  await kept.upload();
  await twin.ok("/me/preferences", { text_size: "large" });
  await owner.ok(`/participants/${twin.speaker}/notes`, { text: "Signed up twice" });
  const [before] = await owner.all(`/recordings?speaker_id=${twin.speaker}`);
  const preview = await owner.ok(`/participants/${twin.speaker}/merge?into=${kept.speaker}`);
  expect(preview).toMatchObject({ recordings: 1, remaining_tasks: 7, tags: ["als"], conflicts: [] });
  expect(await merge(shared, twin, kept)).toEqual(preview);

  const [moved] = await owner.all(`/recordings?speaker_id=${kept.speaker}`);
  expect(moved).toEqual({ ...before, speaker_id: kept.speaker, superseded: true, measures: moved.measures });
  const again = new Client(shared.url);
  await again.ok("/auth/account-number", { secret: twin.secret });
  for (const browser of [twin, kept, again]) {
    expect(await browser.ok("/me")).toMatchObject({
      speaker_id: kept.speaker,
      former_ids: [twin.speaker],
      recordings: 2,
      tasks_done: 1,
      tasks: 8,
      consents_due: [],
      preferences: { text_size: "large" },
    });
  }
  expect(await owner.all(`/participants/${kept.speaker}/notes`)).toMatchObject([{ text: "Signed up twice" }]);
  expect(await owner.all(`/participants/${kept.speaker}/devices`)).toMatchObject([{ sittings: 2 }]);
  expect((await owner.ok(`/participants/${twin.speaker}`)).speaker_id).toBe(kept.speaker);
  expect(await owner.all(`/participants?q=${twin.speaker}`)).toMatchObject([{ speaker_id: kept.speaker }]);

  // The duplicate's device goes on under its old name and sitting.
  twin.headers["sayso-speaker"] = twin.speaker;
  expect(await twin.upload({ uuid, task: kept.tasks[0].id })).toMatchObject({ status: 200, json: stored });
  expect((await twin.upload()).json.id).toContain(kept.speaker);
  const refused = await kept.upload({ task: twin.tasks[1].id });
  expect(refused.refusal, "its sitting never asked for the tag's consent").toBe("409 consent_due");

  const { rows } = await owner.ok("/participants", {
    rows: [{ speaker_id: twin.speaker.toLowerCase(), language: "en" }],
  });
  expect(rows[0].problems[0].message).toContain(`already used by participant ${kept.speaker}`);
  for (const [from, into] of [
    [twin, kept],
    [kept, twin],
  ]) {
    expect((await owner.post(`/participants/${from.speaker}/merge`, { into: into.speaker })).status).toBe(404);
  }
  expect((await owner.post(`/participants/${kept.speaker}/merge`, { into: kept.speaker })).status).toBe(400);

  const third = await Person.ready(shared);
  await merge(shared, kept, third);
  expect(await twin.upload({ uuid, task: kept.tasks[0].id })).toMatchObject({ status: 200, json: stored });
  expect(await twin.ok("/me")).toMatchObject({ speaker_id: third.speaker, recordings: 3 });
});

test("where two answered a consent differently, the later answer stands, whichever of them stays", async ({
  shared,
}) => {
  for (const laterStays of [true, false]) {
    const inOrder = (earlier, later) => (laterStays ? [earlier, later] : [later, earlier]);
    const [yes, no] = [await Person.ready(shared), await Person.enrolled(shared)];
    await yes.upload();
    await no.answer("extra", "v1", false);
    const { conflicts } = await merge(shared, ...inOrder(yes, no));
    expect(conflicts).toEqual([
      { consent: "extra", agreed: false, withdraws: true, optional: true, on_withdrawal: "exclude" },
    ]);
    const me = await no.ok("/me");
    expect([me.consents_agreed, me.consents_due]).toEqual([[{ id: "main", version: "v2" }], []]);
    const [recording] = await shared.owner.all(`/recordings?speaker_id=${me.speaker_id}`);
    expect([recording.consents.length, recording.withdrawn, recording.excluded]).toEqual([2, ["extra"], false]);

    const refuser = await Person.enrolled(shared);
    await refuser.answer("main", "v2", false);
    const signer = await Person.ready(shared);
    expect((await merge(shared, ...inOrder(refuser, signer))).conflicts).toMatchObject([
      { consent: "main", agreed: true },
    ]);
    expect((await refuser.trySitting()).status).toBe(200);

    const quitter = await Person.enrolled(shared);
    await quitter.answer("main", "v2", false);
    await merge(shared, ...inOrder({ speaker: (await signer.ok("/me")).speaker_id }, quitter));
    expect([(await signer.upload()).refusal, (await signer.trySitting()).refusal]).toEqual([
      "403 consent_withdrawn",
      "409 consent_due",
    ]);
  }
});

test("someone who signed up beside their invitation becomes the invited participant, and the link dies", async ({
  shared,
}) => {
  const email = `${randomUUID()}@example.org`;
  const [{ link }] = (await shared.owner.ok("/participants", { rows: [{ email, language: "en" }] })).rows;
  const person = await Person.ready(shared);
  await shared.owner.patch(`/participants/${person.speaker}`, { suspended: true });
  await merge(shared, person, { speaker: link.speaker_id });
  expect(await person.ok("/me")).toMatchObject({ speaker_id: link.speaker_id, suspended: true, tasks: 5 });
  expect(await shared.owner.ok(`/participants/${link.speaker_id}`)).toMatchObject({
    email,
    enrolled_at: expect.any(String),
  });
  const stranger = await Person.withAccount(shared);
  expect((await stranger.post("/me/claim", { code: link.url.split("=")[1] })).status).toBe(404);
});

test("a withdrawal reaches the other's earlier yes though a yes followed, and an outdated preview is refused", async ({
  shared,
}) => {
  const [early, late] = [await Person.ready(shared), await Person.ready(shared)];
  await early.upload();
  const path = `/participants/${early.speaker}/merge`;
  const { conflicts } = await shared.owner.ok(`${path}?into=${late.speaker.toLowerCase()}`);
  await late.answer("main", "v2", false);
  await late.answer("main", "v2", true);
  expect((await shared.owner.post(path, { into: late.speaker, conflicts })).refusal).toBe("409 preview_outdated");
  expect((await merge(shared, early, late)).conflicts).toEqual([
    { consent: "main", agreed: true, withdraws: true, optional: false, on_withdrawal: "exclude" },
  ]);
  expect(await shared.owner.all(`/recordings?speaker_id=${late.speaker}`)).toMatchObject([{ excluded: true }]);
  expect((await early.trySitting()).status).toBe(200);
});

test("neither a merge nor a change of language brings back a yes from before a no, or more tasks", async ({
  serve,
}) => {
  const program = await serve({
    ...STANDARD,
    ...consent("principal", { language: "es" }),
    ...taskset("frases", 9, ['pick = "random"\ncount = 3'], "es"),
  });
  const change = (person, language) => program.owner.patch(`/participants/${person.speaker}`, { language });
  const due = [{ id: "principal", version: "v1", optional: false, studies: [] }];
  const [spanish, quitter] = [await Person.ready(program, { language: "es" }), await Person.ready(program)];
  await quitter.answer("main", "v2", false);
  expect(await program.owner.all("/participants?q=status:declined")).toMatchObject([{ speaker_id: quitter.speaker }]);
  expect((await merge(program, quitter, spanish)).consents_due).toEqual(due);
  expect((await quitter.trySitting()).refusal).toBe("409 consent_due");
  for (const _ of ["first", "again"]) await quitter.answer("principal", "v1");
  expect((await quitter.trySitting()).status).toBe(200);
  const { agreements, status } = await program.owner.ok(`/participants/${spanish.speaker}`);
  expect([agreements.filter(({ consent }) => consent === "principal").length, status]).toEqual([2, "active"]);
  expect(await program.owner.ok("/consents/principal")).toMatchObject({ agreed: 1, versions: [{ agreed: 1 }] });

  const mover = await Person.ready(program, { language: "es" });
  await mover.upload();
  await change(mover, "en");
  await mover.answer("main", "v2", false);
  await change(mover, "es");
  expect(await mover.ok("/me")).toMatchObject({ consents_due: due, tasks: 3, tasks_done: 1 });
  expect(await program.owner.ok("/consents/principal")).toMatchObject({ agreed: 1, due: 1 });

  const partial = await Person.ready(program, { tags: ["als"] });
  await partial.answer("tagged", "v1", false);
  await partial.answer("main", "v2", false);
  await partial.answer("main", "v2", true);
  expect((await program.owner.ok(`/participants/${partial.speaker}`)).status).toBe("declined");
});

test("changing the email address of the one who stays also drops the duplicate's", async ({ shared: { owner } }) => {
  const rows = [1, 2].map(() => ({ email: `${randomUUID()}@example.org`, language: "en" }));
  const [twin, kept] = (await owner.ok("/participants", { rows })).rows.map(({ link }) => link.speaker_id);
  await owner.ok(`/participants/${twin}/merge`, { into: kept });
  expect(await owner.all(`/participants?q=${rows[0].email}`)).toHaveLength(1);
  await owner.patch(`/participants/${kept}`, { email: "" });
  expect(await owner.all(`/participants?q=${rows[0].email}`)).toEqual([]);
});
