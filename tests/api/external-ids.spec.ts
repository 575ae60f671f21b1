import { Person, staff, visitor } from "../support/client.ts";
import { mailAfter, mailsTo, newAddress } from "../support/mail.ts";
import { add, expect, freeId, listed, newCode, newcomer, partner, proveAddress, test } from "../support/members.ts";
import { erase } from "../support/own-data.ts";
import { searchEverything } from "../support/search.ts";
import { byMail } from "../support/sign-in.ts";

const NORTH_IDS = "/studies/north/external-ids";
const enroll = (person, wayIn) => person.post("/me/enrollment", { language: "en", ...wayIn });
const change = async (staff, action, ...ids) => (await staff.ok(`${NORTH_IDS}/change`, { action, ids })).changed;
const tally = (replies, refusal) => replies.filter((reply) => reply.refusal === refusal).length;

test("an ID is kept as it was typed, and is one study's in any case", async ({ program }) => {
  const [north, south, stem] = [await partner(program, "north"), await partner(program, "south"), newCode()];
  const ids = ["007", "07", "7", "1e3", `${stem} Ärzte/50%_#`, "x".repeat(64)];
  expect(await north.ok(NORTH_IDS, { ids })).toEqual({ added: 6, known: 0 });
  expect(await north.ok(NORTH_IDS, { ids: [ids[4].toUpperCase(), stem] })).toEqual({ added: 1, known: 1 });
  expect((await north.all(NORTH_IDS, 3)).map(({ id }) => id)).toEqual(expect.arrayContaining(ids));
  expect(await north.ok(`${NORTH_IDS}?q=${encodeURIComponent("%_")}`)).toMatchObject({
    total: 1,
    items: [{ id: ids[4], state: "free", speaker_id: null, assigned_at: null }],
  });

  const fresh = newCode();
  const taken = await south.post("/studies/south/external-ids", { ids: [fresh, stem.toLowerCase(), ids[4]] });
  expect(taken.refusal).toBe("409 taken");
  expect(taken.json.error.term).toBe(stem.toLowerCase());
  expect(String(taken.bytes), "only the first, and not whose").not.toMatch(/north|rzte/i);
  expect(await listed(program, "south", fresh)).toBeUndefined();
  const [refused] = await program.owner.all("/audit?action=change.external_ids");
  expect(refused).toMatchObject({ target: "south", studies: ["south"], detail: { action: "refuse" } });
  expect(searchEverything(program, [fresh, stem])).toEqual({ [stem]: ["d1 external_ids"] });

  const rivals = ["north", "south", "cards"].map((id) => `/studies/${id}/external-ids`);
  const replies = await Promise.all(rivals.map((path) => program.owner.post(path, { ids: [fresh] })));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409]);

  const person = await Person.enrolled(program, { external_id: ` ${ids[4].toLowerCase()} ` });
  expect(await person.all("/me/studies")).toMatchObject([{ id: "north", external_ids: [ids[4]] }]);
  expect(await north.all(`/participants?q=${stem.toUpperCase()}`)).toMatchObject([{ speaker_id: person.speaker }]);
});

test("IDs come by the thousand, generated or listed, within their limits", async ({ program }) => {
  const [{ owner }, path] = [program, "/studies/panel/external-ids"];
  const { ids } = await owner.ok(`${path}/generate`, { count: 1000, prefix: "PN-" });
  expect(new Set(ids).size).toBe(1000);
  expect(ids.filter((id) => !/^PN-[0-9A-Z]{8}$/.test(id))).toEqual([]);
  const many = Array.from({ length: 5001 }, (_, at) => `P${String(at).padStart(6, "0")}`);
  expect(await owner.ok(path, { ids: many.slice(1) })).toEqual({ added: 5000, known: 0 });
  for (const [route, body] of [
    ["", { ids: many }],
    ...["", " ", "x".repeat(65), "two\nlines", "nul\0", 7].map((id) => ["", { ids: [id] }]),
    ...[0, 1001].map((count) => ["/generate", { count }]),
    ["/generate", { count: 1, prefix: "x".repeat(21) }],
    ["/generate", { count: 1, prefix: "a\tb" }],
    ["/change", { ids: many, action: "delete" }],
    ["/change", { ids, action: "burn" }],
  ]) {
    expect((await owner.post(path + route, body)).refusal, JSON.stringify(body).slice(0, 80)).toBe("400 bad_request");
  }
  expect((await owner.ok(`${path}?limit=1`)).total).toBe(6000);
  expect(await owner.ok(`${path}/change`, { ids: many.slice(1), action: "delete" })).toEqual({ changed: 5000 });
  expect((await owner.all(path, 400)).map(({ id }) => id).sort()).toEqual(ids.sort());
  expect(await owner.ok(`${path}/change`, { ids, action: "delete" })).toEqual({ changed: 1000 });
  expect((await staff(program, "reviewer").get(path)).refusal).toBe("403 forbidden");
  expect((await owner.post("/studies/unknown/external-ids", { ids: [newCode()] })).refusal).toBe("404 not_found");
});

