import { Client, newSecret, Person, visitor } from "../support/client.ts";
import { askForMail, newAddress } from "../support/mail.ts";
import { byMail, byProvider, enroll, expect, test, visitProvider } from "../support/sign-in.ts";

const ADDING = { door: "/me/identities" };
const whoIs = async (client) => (await client.ok("/me")).speaker_id;
const methodsOf = async (client) => (await client.all("/me/identities")).map(({ method }) => method);

async function added(program, email) {
  const { link } = (await program.owner.ok("/participants", { rows: [{ email, language: "en", tags: ["als"] }] }))
    .rows[0];
  return { speaker: link.speaker_id, code: link.url.split("#claim=")[1] };
}

test("a participant adds other ways to sign in, and removes any but the last", async ({ open }) => {
  const [person, email, name, secret] = [await Person.enrolled(open), newAddress(), newAddress(), newSecret()];
  // They tried the address first, and got an empty account.
  const tried = visitor(open);
  await byMail(open, tried, email);
  expect((await byMail(open, person, email, ADDING)).status).toBe(204);
  expect((await tried.get("/me")).status).toBe(401);
  expect((await byProvider(open, person, name, ADDING)).status).toBe(204);
  for (const _ of [1, 2]) expect((await person.post("/me/identities/account-number", { secret })).status).toBe(204);
  expect(await methodsOf(person)).toEqual(["account-number", "email", "google", "account-number"]);
  expect((await open.owner.ok(`/participants/${person.speaker}`)).email).toBe(email);

  const devices = [visitor(open), visitor(open), visitor(open)];
  await byMail(open, devices[0], email);
  await byProvider(open, devices[1], name);
  await devices[2].ok("/auth/account-number", { secret });
  expect(await Promise.all(devices.map(whoIs))).toEqual(Array(3).fill(person.speaker));

  const identities = await person.all("/me/identities");
  await (await Person.enrolled(open)).delete(`/me/identities/${identities[0].id}`);
  expect(await methodsOf(person)).toHaveLength(4);
  const removals = await Promise.all(identities.map(({ id }) => person.delete(`/me/identities/${id}`)));
  expect(removals.map(({ status }) => status).sort()).toEqual([204, 204, 204, 409]);
  expect(await methodsOf(person)).toHaveLength(1);

  for (let count = 1; count < 10; count++) await person.post("/me/identities/account-number", { secret: newSecret() });
  expect((await person.post("/me/identities/account-number", { secret: newSecret() })).refusal).toBe(
    "409 too_many_identities",
  );
});

test("nobody adds another's identity, or tricks them into adding theirs", async ({ open }) => {
  const [victim, attacker, email] = [await Person.enrolled(open), await Person.enrolled(open), newAddress()];
  const mail = await askForMail(open, attacker, "/me/identities/email", email);
  expect(mail.link).toBeUndefined();
  for (const route of ["/auth/email/confirm", "/me/identities/email/confirm"]) {
    expect((await victim.post(route, { email, code: mail.code })).refusal).toBe("401 invalid_code");
  }
  const answer = await visitProvider(open, attacker, newAddress(), ADDING);
  expect((await victim.post("/me/identities/provider/finish", answer)).refusal).toBe("401 sign_in_failed");

  await byMail(open, victim, email, ADDING);
  expect((await byMail(open, attacker, email, ADDING)).refusal).toBe("409 taken");
  expect((await attacker.post("/me/identities/account-number", { secret: victim.secret })).refusal).toBe("409 taken");
  expect([await methodsOf(victim), await methodsOf(attacker)]).toEqual([
    ["account-number", "email"],
    ["account-number"],
  ]);
});

test("someone whom staff added is matched only on proof of their address", async ({ open }) => {
  const cases = [
    [true, "google", "gmail.com", { email_verified: true }],
    [true, "google", "firm.example", { email_verified: true, hd: "firm.example" }],
    [true, "campus", "campus.example", {}],
    [false, "google", "gmail.com", { email_verified: false }],
    [false, "google", "firm.example", { email_verified: true }],
    [false, "campus", "campus.example", { email_verified: false }],
    [false, "campus", "gmail.com", { email_verified: true }],
    [false, "forum", "forum.example", { email_verified: true }],
  ];
  for (const [isProof, provider, domain, claims] of cases) {
    const [client, email] = [visitor(open), newAddress(domain)];
    const { speaker } = await added(open, email);
    open.provider.people[email] = { email, ...claims };
    await byProvider(open, client, email, { provider });
    expect((await enroll(client)) === speaker, JSON.stringify([provider, domain, claims])).toBe(isProof);
  }

  const [client, finder, email] = [visitor(open), await Person.withAccount(open), newAddress()];
  const { speaker, code } = await added(open, email);
  await askForMail(open, finder, "/auth/email", email);
  expect((await finder.ok("/me")).invitation).toBeNull();
  await finder.post("/me/claim", { code });
  await byMail(open, client, email);
  expect((await client.ok("/me")).invitation).toEqual({ language: "en", tags: ["als"] });
  expect((await client.post("/me/claim", { code })).status).toBe(204);
  expect([await enroll(client), (await enroll(finder)) === speaker]).toEqual([speaker, false]);
});

