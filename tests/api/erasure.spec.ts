// Plants markers wherever a participant can leave any, erases them, and searches everything.
import { randomBytes } from "node:crypto";
import { Client, newSecret, Person, sha256, staff, visitor } from "../support/client.ts";
import { check, described, newSpeaker, send, stored } from "../support/imports.ts";
import { askForMail } from "../support/mail.ts";
import {
  erase,
  expect,
  expectFiles,
  filesOf,
  halfSent,
  Journal,
  markedAudio,
  newId,
  newMarker,
  newSealed,
  sweepAgain,
  test,
} from "../support/own-data.ts";
import { searchEverything } from "../support/search.ts";
import { byMail } from "../support/sign-in.ts";
import { wav } from "../support/wav.ts";

/** A new table fails the first test until `GET /me/data` names it and `plant` fills it, or it is listed here. */
const ABOUT_NOBODY = {
  settings: "the deployment's own",
  staff: "about staff",
  tokens: "about staff",
  console_links: "about staff",
  owner_claims: "about staff",
  revoked_cookies: "random IDs that lead to no account",
  jobs: "actions and totals; their people are in job_people",
  ledger: "changes to counts, which name no participant",
  tombstones: "keyed hashes and random IDs of those who are erased",
  purged_studies: "the IDs of studies",
  d1_migrations: "wrangler's",
  sqlite_sequence: "SQLite's",
};

/** These keep their rows, without anything that leads to the person. */
const OUTLASTING = ["audit", "erasures", "consent_versions", "external_ids"];

/** A participant with a row in every table that can have one. */
async function plant(program, admin) {
  const names =
    "contact address name condition signature signedFor note tag studyNote studyTag transcript review device capture prompt";
  const text = Object.fromEntries(names.split(" ").map((name) => [name, newMarker(name.toLowerCase())]));
  const [contact, address] = [text.contact, text.address].map((name) => `${name}@example.org`);
  const audio = Object.fromEntries(["take", "imported", "stray", "journal"].map((name) => [name, markedAudio()]));

  const person = await Person.withAccount(program);
  const [{ link }] = (await admin.ok("/participants", { rows: [{ email: contact, language: "en" }] })).rows;
  await person.post("/me/claim", { code: link.url.split("#claim=")[1] });
  await person.ok("/me/enrollment", { language: "en", answers: { name: text.name, condition: text.condition } });
  Object.assign(person, { speaker: link.speaker_id, tasks: await person.all("/me/tasks") });
  const own = `/participants/${person.speaker}`;
  const signed = { signer: "helper", signature: text.signature, signed_for: text.signedFor };
  for (const { id, version } of await person.due()) await person.answer(id, version, true, signed);
  await person.ok("/me/preferences", { text_size: "large" });
  expect((await byMail(program, person, address, { door: "/me/identities" })).status).toBe(204);
  const neverEnrolled = visitor(program);
  expect((await byMail(program, neverEnrolled, contact)).json).toMatchObject({ created: true });

  const externalId = newMarker("card");
  await admin.ok(`${own}/studies`, { study: "north", external_id: externalId });
  await admin.patch(`${own}?study=north`, { add_tags: [text.studyTag] });
  await admin.ok(`${own}/notes?study=north`, { text: text.studyNote });
  const partner = staff(program, "admin", { studies: ["north", "south"] });
  expect(await partner.ok(`${own}/studies`, { study: "south" })).toEqual({ member: false });

  person.sitting = (await person.ok("/me/sittings", { device: { model: text.device } })).id;
  const take = await person.record(0, { body: audio.take.body, capture: JSON.stringify({ microphone: text.capture }) });
  await person.record(0);
  const [unreviewed, deleted] = [await person.record(1), await person.record(2)];
  await person.post("/me/skips", { tasks: [person.tasks[3].id] });
  await admin.reviewed(take, { transcript: text.transcript, note: text.review, ratings: { clarity: 2 } });
  await admin.reviewed(unreviewed, { state: "redo", reason: "noise" });

  const journal = await Journal.of(person);
  const sealed = { entry: newSealed(), copy: newSealed(), fingerprint: journal.fingerprint };
  await journal.write({ sealed: sealed.entry, copy: sealed.copy }, audio.journal.body);

  const duplicate = newMarker("AdaLovelace");
  const earlier = described(duplicate, { prompt: text.prompt }, audio.imported.body);
  const imported = await stored(program, earlier, audio.imported.body);
  await admin.get(`/recordings/${imported}/audio`);
  await admin.ok(`/participants/${duplicate}/merge`, { into: person.speaker });
  await admin.ok("/review/claims", { choice: { speakers: [person.speaker] } });
  await erase(program, person, `/me/recordings/${deleted}`);

  await admin.patch(own, { add_tags: [text.tag] });
  await admin.ok(`${own}/notes`, { text: text.note });
  await admin.job(contact, { assign: { taskset: "spare", pick: "random", count: 2 } });
  const job = await admin.job([person], { unassign: { tasks: [person.tasks[4].id] } });
  // The trail's one entry for this look names others too.
  expect((await admin.ok("/participants/search", { q: "@example.org" })).total).toBeGreaterThan(1);
  for (const email of [contact, address]) await askForMail(program, visitor(program), "/auth/email", email);

  // These rows last only moments, or go when someone enrolls.
  program.sql("INSERT INTO claims VALUES (?, ?, NULL, 0)", person.speaker, newSecret());
  const sweep = "INSERT INTO sweeps SELECT NULL, id, ?, NULL, 0, 4e12 FROM erasures WHERE speaker_id = ?";
  program.sql(sweep, `audio/${person.speaker}/`, person.speaker);
  const [{ id: account }] = program.sql("SELECT id FROM accounts WHERE speaker_id = ?", person.speaker);
  const visit = "INSERT INTO provider_visits VALUES (?, 'google', 'identity', ?, NULL, ?)";
  program.sql(visit, newSecret(), account, Date.now() + 600_000);
  const strays = [`audio/${person.speaker}/a.wav`, `audio/${duplicate}/b.wav`, `journals/${person.speaker}/c/d`];
  program.leaveObjects(strays, audio.stray.body);
  await measured(program);

  const sounds = Object.entries(audio).map(([name, { marker }]) => [`${name} audio`, marker]);
  const markers = { ...text, ...sealed, ...Object.fromEntries(sounds), checksum: sha256(audio.take.body) };
  const written = { ...text, ...sealed, externalId };
  return { person, neverEnrolled, duplicate, earlier, text: written, markers, job, take, imported };
}