test("of many who claim one ID at once, one gets it, and the others are left as they were", async ({ program }) => {
  const count = () =>
    ["participants", "memberships", "assignments"].map((table) => program.sql(`SELECT 1 FROM ${table}`));
  for (const enrolled of [false, true]) {
    const external_id = await freeId(program);
    const rivals = await Promise.all(Array.from({ length: 8 }, () => newcomer(program)));
    if (enrolled) for (const rival of rivals) await enroll(rival);
    const before = count();
    const replies = await Promise.all(
      rivals.map((one) => (enrolled ? one.post("/me/studies", { external_id }) : enroll(one, { external_id }))),
    );
    expect(tally(replies, "409 external_id_refused")).toBe(7);
    const winner = rivals[replies.findIndex(({ status }) => status === 200)];
    const { speaker_id } = await winner.ok("/me");
    expect(await listed(program, "north", external_id)).toMatchObject({ state: "assigned", speaker_id, member: true });
    expect(count().map((rows, at) => rows.length - before[at].length)).toEqual(enrolled ? [0, 1, 2] : [1, 1, 3]);
    for (const loser of rivals.filter((one) => one !== winner)) {
      expect(await loser.ok("/me")).toMatchObject({ studies: [], tasks: enrolled ? 3 : 0 });
    }
    expect((await enroll(winner, { external_id })).json, "a lost reply does no harm").toEqual({ speaker_id });
  }

  const person = await Person.enrolled(program);
  const { ids } = await program.owner.ok("/studies/north/external-ids/generate", { count: 6 });
  const replies = await Promise.all(ids.map((external_id) => person.post("/me/studies", { external_id })));
  expect(tally(replies, "409 taken"), "nor does one person use up several").toBe(5);
  expect((await person.all("/me/studies"))[0].external_ids).toHaveLength(1);
});

test("a study can require an ID, or hand one out", async ({ program }) => {
  const [{ owner }, person, enrolled] = [program, await newcomer(program), await Person.enrolled(program)];
  const [external_id, others] = [await freeId(program, "cards"), await freeId(program)];
  expect(await person.ok("/studies/check", { study: "cards" })).toMatchObject({ needs_external_id: true });
  expect(await person.ok("/studies/check", { external_id })).toMatchObject({ id: "cards", needs_external_id: false });
  expect((await enroll(person, { study: "cards" })).refusal).toBe("400 external_id_needed");
  expect((await enroll(person, { study: "cards", external_id: others })).refusal).toBe("409 external_id_refused");
  expect((await enrolled.post("/me/studies", { study: "cards" })).refusal).toBe("400 external_id_needed");
  const own = `/participants/${enrolled.speaker}/studies`;
  expect((await owner.post(own, { study: "cards" })).refusal).toBe("400 external_id_needed");
  const addTo = (rows) =>
    owner.post("/participants?study=cards", { rows: rows.map((row) => ({ language: "en", ...row })) });
  expect((await addTo([{}])).json.rows).toMatchObject([{ link: null, problems: [{ field: "external_id" }] }]);
  expect((await addTo([{ external_id }, { external_id: others }])).refusal, "and nobody is added").toBe("409 taken");
  expect(
    (await owner.ok("/participants", { rows: [{ external_id, language: "en" }] })).rows,
    "it is for a study",
  ).toMatchObject([{ link: null, problems: [{ field: "external_id" }] }]);

  await byMail(program, person, newAddress(), { sign_up: { external_id } });
  const { invitation } = await person.ok("/me");
  expect([invitation.external_id, (await listed(program, "cards", external_id)).state]).toEqual([external_id, "free"]);
  await person.ok("/me/enrollment", invitation);
  expect(await person.studies()).toEqual(["cards"]);

  await enrolled.ok("/me/studies", { study: "given" });
  const [{ external_ids }] = await enrolled.all("/me/studies");
  expect(external_ids).toEqual([expect.stringMatching(/^[0-9A-Z]{8}$/)]);
  await enrolled.leave("given");
  await enrolled.ok("/me/studies", { study: "given" });
  expect(await enrolled.all("/me/studies"), "and only once").toMatchObject([{ external_ids }]);
  const card = await freeId(program, "given");
  const holder = await Person.enrolled(program, { external_id: card });
  expect(await holder.all("/me/studies")).toMatchObject([{ external_ids: [card] }]);
  const { speaker } = await add(owner, {}, "?study=given");
  expect((await owner.ok(`/participants/${speaker}`)).external_ids).toMatchObject([{ study: "given" }]);
});

