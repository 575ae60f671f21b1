import { Client, member, Person, staff, visitor } from "../support/client.ts";
import { newAddress } from "../support/mail.ts";
import { byMail, enroll, expect, test } from "../support/sign-in.ts";

/** Oldest first, without what is null. */
async function trail(program, query) {
  const entries = (await program.owner.all(`/audit?${query}`, 3)).reverse();
  return entries.map((entry) => Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== null)));
}

test("each change has its old and new value, each look and play is there, and nothing names the participant", async ({
  open,
}) => {
  const [admin, person, duplicate] = [await member(open, "admin"), visitor(open), await Person.enrolled(open)];
  const [email, corrected] = [newAddress("secret.example"), newAddress("secret.example")];
  const { speaker_id } = (await admin.ok("/participants", { rows: [{ email, language: "en", tags: ["one"] }] })).rows[0]
    .link;
  const own = `/participants/${speaker_id}`;
  await admin.ok("/claim-links", { speakers: [speaker_id] });
  await byMail(open, person, email);
  await enroll(person);
  await person.answer("main", "v2", true, { signature: "Secret Name" });
  person.tasks = await person.all("/me/tasks");
  await person.sit();
  const recording = (await person.upload()).json.id;

  await admin.patch(own, { add_tags: ["two"], suspended: true, email: corrected });
  await admin.patch(own, { add_tags: ["two"], suspended: false });
  const note = await admin.ok(`${own}/notes`, { text: "Secret Name rang" });
  expect(note.author).toBe(admin.email);
  await admin.all(`${own}/notes`);
  for (const _ of [1, 2]) await admin.delete(`/notes/${note.id}`);
  const job = await admin.job(corrected, { assign: { taskset: "for-tag", pick: "all" } });
  await admin.ok(`/participants/${duplicate.speaker}/merge`, { into: speaker_id });
  await admin.ok("/participants/search", { q: corrected });
  // It lists nobody, but its count tells of their address.
  await admin.ok("/participants/search?cursor=0.0", { q: `-${corrected}` });
  for (const query of ["", "?purpose=waveform", "?purpose=download"])
    await admin.get(`/recordings/${recording}/audio${query}`);
  const { id, token } = await admin.ok("/tokens", { role: "reviewer" });
  const script = new Client(open.url, { authorization: `Bearer ${token}` });
  const { headers } = await script.get(`/recordings/${recording}/audio?purpose=play`, { range: "bytes=5-9" });
  // Neither shows anything that identifies, and the third is refused.
  await Promise.all([script.ok(own), script.ok("/participants"), script.patch(own, { suspended: true })]);

  const entries = await trail(open, `speaker_id=${speaker_id.toLowerCase()}`);
  const [look, addresses] = [
    { action: "look.details" },
    { action: "look.addresses", detail: { speakers: [speaker_id] } },
  ];
  expect(entries).toMatchObject([
    { action: "change.add_participant", new: { language: "en", tags: ["one"], remaining_tasks: 5, email: "[hidden]" } },
    { action: "change.link" },
    addresses,
    {
      action: "change.participant",
      old: { tags: ["one"], suspended: false, email: "[hidden]" },
      new: { tags: ["one", "two"], suspended: true, email: "[hidden]" },
    },
    look,
    { action: "change.participant", old: { suspended: true }, new: { suspended: false } },
    look,
    { action: "change.add_note", target: String(note.id) },
    { action: "look.notes" },
    { action: "change.remove_note", target: String(note.id) },
    addresses,
    { action: "change.participant", target: job.id, old: { remaining_tasks: 4 }, new: { remaining_tasks: 7 } },
    { action: "change.merge", speaker_id: duplicate.speaker, new: { merged_into: speaker_id } },
    { action: "change.merge", speaker_id, target: duplicate.speaker },
    addresses,
    addresses,
    { action: "audio.play", target: recording },
    { action: "audio.waveform" },
    { action: "audio.download" },
    { action: "audio.download", token_id: id, request_id: headers.get("x-request-id") },
  ]);
  expect(entries[5].old).toEqual({ suspended: true });
  expect(new Set(entries.map(({ staff_email }) => staff_email))).toEqual(new Set([admin.email]));
  expect(await trail(open, `q=${job.id}&action=change.start_job`)).toMatchObject([
    { detail: { total: 1, action: "assign" } },
  ]);

  const [stored, marks] = [
    JSON.stringify(open.sql("SELECT * FROM audit")),
    ["secret.example", "Secret Name", person.headers["cf-connecting-ip"]],
  ];
  for (const mark of marks) expect(stored).not.toContain(mark);
  await expect.poll(() => open.log).toContain(headers.get("x-request-id"));
  for (const mark of [...marks, speaker_id, admin.email, token]) expect(open.log).not.toContain(mark);
});