const measured = (program) =>
  expect.poll(() => program.sql("SELECT id FROM recordings WHERE measure_at NOTNULL"), { intervals: [20] }).toEqual([]);

async function download(client, path, tables, limit = 1000) {
  const rows = await Promise.all(tables.map((table) => client.all(`${path}/data/${table}`, limit)));
  return Object.fromEntries(tables.map((table, at) => [table, rows[at]]));
}

test("every table has a rule: all that is held is in the download, and none of it outlives erasure", async ({
  program,
  expectExact,
}) => {
  const [admin, bystander] = [staff(program, "admin"), await Person.ready(program)];
  const spared = markedAudio();
  const [sparedTake, sparedJournal] = [await bystander.record(0, { body: spared.body }), await Journal.of(bystander)];
  const sparedEntry = await sparedJournal.write({ copy: newSealed() }, spared.body);
  await admin.patch(`/participants/${bystander.speaker}`, { email: `${newMarker("other")}@example.org` });
  await measured(program);
  await sweepAgain(program);

  const { tables } = await bystander.ok("/me/data");
  const all = program.sql("SELECT name FROM sqlite_master WHERE type = 'table'").map(({ name }) => name);
  expect(all.sort()).toEqual([...tables, ...Object.keys(ABOUT_NOBODY)].sort());
  const everyoneElse = () =>
    tables
      .filter((table) => !OUTLASTING.includes(table))
      .map((table) => [table, program.sql(`SELECT * FROM ${table}`)]);
  const before = everyoneElse();

  const { person, neverEnrolled, duplicate, earlier, text, markers, job, take, imported } = await plant(program, admin);
  const own = `/participants/${person.speaker}`;
  const ids = [person.speaker, duplicate];
  expect(Object.keys(searchEverything(program, markers))).toEqual(Object.keys(markers));

  await test.step("the download", async () => {
    // Nothing wakes the runner between here and the erasure.
    program.sql("INSERT INTO job_people SELECT number, ? FROM jobs WHERE id = ?", person.speaker, job.id);
    const held = await download(person, "/me", tables);
    expect(tables.filter((table) => held[table].length === 0)).toEqual([]);
    expect(await download(person, "/me", tables, 2), "in small pages").toEqual(held);
    const written = JSON.stringify(held);
    expect(Object.keys(text).filter((name) => !written.includes(text[name]))).toEqual([]);

    const secrets = program.sql(
      `SELECT subject AS secret FROM identities UNION SELECT sha256 FROM claims UNION SELECT sha256 FROM provider_visits
       UNION SELECT link_sha256 FROM mail_codes UNION SELECT code_hash FROM mail_codes
       UNION SELECT address_hash FROM mail_codes UNION SELECT id FROM tokens UNION SELECT email FROM staff WHERE email NOTNULL`,
    );
    const forbidden = [...secrets.map(({ secret }) => secret), admin.id, bystander.speaker];
    expect(forbidden.filter((secret) => written.includes(secret))).toEqual([]);
    const others = JSON.stringify(await download(bystander, "/me", tables));
    expect([...Object.values(text), ...ids].filter((marker) => others.includes(marker))).toEqual([]);
    for (const table of ["staff", "settings", "participants;"]) {
      expect((await person.get(`/me/data/${table}`)).refusal).toBe("404 not_found");
    }

    expect(await admin.ok(`/participants/${duplicate}/data`)).toEqual({ speaker_id: person.speaker, tables });
    expect({ ...(await download(admin, own, tables)), audit: held.audit }).toEqual(held);
    const fetched = await admin.all(`/audit?speaker_id=${person.speaker}&action=download`);
    expect(fetched.filter(({ target }) => target === "participant").length).toBeGreaterThanOrEqual(tables.length);
  });

  const copyOfCookie = new Client(program.url, { ...person.headers });
  const trail = await admin.all(`/audit?speaker_id=${person.speaker}`);
  expect(await erase(program, person, "/me")).toBe(4);

  await test.step("nothing is found, and nobody else has lost anything", async () => {
    expect(searchEverything(program, markers)).toEqual({});
    expect(await admin.all("/studies/north/external-ids")).toMatchObject([{ id: text.externalId, speaker_id: null }]);
    for (const places of Object.values(searchEverything(program, ids))) expect(places).toEqual(["d1 sweeps"]);
    program.leaveObjects([`audio/${person.speaker}/crashed.wav`], wav());
    await sweepAgain(program);
    expect(searchEverything(program, ids)).toEqual({});
    expect(everyoneElse()).toEqual(before);
    expect((await bystander.get(`/me/recordings/${sparedTake}/audio`)).bytes).toEqual(spared.body);
    expect((await sparedJournal.audio(sparedEntry)).bytes).toEqual(spared.body);
    await expectExact();
  });

  await test.step("what stays is the fact, under a tombstone", async () => {
    const after = await admin.all(`/audit?speaker_id=${person.speaker}`);
    expect(after.map(({ number }) => number)).toEqual(expect.arrayContaining(trail.map(({ number }) => number)));
    for (const { speaker_id, old, new: changed } of after) {
      expect([speaker_id ?? "erased".padEnd(30, "0"), old, changed]).toEqual([
        expect.stringMatching(/^erased[0-9a-f]{24}$/),
        null,
        null,
      ]);
    }
    const { recordings } = await admin.ok("/datasets/erased", { recordings: [take, imported, sparedTake] });
    expect(recordings.sort()).toEqual([take, imported].sort());
    for (const id of ids) expect((await admin.get(`/participants/${id}`)).refusal).toBe("404 not_found");
  });

  await test.step("no way leads back in", async () => {
    expect((await person.get("/me")).refusal).toBe("401 unauthenticated");
    expect((await copyOfCookie.get("/me")).refusal).toBe("401 account_erased");
    expect((await neverEnrolled.get("/me")).status).toBe(401);
    expect((await visitor(program).post("/auth/account-number", { secret: person.secret })).status).toBe(401);
    const again = [earlier, described(duplicate.toLowerCase()), described(person.speaker)];
    expect(await check(program, ...again)).toMatchObject(Array(3).fill({ stored: false, withdrawn: true }));
    expect((await send(admin, again[1])).refusal).toBe("403 consent_withdrawn");
    const { rows } = await admin.ok("/participants", { rows: [{ speaker_id: duplicate, language: "en" }] });
    expect(rows[0].link ?? null).toBeNull();
    expect(searchEverything(program, ids)).toEqual({});
  });
});