test("staff assign, unassign, archive, restore and delete IDs, and one outlives its participant", async ({
  program,
}) => {
  const [north, id, spare] = [await partner(program, "north"), newCode(), await freeId(program)];
  const [person, other] = [await Person.ready(program), await newcomer(program)];
  const give = (external_id) => north.post(`/participants/${person.speaker}/studies`, { study: "north", external_id });
  const held = async () => (await north.ok(`/participants/${person.speaker}`)).external_ids.map(({ id }) => id);
  await program.owner.ok(`/participants/${person.speaker}/studies`, { study: "north" });
  expect((await give(id)).json).toEqual({ member: true });
  expect([(await give(spare)).refusal, await held()]).toEqual(["409 taken", [id]]);
  expect(await north.all(`${NORTH_IDS}?state=assigned&q=${person.speaker.toLowerCase()}`)).toMatchObject([{ id }]);

  const souths = await freeId(program, "south");
  expect(await change(north, "delete", id, souths, newCode()), "assigned, another's and unknown").toBe(0);
  expect(await change(north, "archive", id.toUpperCase(), spare, souths)).toBe(2);
  expect([await held(), (await listed(program, "south", souths)).state]).toEqual([[id], "free"]);
  expect(await north.all(`${NORTH_IDS}?state=archived&q=${spare}`)).toMatchObject([{ id: spare, state: "archived" }]);
  expect(await change(north, "restore", id)).toBe(1);

  const refusals = await Promise.all([id, spare, newCode()].map((external_id) => enroll(other, { external_id })));
  expect(refusals[0].refusal).toBe("409 external_id_refused");
  expect(new Set(refusals.map(({ bytes }) => String(bytes))).size, "taken, archived and unknown look alike").toBe(1);

  expect(await change(north, "unassign", id, spare)).toBe(1);
  expect([await held(), await person.studies()]).toEqual([[], ["north"]]);
  expect(await change(north, "delete", id, spare)).toBe(2);
  await freeId(program, "south", spare);

  await give(id);
  await person.leave("north");
  expect(await listed(program, "north", id)).toMatchObject({ speaker_id: person.speaker, member: false });
  expect((await enroll(other, { external_id: id })).refusal).toBe("409 external_id_refused");
  await erase(program, person, "/me");
  expect(await listed(program, "north", id)).toMatchObject({ id, speaker_id: null, assigned_at: null, member: false });
  expect(searchEverything(program, [id])).toEqual({ [id]: ["d1 external_ids"] });
});