test("sign-ins and changes of permission stay after the member has gone", async ({ shared }) => {
  const [admin, from] = [await member(shared, "admin"), new Date().toISOString()];
  const before = shared.sql("SELECT * FROM audit");
  const viewer = await member(shared, "viewer", {}, admin);
  await admin.patch(`/staff/${viewer.id}`, { role: "reviewer", studies: ["north"] });
  await admin.patch(`/staff/${viewer.id}`, { role: "owner" });
  await admin.delete(`/staff/${viewer.id}`);
  const { id } = await admin.ok("/tokens", { role: "viewer", name: "=1+1" });
  await admin.delete(`/tokens/${id}`);
  await admin.get("/tasksets/basic/prompts.csv");
  await shared.owner.delete(`/staff/${admin.id}`);

  expect(await trail(shared, `staff_id=${admin.id}&from=${from}`)).toMatchObject([
    { action: "permission.invite", target: viewer.id, new: { email: viewer.email, role: "viewer", studies: null } },
    { action: "permission.link", detail: { staff_email: viewer.email } },
    {
      action: "permission.change",
      old: { role: "viewer", studies: null },
      new: { role: "reviewer", studies: ["north"] },
    },
    { action: "permission.remove", old: { role: "reviewer" } },
    { action: "permission.make_token", target: id, new: { name: "=1+1", role: "viewer" } },
    { action: "permission.revoke_token", target: id },
    { action: "download", target: "basic.csv" },
  ]);
  const address = viewer.headers["cf-connecting-ip"];
  expect(await trail(shared, `action=sign_in&q=${address.toUpperCase()}+${viewer.email}`)).toMatchObject([
    { staff_email: viewer.email, address, detail: { method: "link", made_by: admin.email } },
  ]);
  expect(await trail(shared, `staff_id=${viewer.id}&to=${from}`)).toEqual([]);
  for (const query of ["q=%25", "q=%27", "action=perm"]) expect(await trail(shared, query)).toEqual([]);
  expect((await shared.owner.get(`/audit?q=${"a".repeat(301)}`)).status).toBe(400);
  expect(shared.sql("SELECT * FROM audit LIMIT ?", before.length)).toEqual(before);
});

test("an export holds every match as text, is itself recorded, and keeps to the caller's studies", async ({
  shared,
}) => {
  const [partner, other] = [staff(shared, "admin", { studies: ["exported"] }), staff(shared, "admin", { studies: [] })];
  const fill = `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5001)
    INSERT INTO audit (at, action, staff_id, studies, target) SELECT 0, 'audio.play', 'owner', '["exported"]', '=HYPERLINK("' || i || '")' FROM n`;
  shared.sql(fill);
  const { bytes, headers } = await partner.get("/audit.csv?delimiter=semicolon");
  const [head, ...rows] = bytes.toString().trimEnd().split("\r\n");
  expect([headers.get("content-type"), head.slice(0, 15)]).toEqual(["text/csv; charset=utf-8", '\ufeff"number";"at";']);
  expect([rows.length, new Set(rows).size]).toEqual([5001, 5001]);
  expect(rows.at(-1)).toContain(`;"'=HYPERLINK(""1"")";`);
  expect(await trail(shared, `staff_id=${partner.id}`)).toMatchObject([
    { target: "audit.csv", detail: { entries: 5001 } },
  ]);
  expect([await other.all("/audit"), (await other.get("/audit.csv")).bytes.toString().split("\r\n").length]).toEqual([
    [],
    2,
  ]);
});

test("audio is not given, and nothing is changed, unless the trail takes its entry", async ({ shared }) => {
  const person = await Person.ready(shared);
  const [audio, own] = [`/recordings/${(await person.upload()).json.id}/audio`, `/participants/${person.speaker}`];
  shared.sql("ALTER TABLE audit RENAME TO away");
  const replies = await Promise.all([shared.owner.get(audio), shared.owner.patch(own, { suspended: true })]);
  shared.sql("ALTER TABLE away RENAME TO audit");
  expect(replies.map(({ refusal }) => refusal)).toEqual(["500 internal", "500 internal"]);
  expect((await person.ok("/me")).suspended).toBe(false);

  const request_id = replies[0].headers.get("x-request-id");
  expect(replies[0].json.error.message).toContain(request_id);
  await expect.poll(() => shared.log).toContain(request_id);
  expect(JSON.parse(shared.log.split("\n").find((line) => line.includes(request_id)))).toEqual({
    level: "error",
    event: "request",
    request_id,
    method: "GET",
    route: "/recordings/{id}/audio",
    status: 500,
    ms: expect.any(Number),
    error: "internal",
    cause: expect.stringContaining("no such table: audit"),
  });
});