test("no upload brings anything back, whether it comes late or is on its way", async ({ program, expectExact }) => {
  const [person, successor, speaker] = [await Person.ready(program), await Person.ready(program), newSpeaker()];
  const { body, marker } = markedAudio({ seconds: 60 });
  const device = Object.assign(new Person(program.url), person, { headers: { ...person.headers } });
  const journal = await Journal.of(device);
  const sealed = newSealed();
  await stored(program, described(speaker));

  const finishTake = await halfSent(program, (holdBack) => device.upload({ body: holdBack(body) }));
  const finishEntry = await journal.halfPut(program, { sealed });
  const earlier = described(speaker, {}, body);
  const finishImport = await halfSent(program, (holdBack) => send(program.owner, earlier, body, holdBack));
  await erase(program, person, "/me");
  await erase(program, program.owner, `/participants/${speaker}`);
  expect((await finishTake()).refusal).toBe("410 deleted");
  expect([401, 404, 409]).toContain((await finishEntry()).status);
  expect((await finishImport()).refusal, "which is tried again").toBe("503 busy");
  expect((await send(program.owner, earlier, body)).refusal).toBe("403 consent_withdrawn");

  expect((await device.upload({ body })).refusal).toBe("410 deleted");
  // The device is now signed in as nobody, or as someone else, and still has the take in its queue.
  for (const headers of [{}, successor.headers]) {
    device.headers = { ...headers, "sayso-speaker": person.speaker };
    expect((await device.upload({ body })).refusal).toBe("410 deleted");
  }
  expect([filesOf(program, person), filesOf(program, { speaker })]).toEqual([[], []]);
  expect(searchEverything(program, [marker, sealed])).toEqual({});
  await expectExact();
});

