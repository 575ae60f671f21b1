// What staff who are limited to studies do there. `study-leaks.spec.ts` has what they must not learn.
import { Client, member, Person, visitor } from "../support/client.ts";
import { newAddress } from "../support/mail.ts";
import {
  add,
  dueOf,
  expect,
  freeId,
  heard,
  listed,
  MAIN,
  NORTH,
  newCode,
  newcomer,
  partner,
  proveAddress,
  test,
  toRecord,
} from "../support/members.ts";
import { newMarker } from "../support/own-data.ts";
import { byMail } from "../support/sign-in.ts";

const SPARE = { assign: { taskset: "spare", pick: "all" } };
const speakersOf = async (staff, q) =>
  (await staff.all(`/participants?q=${encodeURIComponent(q)}`)).map(({ speaker_id }) => speaker_id).sort();
const inBoth = async (program, tags = []) => {
  const person = await Person.ready(program, { tags });
  await person.join({ study: "south" });
  return person.join({ external_id: await freeId(program) });
};

test("a partner adds someone new, and can correct their details until they sign up", async ({ program }) => {
  const [north, external_id] = [await partner(program, "north"), newCode()];
  const { speaker, code } = await add(north, { email: newAddress(), external_id, tags: ["ward-3"] });
  const own = `/participants/${speaker}`;
  expect(await north.ok(own)).toMatchObject({
    ...{ status: "invited", can_edit: true, studies: ["north"], tasks: 6 },
    external_ids: [{ study: "north", id: external_id }],
    study_tags: [{ study: "north", tag: "ward-3" }],
  });
  const twice = newCode();
  const rows = [
    { speaker_id: "Chosen1" },
    { external_id },
    { external_id: twice },
    { external_id: twice.toUpperCase() },
  ].map((row) => ({ language: "en", ...row }));
  const judged = (await north.ok("/participants", { rows, preview: true })).rows;
  expect(judged.map(({ problems }) => problems[0]?.field)).toEqual([
    "speaker_id",
    "external_id",
    undefined,
    "external_id",
  ]);
  expect(await listed(program, "north", twice)).toBeUndefined();

  expect((await north.patch(own, { email: newAddress() })).status).toBe(200);
  const [link] = (await north.ok("/claim-links", { speakers: [speaker] })).links;
  const person = await newcomer(program);
  expect((await person.post("/me/claim", { code })).status).toBe(404);
  await person.post("/me/claim", { code: link.url.split("#claim=")[1] });
  expect(await person.ok("/me/enrollment", { language: "en" })).toEqual({ speaker_id: speaker });
  expect(await person.all("/me/studies")).toMatchObject([{ id: "north", external_ids: [external_id] }]);
  expect((await north.ok(own)).can_edit).toBe(false);
  for (const change of [{ email: newAddress() }, { suspended: true }]) {
    expect((await north.patch(own, change)).refusal).toBe("403 forbidden");
  }

  // A link would let the partner sign in as someone whom others know too.
  const theirs = await add(program.owner);
  await program.owner.ok(`/participants/${theirs.speaker}/studies`, { study: "north" });
  expect(await north.ok("/claim-links", { speakers: [theirs.speaker] })).toEqual({ links: [] });
  expect((await north.patch(`/participants/${theirs.speaker}`, { email: newAddress() })).status).toBe(403);

  expect((await north.delete(`${own}/studies/north`)).status).toBe(204);
  expect([await person.studies(), await toRecord(person), (await north.get(own)).status]).toEqual([[], MAIN, 404]);
});

