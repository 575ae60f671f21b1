// A request that succeeds, for each operation. Each call makes anew whatever its request uses up.
import { randomUUID } from "node:crypto";
import { expect } from "@playwright/test";
import { member, newSecret, Person, sha256, visitor } from "./client.ts";
import { described, newSpeaker, stored } from "./imports.ts";
import { askForMail, mailAfter, newAddress } from "./mail.ts";
import { call } from "./operations.ts";
import { newId, newSealed } from "./own-data.ts";
import { byMail, visitProvider } from "./sign-in.ts";
import { wav } from "./wav.ts";
import { ANSWERS } from "./world.ts";

const language = "en";
const sign_up = { tags: ["als"], study: "north" };
const FILTER = "study:north recordings:>0 created:<=today";
const CHOICE = { q: FILTER, tz: "Europe/Paris", review: ["unreviewed"], from: "2018-01-01", tasksets: ["basic"] };

const body = (make) => async (world, staff) => ({ body: await make(world, staff) });
const values = (make) => async (world, staff) => ({ values: await make(world, staff) });
const idsOf = ({ speaker, recording, journal, entry }) => ({
  speaker_id: speaker,
  id: recording,
  journal: journal?.id,
  entry,
});
const enrolled = (world, more = {}) => Person.enrolled(world, { study: "north", answers: ANSWERS, ...more });

async function withAddress(world, more = {}) {
  const person = await enrolled(world, more);
  await byMail(world, world.elsewhere(person), newAddress(), { door: "/me/identities" });
  return person;
}

/** For what deletes: by or about someone new. */
const ofNewSpeaker = async (world) => {
  const person = await world.speaker();
  return { person, values: idsOf(person) };
};

const newExternalId = async ({ owner }) =>
  (await owner.ok("/studies/north/external-ids/generate", { count: 1 })).ids[0];

async function invited({ owner }) {
  const [{ link }] = (await owner.ok("/participants?study=north", { rows: [{ email: newAddress() }] })).rows;
  return { speaker: link.speaker_id, code: link.url.split("#claim=")[1] };
}

const hire = (staff, email = newAddress()) => staff.ok("/staff", { email, role: "viewer", studies: ["north"] });

/** The three doors take the same proofs. */
function proofs(door, caller) {
  const address = async (world) => {
    const email = newAddress();
    // The invitation must not be taken for the mail that follows.
    if (door === "/console") await mailAfter(world, email, () => hire(world.owner, email));
    return email;
  };
  const more = door === "/auth" ? { sign_up } : {};
  return {
    [`POST ${door}/email`]: async (world) => ({ body: { email: await address(world), language, ...more } }),
    [`POST ${door}/email/confirm`]: async (world) => {
      const [by, email] = [await caller(world), await address(world)];
      return { by, body: { email, code: (await askForMail(world, by, `${door}/email`, email)).code } };
    },
    [`POST ${door}/provider`]: body(() => ({ provider: "google", language, ...more })),
    [`POST ${door}/provider/finish`]: async (world) => {
      const [by, email] = [await caller(world), await address(world)];
      world.provider.people[email] = { email, email_verified: true, hd: "example.org" };
      return { by, body: await visitProvider(world, by, email, { door }) };
    },
  };
}

async function ownerClaim(world) {
  await world.query([{ sql: "DELETE FROM owner_claims" }]);
  return { secret: world.variables.OWNER_SECRET, email: newAddress() };
}

const jobs = [
  { assign: { taskset: "spare", pick: "least-recorded", count: 1 } },
  { unassign: { taskset: "spare" } },
  { tag: { add: ["more"], remove: ["one"] } },
].map((action) => body(({ person }) => ({ q: FILTER, tz: "Asia/Tokyo", except: [person.speaker], action })));

async function backup({ owner }) {
  const plan = await owner.ok("/backup");
  return { plan, page: await owner.ok(`/backup/parts/${plan.shared[0]}`) };
}