test("an address that staff typed opens no account that is in use, and none once corrected", async ({ open }) => {
  const [person, intruder, email] = [await Person.enrolled(open), visitor(open), newAddress()];
  await open.owner.patch(`/participants/${person.speaker}`, { email });
  expect((await byMail(open, intruder, email)).json).toMatchObject({ created: true, address_in_use: true });
  expect(await enroll(intruder)).not.toBe(person.speaker);

  const [stranger, mistyped] = [visitor(open), newAddress()];
  const { speaker, code } = await added(open, mistyped);
  await byMail(open, stranger, mistyped);
  await open.owner.patch(`/participants/${speaker}`, { email: newAddress() });
  expect((await stranger.post("/me/claim", { code })).status).toBe(404);
  expect(await enroll(stranger)).not.toBe(speaker);
});

test("a merge with an invited participant does not let in whoever had only begun to sign up as them", async ({
  open,
}) => {
  for (const invitedStays of [true, false]) {
    const [person, stranger, mistyped] = [await Person.enrolled(open), visitor(open), newAddress()];
    const { speaker, code } = await added(open, mistyped);
    await byMail(open, stranger, mistyped);
    const [duplicate, into] = invitedStays ? [person.speaker, speaker] : [speaker, person.speaker];
    await open.owner.ok(`/participants/${duplicate}/merge`, { into });
    expect((await stranger.post("/me/claim", { code })).status).toBe(404);
    await byMail(open, stranger, mistyped);
    expect([await whoIs(person), await whoIs(stranger), await methodsOf(person)]).toEqual([
      into,
      null,
      ["account-number"],
    ]);
  }
});

test("correcting an address shuts out whoever got the link there, however they sign in", async ({ open }) => {
  for (const isSpent of [true, false]) {
    const [stranger, { speaker, code }] = [await Person.withAccount(open), await added(open, newAddress())];
    if (isSpent) expect((await stranger.post("/me/claim", { code })).status).toBe(204);
    await open.owner.patch(`/participants/${speaker}`, { email: newAddress() });
    expect((await stranger.post("/me/claim", { code })).status).toBe(404);
    expect(await enroll(stranger)).not.toBe(speaker);
  }

  const [person, { speaker, code }] = [await Person.withAccount(open), await added(open, undefined)];
  await open.owner.patch(`/participants/${speaker}`, { email: newAddress() });
  await person.post("/me/claim", { code });
  expect(await enroll(person), "a first address ends no link").toBe(speaker);
});

test("of two invited participants who are merged, only the address that staff can see is matched", async ({ open }) => {
  const [stranger, person, hidden, visible] = [visitor(open), visitor(open), newAddress(), newAddress()];
  const [duplicate, stays] = [await added(open, hidden), await added(open, visible)];
  await open.owner.ok(`/participants/${duplicate.speaker}/merge`, { into: stays.speaker });
  await byMail(open, stranger, hidden);
  expect(await enroll(stranger)).not.toBe(stays.speaker);
  await byMail(open, person, visible);
  expect(await enroll(person)).toBe(stays.speaker);
});

test("a personal link goes with the mail, and an address added meanwhile is matched at enrollment", async ({
  open,
}) => {
  const [helper, early, shared, late] = [visitor(open), visitor(open), newAddress(), newAddress()];
  const [spouse, own] = [await added(open, shared), await added(open, undefined)];
  await byMail(open, helper, shared, { sign_up: { claim: own.code } });
  expect(await enroll(helper)).toBe(own.speaker);
  expect((await open.owner.ok(`/participants/${spouse.speaker}`)).status).toBe("invited");

  const problemWith = async (claim, email) =>
    (await byMail(open, visitor(open), email, { sign_up: { claim } })).json.link_problem;
  expect(await problemWith(spouse.code, shared)).toBe("other_participant");
  expect([await problemWith(own.code, newAddress()), await problemWith(own.code, shared)]).toEqual(["gone", undefined]);

  await byMail(open, early, late);
  const { speaker } = await added(open, late);
  expect(await enroll(early)).toBe(speaker);
});

test("signing out everywhere ends every cookie, also a merged duplicate's, and no way to sign in", async ({ open }) => {
  const [person, duplicate, bystander] = [
    await Person.enrolled(open),
    await Person.enrolled(open),
    await Person.enrolled(open),
  ];
  await open.owner.ok(`/participants/${duplicate.speaker}/merge`, { into: person.speaker });
  expect(await methodsOf(person)).toHaveLength(2);
  const copy = new Client(open.url, { ...person.headers });
  expect((await person.post("/auth/sign-out-everywhere")).status).toBe(204);
  const statuses = await Promise.all(
    [copy, duplicate, bystander].map(async (client) => (await client.get("/me")).status),
  );
  expect(statuses).toEqual([401, 401, 200]);
  await copy.ok("/auth/account-number", { secret: duplicate.secret });
  expect(await whoIs(copy)).toBe(person.speaker);
});

test("a method that the program has not chosen is refused", async ({ shared }) => {
  const person = await Person.enrolled(shared);
  for (const door of ["/auth", "/me/identities"]) {
    expect((await person.post(`${door}/email`, { email: newAddress(), language: "en" })).refusal).toBe(
      "403 method_off",
    );
    expect((await person.post(`${door}/provider`, { provider: "google", language: "en" })).refusal).toBe(
      "403 method_off",
    );
  }
});