test("someone who is already in the program looks new to a partner, and decides for themself", async ({ program }) => {
  const north = await partner(program, "north");
  async function invited() {
    const [person, external_id] = [await Person.ready(program), newCode()];
    await person.say("basic 1");
    const email = await proveAddress(program, person);
    return { person, external_id, ...(await add(north, { email, external_id, tags: ["ward-3"] })) };
  }
  const fileOf = ({ speaker }) => north.ok(`/participants/${speaker}`);
  const impersonal = ({ speaker_id, email, created_at, external_ids, ...rest }) => rest;

  const declined = await invited();
  const before = await fileOf(declined);
  const fresh = await add(north, { email: newAddress(), external_id: newCode(), tags: ["ward-3"] });
  expect(impersonal(before)).toEqual(impersonal(await fileOf(fresh)));
  expect(await declined.person.ok("/me")).toMatchObject({ studies: [], invited_to: ["north"], consents_due: [] });
  expect(await declined.person.all("/me/studies")).toMatchObject([{ name: "North Clinic", state: "invited" }]);
  expect((await north.get(`/participants/${declined.person.speaker}`)).refusal).toBe("404 not_found");
  expect(await declined.person.leave("north")).toMatchObject({ studies: [], invited_to: [] });
  expect((await declined.person.post("/me/studies", { study: "north" })).refusal).toBe("403 study_closed");
  expect(await fileOf(declined), "a no changes nothing for the partner").toEqual(before);

  for (const way of ["address", "link"]) {
    const { person, speaker, code, external_id } = await invited();
    await north.ok(`/participants/${speaker}/notes`, { text: "Prefers mornings" });
    const me = await person.ok("/me/studies", way === "link" ? { claim: code } : { study: "north" });
    expect(me, way).toMatchObject({ speaker_id: person.speaker, studies: ["north"], invited_to: [] });
    expect([await dueOf(person), await toRecord(person)]).toEqual([["north-terms"], [...MAIN.slice(1), ...NORTH]]);
    expect(await fileOf({ speaker })).toMatchObject({
      ...{ speaker_id: person.speaker, tags: ["ward-3"], recordings: 0, can_edit: false },
      external_ids: [{ id: external_id }],
    });
    expect(await north.all(`/participants/${person.speaker}/notes`)).toMatchObject([{ text: "Prefers mornings" }]);
    expect(await heard(north, person)).toEqual([]);
    expect((await (await newcomer(program)).post("/me/claim", { code })).status, "the link is spent").toBe(404);
  }

  await test.step("an address that staff only typed is no proof, so it takes the link", async () => {
    const [person, email] = [await Person.ready(program), newAddress()];
    await program.owner.patch(`/participants/${person.speaker}`, { email });
    const { code } = await add(north, { email });
    expect((await person.ok("/me")).invited_to).toEqual([]);
    expect((await person.post("/me/studies", { study: "north" })).refusal).toBe("403 study_closed");
    expect((await person.post("/me/studies", { claim: (await add(program.owner)).code })).status).toBe(404);
    expect((await person.ok("/me/studies", { claim: code })).studies).toEqual(["north"]);
  });
});

test("a partner with two studies can only invite a member of one to the other", async ({ program }) => {
  const both = await partner(program, "north", "south");
  const invite = ({ speaker }, more = {}) => both.post(`/participants/${speaker}/studies`, { study: "north", ...more });
  const [outsider, person] = [await Person.enrolled(program), await Person.ready(program, { study: "south" })];
  const [unseen, absent] = [await invite(outsider), await invite({ speaker: "Nobody1" })];
  expect([unseen.refusal, unseen.json]).toEqual(["404 not_found", absent.json]);
  expect((await invite(person, { study: "given" })).refusal).toBe("404 not_found");

  expect((await invite(person)).json).toEqual({ member: false });
  expect(await person.ok("/me")).toMatchObject({ studies: ["south"], invited_to: ["north"], tasks: 6 });
  expect(await person.leave("north")).toMatchObject({ studies: ["south"], invited_to: [] });
  expect((await invite(person, { external_id: newCode() })).refusal, "only a member is given one").toBe(
    "400 bad_request",
  );
  expect((await invite(person)).json).toEqual({ member: false });
  expect(await both.all(`/audit?speaker_id=${person.speaker}&action=change.invite_to_study`)).toHaveLength(2);
  expect((await both.get(`/participants/${person.speaker}?study=north`)).refusal).toBe("404 not_found");
  expect(await person.ok("/me/studies", { study: "north" })).toMatchObject({ invited_to: [], tasks: 8 });
  expect((await both.ok(`/participants/${person.speaker}?study=north`)).studies).toEqual(["north"]);
});