/** These go to the empty deployment, since the first of them closes it. */
const restoring = (make) => async (world) => {
  const [{ owner: by }, { plan, page }] = [await world.empty(), await backup(world)];
  const start = { id: sha256("backup"), origin: plan.origin };
  expect((await by.post("/restore", start)).status).toBe(204);
  return { by, ...(await make({ world, start, page })) };
};

/**
 * A route that is not here needs only the IDs of `world.person`. An entry may give the caller as `by`, or as `person`
 * where a participant calls; parameters as `values`; a `body`; `bytes` to follow that; and a `refusal` that is expected.
 */
const EXAMPLES = {
  ...proofs("/auth", visitor),
  ...proofs("/console", visitor),
  ...proofs("/me/identities", async (world) => world.elsewhere(await enrolled(world))),
  "POST /auth/account-number": body(() => ({
    secret: newSecret(),
    create: true,
    invitation: { language, ...sign_up },
  })),
  "POST /auth/email/check": body(async (world) => ({
    token: (await askForMail(world, visitor(world), "/auth/email", newAddress())).token,
  })),
  "POST /auth/external-id": body(async (world) => {
    const external_id = await newExternalId(world);
    await withAddress(world, { external_id, study: undefined });
    return { external_id, language };
  }),
  "POST /auth/owner": body(ownerClaim),
  "POST /console/claim": body(ownerClaim),
  "POST /console/access": () => ({ refusal: "403 method_off" }),
  "POST /console/sign-in": body(async ({ owner }) => ({
    code: (await owner.ok(`/staff/${(await hire(owner)).id}/link`, {})).url.split("=")[1],
  })),
  "POST /console/sign-out": async (world) => ({ by: await member(world, "viewer") }),
  "POST /console/sign-out-everywhere": async (world) => ({ by: await member(world, "viewer") }),
  "POST /auth/sign-out": async (world) => ({ by: await Person.withAccount(world) }),
  "POST /auth/sign-out-everywhere": async (world) => ({ by: await Person.withAccount(world) }),
  "POST /claims/check": body(async (world) => ({ code: (await invited(world)).code })),
  "POST /studies/check": body(() => ({ external_id: "N-2" })),

  "POST /me/claim": async (world) => ({
    by: await Person.withAccount(world),
    body: { code: (await invited(world)).code },
  }),
  "POST /me/enrollment": async (world) => ({
    by: await Person.withAccount(world),
    body: { language, answers: ANSWERS, ...sign_up },
  }),
  "POST /me/preferences": body(() => ({ text_size: "large", scan_ms: 2000 })),
  "POST /me/agreements": ({ other }) => ({
    person: other,
    body: { consent: "extra", version: "v1", agreed: true, signature: "Ann" },
  }),
  "POST /me/sittings": body(({ person }) => ({ device: { kind: "test" }, listed_in: person.sitting })),
  "POST /me/skips": body(({ person }) => ({ tasks: [person.task("basic 3")] })),
  "POST /me/studies": async (world) => ({ person: await enrolled(world), body: { study: "south" } }),
  "DELETE /me/studies/{id}": async (world) => ({ person: await world.speaker(), values: { id: "north" } }),
  "POST /me/account-number/check": body(({ person }) => ({ secret: person.secret })),
  "POST /me/identities/account-number": async (world) => ({
    person: await enrolled(world),
    body: { secret: newSecret() },
  }),
  "DELETE /me/identities/{id}": async (world) => {
    const person = await withAddress(world);
    return { person, values: { id: (await person.all("/me/identities"))[0].id } };
  },
  "GET /me/tasks/{id}": values(({ person }) => ({ id: person.task("basic 1") })),
  "GET /media/{name}": values(({ person }) => ({ name: person.tasks.find(({ media }) => media).media })),
  "PUT /me/takes/{uuid}": ({ person }) => ({
    values: { uuid: randomUUID(), sitting: person.sitting, task: person.task("basic 2"), sha256: sha256(wav()) },
    bytes: wav(),
  }),
  "PUT /me/answers": body(() => ({ answers: ANSWERS })),
  "POST /me/journals": async (world) => ({
    person: await enrolled(world),
    body: { fingerprint: newId(), opener: "account_number" },
  }),
  "PUT /me/journals/{journal}/entries/{entry}": () => ({
    values: { entry: newId() },
    body: { version: 0, sealed: newSealed(), copy: newSealed() },
    bytes: Buffer.alloc(10),
  }),
  "DELETE /me/journals/{journal}/entries/{entry}": values(async ({ person }) => ({ entry: (await person.write()).id })),
  "DELETE /me/journals/{journal}": ofNewSpeaker,
  "DELETE /me/journal-copies": ofNewSpeaker,
  "DELETE /me/recordings/{id}": values(async ({ person }) => ({ id: await person.say("basic 2") })),
  "DELETE /me/recordings": ofNewSpeaker,
  "DELETE /me": ofNewSpeaker,

  "GET /overview": values(() => ({ tz: "America/Lima", days: 3 })),
  "GET /invitations/preview": values(() => ({ language, tags: "als" })),
  "POST /participants/search": body(() => ({ q: FILTER, tz: "Asia/Tokyo" })),
  "POST /participants": body(() => ({ rows: [{ email: newAddress(), language, tags: ["als"] }] })),
  "PATCH /participants/{speaker_id}": async (world) => ({
    values: { speaker_id: (await invited(world)).speaker },
    body: { add_tags: ["als"], email: newAddress() },
  }),
  "GET /participants/{speaker_id}/merge": values(({ other }) => ({ into: other.speaker })),
  "POST /participants/{speaker_id}/merge": async (world) => ({
    ...(await ofNewSpeaker(world)),
    body: { into: (await enrolled(world)).speaker },
  }),
  "PUT /participants/{speaker_id}/answers": body(() => ({ answers: ANSWERS })),
  "POST /participants/{speaker_id}/notes": body(() => ({ text: "Rang today" })),
  "DELETE /notes/{id}": values(async ({ person }, staff) => ({
    id: (await staff.ok(`/participants/${person.speaker}/notes`, { text: "A" })).id,
  })),
  "POST /participants/{speaker_id}/studies": async (world) => ({
    values: { speaker_id: (await enrolled(world)).speaker },
    body: { study: "north", external_id: await newExternalId(world) },
  }),
  "DELETE /participants/{speaker_id}/studies/{id}": values(async (world) => ({
    speaker_id: (await enrolled(world)).speaker,
    id: "north",
  })),
  "POST /participants/{speaker_id}/withdrawals": async (world) => ({
    values: idsOf(await world.speaker({ tags: ["erase"] })),
    body: { consent: "erase" },
  }),
  "DELETE /participants/{speaker_id}/recordings/{id}": values(async ({ person }) => ({
    id: await person.say("basic 2"),
  })),
  "DELETE /participants/{speaker_id}/recordings": ofNewSpeaker,
  "DELETE /participants/{speaker_id}/journals": ofNewSpeaker,
  "DELETE /participants/{speaker_id}": ofNewSpeaker,
  "POST /claim-links": body(async (world) => ({ speakers: [(await invited(world)).speaker] })),

  "POST /assignments": body(({ other }) => ({ speakers: [other.speaker], taskset: "spare", pick: "random", count: 1 })),
  "POST /jobs/preview": jobs,
  "POST /jobs": jobs,
  "GET /jobs/{id}": values(({ job }) => ({ id: job })),

  "PATCH /recordings/{id}/review": async ({ person }) => ({
    values: { id: await person.say("north-words 2") },
    body: { version: 0, state: "redo", reason: "noise", transcript: "North words two", ratings: { clarity: 3 } },
  }),
  "POST /review/claims": [body(() => ({ limit: 1 })), body(() => ({ limit: 1, choice: CHOICE }))],
  "POST /datasets/count": [body(() => ({})), body(() => CHOICE)],
  "POST /datasets/recordings": [body(() => ({})), body(() => CHOICE)],
  "POST /datasets/facts": body(({ person }) => ({ speakers: [person.speaker] })),
  "POST /datasets/erased": body(({ person }) => ({ recordings: [person.recording] })),
  "POST /imports/check": body(() => ({ recordings: [described(newSpeaker())] })),
  "POST /imports": () => ({ body: described(newSpeaker()), bytes: wav() }),
  "POST /imports/withdrawals": body(async (world) => {
    const speaker_id = newSpeaker();
    await stored(world, described(speaker_id));
    return { speaker_id };
  }),

  "POST /studies/{id}/external-ids": body(() => ({ ids: [newId().slice(0, 12)] })),
  "POST /studies/{id}/external-ids/generate": body(() => ({ count: 2, prefix: "G-" })),
  "POST /studies/{id}/external-ids/change": body(async (world) => ({
    action: "archive",
    ids: [await newExternalId(world)],
  })),
  "DELETE /studies/{id}": values(async (world) => {
    await world.query([{ sql: "DELETE FROM purged_studies" }]);
    return { id: "ended" };
  }),

  "POST /staff": body(() => ({ email: newAddress(), role: "viewer", studies: ["north"] })),
  "PATCH /staff/{id}": async (_, staff) => ({ values: await hire(staff), body: { role: "reviewer" } }),
  "DELETE /staff/{id}": values((_, staff) => hire(staff)),
  "POST /staff/{id}/link": values(async (_, staff) => ({ id: (await hire(staff)).id })),
  "POST /tokens": body(() => ({ role: "viewer", name: "Script", days: 2 })),
  "DELETE /tokens/{id}": values((_, staff) => staff.ok("/tokens", { role: "viewer" })),
  "PATCH /settings": body(() => ({ staff_hours: 12, token_days: 30, staff_methods_off: [] })),
  "GET /sources/{sha256}": values(async ({ owner }) => (await owner.ok("/sources")).files.find(({ media }) => !media)),

  "GET /stored/object": values(async ({ owner }) => (await owner.ok("/stored/files")).items[0]),
  "POST /stored/recount": body(() => ({ rebuild: true })),
  "GET /backup/parts/{name}": values(async (world) => ({ name: (await backup(world)).plan.parts[0].name })),
  "POST /restore": restoring(({ start }) => ({ body: start })),
  "GET /restore/files": restoring(() => ({})),
  "PUT /restore/file": restoring(async ({ world }) => {
    const [{ key }] = (await world.owner.ok("/stored/files")).items;
    const { bytes } = await world.owner.get(`/stored/object?key=${encodeURIComponent(key)}`);
    return { values: { key, sha256: sha256(bytes) }, bytes };
  }),
  "POST /restore/rows": restoring(({ page }) => ({ body: { tables: page.tables } })),
  "POST /restore/finish": restoring(() => ({})),
};