test("any of someone's IDs signs them in with proof of their email, and never alone", async ({ program }) => {
  const ids = [await freeId(program), await freeId(program, "south")];
  const person = await Person.ready(program, { external_id: ids[0] });
  await person.join({ external_id: ids[1] });
  const email = await proveAddress(program, person);
  const ask = async (client, external_id) =>
    expect((await client.post("/auth/external-id", { external_id, language: "en" })).status).toBe(204);
  const confirm = (client, proof) => client.post("/auth/email/confirm", proof);

  const [laptop, phone] = [visitor(program), visitor(program)];
  const { code } = await mailAfter(program, email, () => ask(laptop, ids[0].toUpperCase()));
  expect((await laptop.get("/me")).status).toBe(401);
  expect((await confirm(laptop, { external_id: ids[0] })).status).toBe(400);
  const wrong = String((Number(code) + 1) % 1e8).padStart(8, "0");
  const refusals = [
    await confirm(laptop, { external_id: ids[0], code: wrong }),
    await confirm(laptop, { external_id: newCode(), code }),
  ];
  expect([refusals[0].refusal, refusals[0].json]).toEqual(["401 invalid_code", refusals[1].json]);
  expect((await confirm(laptop, { external_id: ids[0], code })).json).toMatchObject({ created: false });
  expect((await confirm(phone, { external_id: ids[0], code })).status, "once").toBe(401);
  const { token } = await mailAfter(program, email, () => ask(phone, ids[1]));
  await confirm(phone, { token });
  for (const device of [laptop, phone]) expect((await device.ok("/me")).speaker_id).toBe(person.speaker);

  await test.step("an address that staff typed, and an ID that is free, archived or unknown, get no mail", async () => {
    const [typed, unproven] = [newAddress(), await freeId(program)];
    const { speaker } = await Person.enrolled(program, { external_id: unproven });
    await program.owner.patch(`/participants/${speaker}`, { email: typed });
    await change(program.owner, "archive", ids[0]);
    const before = mailsTo(program, email).length;
    for (const id of [unproven, ids[0], await freeId(program), newCode()]) await ask(visitor(program), id);
    await mailAfter(program, email, () => ask(visitor(program), ids[1]));
    expect([mailsTo(program, email).length - before, mailsTo(program, typed)]).toEqual([1, []]);
  });

  await test.step("a mail that is on its way ends with the ID", async () => {
    const { token } = await mailAfter(program, email, () => ask(visitor(program), ids[1]));
    await program.owner.ok("/studies/south/external-ids/change", { action: "unassign", ids: [ids[1]] });
    expect((await confirm(visitor(program), { token })).refusal).toBe("401 invalid_code");
  });

  await test.step("the limit on mail is the same for an ID that nobody has", async () => {
    await change(program.owner, "restore", ids[0]);
    for (const external_id of [ids[0], newCode()]) {
      const asks = Array.from({ length: 7 }, () => phone.post("/auth/external-id", { external_id, language: "en" }));
      const replies = await Promise.all(asks);
      // The first ID has a request waiting from while it was archived.
      expect(tally(replies, "429 too_many_mails")).toBe(external_id === ids[0] ? 3 : 2);
    }
  });
});

test("guessing is limited by network, on every route that takes an ID, and right ones do not count", async ({
  program,
}) => {
  const [guesser, external_id] = [await newcomer(program), await freeId(program)];
  const member = await Person.enrolled(program);
  member.headers["cf-connecting-ip"] = guesser.headers["cf-connecting-ip"];
  const north = await partner(program, "north");
  north.headers["cf-connecting-ip"] = guesser.headers["cf-connecting-ip"];
  const routes = [
    (external_id) => guesser.post("/studies/check", { external_id }),
    (external_id) => enroll(guesser, { external_id }),
    (external_id) => member.post("/me/studies", { external_id }),
  ];
  for (let count = 0; count < 5; count++) expect((await routes[0](external_id)).status).toBe(200);
  const guesses = await Promise.all(Array.from({ length: 66 }, (_, at) => routes[at % 3](newCode())));
  expect([tally(guesses, "409 external_id_refused"), tally(guesses, "429 rate_limited")]).toEqual([60, 6]);
  for (const route of routes) {
    const refused = await route(external_id);
    expect([refused.refusal, Number(refused.headers.get("retry-after")) > 0]).toEqual(["429 rate_limited", true]);
  }
  expect((await north.post(NORTH_IDS, { ids: [newCode()] })).refusal, "so is a partner's").toBe("429 rate_limited");
  expect((await enroll(guesser, { study: "south" })).status).toBe(200);
  expect((await enroll(await newcomer(program), { external_id })).status).toBe(200);
});