test("a stand-in's link leads to nobody's account, and a stand-in goes to one person", async ({ program }) => {
  const [north, south, email] = [await partner(program, "north"), await partner(program, "south"), newAddress()];
  const [first, second] = [await add(north, { email }), await add(south, { email })];
  const early = await program.owner.post(`/participants/${first.speaker}/studies`, { study: "south" });
  expect(early.refusal, "north has their link, which would show it south").toBe("409 not_enrolled");
  const person = visitor(program);
  await byMail(program, person, email);
  const { speaker_id } = await person.ok("/me/enrollment", { language: "en" });
  const { studies, invited_to } = await person.ok("/me");
  expect([studies, invited_to.sort()], "an address alone puts nobody in a study").toEqual([[], ["north", "south"]]);
  expect((await north.ok(`/participants/${first.speaker}`)).status).toBe("invited");
  await person.ok("/me/studies", { study: "north" });

  const [holder, returning] = [await newcomer(program), visitor(program)];
  await holder.post("/me/claim", { code: second.code });
  expect(await holder.ok("/me/enrollment", { language: "en" })).toEqual({ speaker_id: second.speaker });
  await byMail(program, returning, email);
  expect(await returning.ok("/me")).toMatchObject({ speaker_id, studies: ["north"], invited_to: [] });

  const removed = await add(north);
  await north.send("DELETE", `/participants/${removed.speaker}/studies/north`);
  expect((await holder.post("/claims/check", { code: removed.code })).status, "its link goes with them").toBe(404);

  const { code: claim } = await add(north, { external_id: newCode() });
  const rivals = await Promise.all([1, 2, 3].map(() => Person.enrolled(program)));
  const replies = await Promise.all(rivals.map((rival) => rival.post("/me/studies", { claim })));
  expect(replies.filter(({ status }) => status === 200)).toHaveLength(1);
  expect((await Promise.all(rivals.map((rival) => rival.studies()))).flat()).toEqual(["north"]);
});

test("a tag or a note belongs to the study for which it was made", async ({ program }) => {
  const [{ owner }, north, south] = [program, await partner(program, "north"), await partner(program, "south")];
  const [both, person] = [await partner(program, "north", "south"), await inBoth(program, ["everyone"])];
  const own = `/participants/${person.speaker}`;
  for (const reply of [
    both.patch(own, { add_tags: ["which"] }),
    both.post(`${own}/notes`, { text: "Which?" }),
    both.post("/participants", { rows: [{}] }),
    both.post("/jobs", { speakers: [person.speaker], action: SPARE }),
    both.post("/jobs", { speakers: [person.speaker], action: { tag: { add: ["which"] } } }),
  ]) {
    expect((await reply).refusal).toBe("400 choose_study");
  }
  expect((await north.get(`${own}?study=south`)).refusal).toBe("404 not_found");

  await north.patch(own, { add_tags: ["same", "ours"] });
  await both.patch(`${own}?study=south`, { add_tags: ["same", "theirs"] });
  expect((await north.patch(own, { remove_tags: ["everyone"] })).refusal).toBe("403 forbidden");
  expect((await north.patch(own, { remove_tags: ["same", "theirs"] })).status).toBe(200);
  const tags = await Promise.all([north, south, owner].map(async (staff) => (await staff.ok(own)).tags));
  expect(tags).toEqual([
    ["everyone", "ours"],
    ["everyone", "same", "theirs"],
    ["everyone", "ours", "same", "theirs"],
  ]);

  await owner.ok(`${own}/notes`, { text: "Program" });
  await owner.ok(`${own}/notes?study=north`, { text: "For north" });
  const { id } = await south.ok(`${own}/notes`, { text: "South" });
  expect(await north.all(`${own}/notes`)).toMatchObject([{ text: "For north", study: "north" }]);
  await north.delete(`/notes/${id}`);
  expect([(await both.all(`${own}/notes`)).length, (await owner.all(`${own}/notes`)).length]).toEqual([2, 3]);
});