/** What `{id}` is, by the first word of a route, where it is no recording's. */
const IDS = { consents: "main", tasksets: "basic", studies: "north" };

/** The document's, with the one that ends a restore last. */
export const inOrder = ({ operations }) =>
  operations.toSorted(
    (a, b) => Number(a.route === "POST /restore/finish") - Number(b.route === "POST /restore/finish"),
  );

/** Those who may call the operation as staff. */
export const staffFor = (world, { access }) =>
  ["viewer", "reviewer", "admin"].includes(access) ? [world.owner, world.partner] : [world.owner];

/** Functions that each give a request for `call`. */
export function examplesOf(world, { route, pattern, access }, staff) {
  return [EXAMPLES[route] ?? (() => ({}))].flat().map((make) => async () => {
    const { person = world.person, values, ...rest } = await make(world, staff);
    const usual = { ...idsOf(person), id: IDS[pattern.split("/")[1]] ?? person.recording };
    const caller = access === "anyone" ? {} : /^(account|participant)/.test(access) ? person : staff;
    return {
      by: world.elsewhere(caller),
      values: { ...usual, version: "v1", table: "recordings", ...values },
      ...rest,
    };
  });
}

export async function succeed(operation, request) {
  const reply = await call(operation, request);
  const outcome = reply.status < 300 ? undefined : reply.refusal;
  expect(outcome, `${operation.route}: ${reply.bytes}`).toBe(request.refusal);
  return reply.json;
}