test("whatever else happens at the moment of erasure, nothing is left", async ({ program, expectExact }) => {
  const admin = staff(program, "admin");
  const [ids, logged] = [[], program.log.length];
  for (let turn = 0; turn < 12; turn += 3) {
    const [person, twin] = [await Person.ready(program), await Person.ready(program)];
    const [own, journal, take] = [`/participants/${person.speaker}`, await Journal.of(person), await person.record()];
    const device = Object.assign(new Person(program.url), person, { headers: { ...person.headers } });
    const acts = [
      () => device.upload({ task: person.tasks[1].id }),
      () => device.answer("extra", "v1", false),
      () => device.trySitting(),
      () => device.post("/me/skips", { tasks: [person.tasks[2].id] }),
      () => journal.as(device).put(newId(), {}, randomBytes(100)),
      () => admin.post(`${own}/notes`, { text: "Rang" }),
      () => admin.patch(own, { add_tags: ["late"] }),
      () => admin.post(`${own}/studies`, { study: "south", external_id: newMarker("card") }),
      () => admin.get(own),
      () => admin.get(`/recordings/${take}/audio`),
      () => admin.post("/assignments", { speakers: [person.speaker], taskset: "spare", pick: "all" }),
      () => admin.post(`/participants/${twin.speaker}/merge`, { into: person.speaker }),
      () => device.delete("/me"),
    ];
    await Promise.all(acts.toSpliced(turn, 0, () => admin.delete(own)).map((act) => act()));
    expect((await admin.get(own)).status).toBe(404);
    await expectFiles(program, person, 0);
    // The merge came first, or not at all.
    ids.push(person.speaker, ...((await twin.get("/me")).status === 200 ? [] : [twin.speaker]));
  }
  await sweepAgain(program);
  expect(searchEverything(program, ids)).toEqual({});
  expect(program.log.slice(logged).match(/.*"event":"request".*"error":"internal".*/g)).toBeNull();
  await expectExact();
});

test("staff erase on request, also someone who never signed up, and the trail says who did", async ({ program }) => {
  const [admin, person, email] = [
    staff(program, "admin"),
    await Person.ready(program),
    `${newMarker("a")}@example.org`,
  ];
  const [{ link }] = (await admin.ok("/participants", { rows: [{ email, language: "en" }] })).rows;
  await admin.patch(`/participants/${person.speaker}`, { suspended: true });
  for (const id of [person.speaker, link.speaker_id]) {
    await erase(program, admin, `/participants/${id}`);
    expect(await admin.all(`/audit?speaker_id=${id}&action=change.erase`)).toMatchObject([{ staff_id: admin.id }]);
    expect((await admin.delete(`/participants/${id}`)).refusal).toBe("404 not_found");
  }
  expect((await person.get("/me")).refusal).toBe("401 account_erased");
  expect((await visitor(program).post("/claims/check", { code: link.url.split("#claim=")[1] })).status).toBe(404);
  expect(searchEverything(program, [email])).toEqual({});
  expect((await admin.all("/jobs")).filter(({ action }) => action.erase)).toEqual([]);

  const [suspended, withdrawn] = [await Person.ready(program), await Person.ready(program)];
  await admin.patch(`/participants/${suspended.speaker}`, { suspended: true });
  await withdrawn.answer("main", "v1", false);
  for (const one of [suspended, withdrawn]) await erase(program, one, "/me");
});

test("someone whom staff added erases all that is held about them without signing up", async ({ program }) => {
  const [email, note, person] = [`${newMarker("b")}@example.org`, newMarker("note"), visitor(program)];
  await byMail(program, person, email);
  const [{ link }] = (await program.owner.ok("/participants", { rows: [{ email, language: "en" }] })).rows;
  await program.owner.ok(`/participants/${link.speaker_id}/notes`, { text: note });
  await erase(program, person, "/me");
  expect(searchEverything(program, [email, note])).toEqual({});
});