test("a job is made for a study, reaches its members only, and takes back only what the study gave", async ({
  program,
}) => {
  const [{ owner }, north, south] = [program, await partner(program, "north"), await partner(program, "south")];
  const tag = newMarker("group");
  const [double, outsider] = [await inBoth(program, [tag]), await Person.ready(program, { tags: [tag] })];
  const southern = await (await Person.ready(program, { tags: [tag] })).join({ study: "south" });
  for (const [q, people] of [
    ["study:north,south", [double, southern]],
    ["study:north study:south", [double]],
    ["study:south -study:north", [southern]],
    ["-study:north,south", [outsider]],
  ]) {
    expect(await speakersOf(owner, `tag:absent,${tag} ${q}`), q).toEqual(people.map(({ speaker }) => speaker).sort());
  }

  const preview = (staff, q, action) => staff.ok("/jobs/preview", { q: `tag:${tag} ${q}`, action });
  expect(await preview(owner, "", SPARE)).toMatchObject({ total: 3, made_for: [] });
  expect(await preview(owner, "-study:north", SPARE)).toMatchObject({ total: 2, made_for: [] });
  expect(await preview(owner, "study:south", SPARE)).toMatchObject({ total: 2, made_for: ["south"] });
  expect(await preview(north, "", SPARE)).toMatchObject({ total: 1, made_for: ["north"] });
  const southWords = { assign: { taskset: "south-words", pick: "all" } };
  expect(await preview(owner, "", southWords)).toMatchObject({
    made_for: ["south"],
    effect: { unchanged: 2, outside_study: 1 },
  });
  expect((await north.post("/jobs", { q: "", action: southWords })).json.error.message).toContain("no taskset");

  const job = await north.job([double, southern, outsider], SPARE);
  expect(job).toMatchObject({ state: "done", total: 1, made_for: ["north"], effect: { tasks: 2 } });
  expect((await south.get(`/jobs/${job.id}`)).refusal).toBe("404 not_found");
  expect(await south.job([double], SPARE), "though north has given them").toMatchObject({ effect: { tasks: 2 } });
  expect(await double.ok("/me")).toMatchObject({ remaining_tasks: 10 });
  expect((await north.job([double], { unassign: {} })).effect.tasks).toBe(5);
  expect(await toRecord(double)).toEqual([...MAIN, "shared 1", "south-words 1", "south-words 2", "spare 1", "spare 2"]);
  await double.leave("south");
  expect(await toRecord(double)).toEqual(MAIN);

  await owner.job(`tag:${tag} study:south`, { tag: { add: ["called"] } });
  expect((await owner.ok(`/participants/${southern.speaker}`)).study_tags).toEqual([{ study: "south", tag: "called" }]);
});

test("a study's token has no hold on the program's admin who made it", async ({ program }) => {
  const admin = await member(program, "admin");
  const { id } = await admin.ok("/console/me");
  const { token } = await admin.ok("/tokens", { role: "admin", studies: ["north"] });
  const north = new Client(program.url, { authorization: `Bearer ${token}` });
  expect((await north.all("/staff")).map((one) => one.id)).not.toContain(id);
  expect((await north.send("PATCH", `/staff/${id}`, { role: "viewer" })).status).toBe(404);
  expect((await north.send("DELETE", `/staff/${id}`)).status).toBe(404);
  expect(await admin.ok("/console/me")).toMatchObject({ role: "admin", whole_program: true });
});
