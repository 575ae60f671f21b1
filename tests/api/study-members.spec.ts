// Joining and leaving a study, and what that does to tasks and recordings.
import { Person, visitor } from "../support/client.ts";
import { newAddress } from "../support/mail.ts";
import {
  add,
  dueOf,
  expect,
  freeId,
  heard,
  inNorth,
  MAIN,
  NORTH,
  newCode,
  newcomer,
  partner,
  SOUTH,
  test,
  toRecord,
  usable,
} from "../support/members.ts";
import { byMail } from "../support/sign-in.ts";

const stampsOf = async (staff, { speaker }) =>
  Object.fromEntries((await staff.all(`/recordings?speaker_id=${speaker}`)).map((one) => [one.text, one.studies]));

test("a link joins an open study only, and tells nothing of any other", async ({ program }) => {
  const [stranger, enrolled] = [await newcomer(program), await Person.ready(program)];
  expect(await visitor(program).ok("/studies/check", { study: "south" })).toMatchObject({
    id: "south",
    name: "South Clinic",
    needs_external_id: false,
  });
  const refusals = [];
  for (const study of ["north", "ended", "unknown"]) {
    refusals.push(await stranger.post("/studies/check", { study }));
    refusals.push(await stranger.post("/me/enrollment", { language: "en", study }));
    refusals.push(await enrolled.post("/me/studies", { study }));
  }
  expect(refusals[0].refusal).toBe("403 study_closed");
  expect(new Set(refusals.map(({ bytes }) => String(bytes))).size).toBe(1);
  expect((await enrolled.post("/me/studies", {})).status).toBe(400);
  expect((await stranger.post("/me/studies", { study: "south" })).refusal).toBe("409 not_enrolled");
  expect([(await stranger.ok("/me")).speaker_id, await enrolled.all("/me/studies")]).toEqual([null, []]);

  const { url, needs_external_id } = await program.owner.ok("/invitations/preview?language=en&tags=a&study=south");
  expect([url, needs_external_id]).toEqual([`${program.url}/en/?study=south&tag=a`, false]);
  expect((await program.owner.ok("/invitations/preview?language=en&study=north")).needs_external_id).toBe(true);

  // The link's study waits on the server while they are at their mail.
  const person = visitor(program);
  await byMail(program, person, newAddress(), { sign_up: { study: "south", tags: ["a"] } });
  const { invitation } = await person.ok("/me");
  expect(invitation).toEqual({ language: "en", tags: ["a"], study: "south" });
  const { speaker_id } = await person.ok("/me/enrollment", invitation);
  expect(await person.ok("/me")).toMatchObject({ studies: ["south"], invited_to: [], tasks: 6 });
  expect(await person.due()).toMatchObject([
    { id: "main", studies: [] },
    { id: "south-terms", studies: ["south"] },
  ]);
  expect(await person.all("/me/studies")).toMatchObject([
    { id: "south", state: "member", external_ids: [], joined_at: expect.any(String) },
  ]);
  expect((await program.owner.ok(`/participants/${speaker_id}`)).study_tags).toEqual([{ study: "south", tag: "a" }]);
});

test("every way of joining runs the study's rules once, and its tasks add to the main ones", async ({ program }) => {
  const { owner } = program;
  const enrollAgain = async (person) => person.ok("/me/enrollment", { language: "en", study: "south" });
  const ways = {
    link: (person) => person.ok("/me/studies", { study: "south" }),
    "link, through sign-up": enrollAgain,
    "external ID": async (person) => person.ok("/me/studies", { external_id: await freeId(program, "south") }),
    staff: async ({ speaker }) =>
      expect(await owner.ok(`/participants/${speaker}/studies`, { study: "south" })).toEqual({ member: true }),
  };
  for (const [way, join] of Object.entries(ways)) {
    const person = await Person.ready(program);
    await person.say("basic 1");
    await Promise.all([join(person), enrollAgain(person)]);
    await enrollAgain(person);
    expect([await person.studies(), await dueOf(person)], way).toEqual([["south"], ["south-terms"]]);
    expect(await toRecord(person), way).toEqual([...MAIN.slice(1), ...SOUTH]);
    expect(await person.ok("/me"), way).toMatchObject({ speaker_id: person.speaker, tasks: 6, remaining_tasks: 5 });
  }

  const { speaker, code, reply } = await add(owner, {}, "?study=north");
  expect(reply).toMatchObject({ tasks: 6, consents: 2 });
  const added = await newcomer(program);
  expect(await added.ok("/studies/check", { claim: code })).toMatchObject({
    name: "North Clinic",
    html: expect.stringContaining("<strong>Mondays</strong>"),
  });
  await added.post("/me/claim", { code });
  expect(await added.ok("/me/enrollment", { language: "en" })).toEqual({ speaker_id: speaker });
  expect([await added.studies(), await toRecord(added)]).toEqual([["north"], [...MAIN, ...NORTH]]);
  for (const claim of [code, (await add(owner)).code]) {
    expect((await visitor(program).post("/studies/check", { claim })).refusal).toBe("404 not_found");
  }

  const own = `/participants/${speaker}/studies`;
  expect((await owner.post(own, { study: "unknown" })).status).toBe(404);
  expect((await owner.post(own, { study: "ended" })).refusal).toBe("409 archived");
  await owner.ok(own, { study: "south" });
  expect((await owner.delete(`${own}/north`)).status).toBe(204);
  expect([await added.studies(), await toRecord(added)]).toEqual([["south"], [...MAIN, ...SOUTH]]);
  expect(await owner.all(`/audit?speaker_id=${speaker}&action=change.participant`)).toMatchObject([
    { old: { studies: expect.arrayContaining(["north"]) }, new: { studies: expect.not.arrayContaining(["north"]) } },
    { old: { studies: expect.not.arrayContaining(["south"]) }, new: { studies: expect.arrayContaining(["south"]) } },
  ]);
});

test("an audience takes any of its tags and any of its studies, and none of those it leaves out", async ({
  program,
}) => {
  const named = ["both-hold", "either-tag", "not-south"];
  for (const [tags, study, expected] of [
    [["red"], undefined, ["either-tag"]],
    [["blue", "green"], undefined, ["either-tag", "not-south"]],
    [["red", "grey"], undefined, []],
    [["green"], "south", []],
    [["green"], "given", ["not-south"]],
    [["gold"], undefined, []],
    [[], "given", []],
    [["gold"], "given", ["both-hold"]],
    [["gold", "red"], "south", ["both-hold", "either-tag"]],
  ]) {
    const person = await Person.enrolled(program, { tags, study });
    const among = (ids) => named.filter((id) => ids.includes(id));
    const found = [among(await dueOf(person)), among(person.tasks.map(({ taskset }) => taskset))];
    expect(found, `${tags} in ${study}`).toEqual([expected, expected]);
  }

  const person = await Person.enrolled(program, { study: "south", tags: ["red"] });
  const tasks = await program.owner.all(`/participants/${person.speaker}/tasks`);
  expect(Object.fromEntries(tasks.map(({ taskset, study }) => [taskset, study]))).toEqual({
    basic: null,
    shared: "south",
    "south-words": "south",
    // A main rule gave it, but only because of the study's tag.
    "either-tag": "south",
  });
  const tasksets = await program.owner.all("/tasksets");
  expect(Object.fromEntries(tasksets.map(({ id, studies }) => [id, studies.toSorted()]))).toMatchObject({
    basic: [],
    "not-south": [],
    shared: ["north", "south"],
    "both-hold": ["given", "south"],
  });

  const other = await inNorth(program);
  await program.owner.patch(`/participants/${other.speaker}?study=north`, { add_tags: ["gold"] });
  await other.ok("/me/studies", { study: "given" });
  expect([await dueOf(other), await toRecord(other)], "one study's tag is not another's").toEqual([
    [],
    [...MAIN, ...NORTH],
  ]);
});

test("a recording is stamped with its sitting's studies, and each sees what was made for it while a member", async ({
  program,
}) => {
  const [{ owner }, north, south] = [program, await partner(program, "north"), await partner(program, "south")];
  const person = await Person.ready(program);
  await person.say("basic 1");
  await person.ok("/me/studies", { external_id: await freeId(program) });
  person.tasks = await person.all("/me/tasks");
  expect((await person.upload({ task: person.task("north-words 1") })).refusal).toBe("409 consent_due");
  expect((await person.upload({ task: person.task("basic 2") })).json.sitting_outdated).toBe(true);
  expect((await person.trySitting()).refusal).toBe("409 consent_due");
  await person.catchUp();
  await person.say("north-words 1");
  await person.join({ study: "south" });
  expect(person.tasks.filter(({ text }) => text === "shared 1")).toHaveLength(1);
  for (const text of ["basic 3", "shared 1", "south-words 1"]) await person.say(text);

  const both = ["north", "south"];
  expect(await stampsOf(owner, person)).toEqual({
    ...{ "basic 1": [], "basic 2": [], "north-words 1": ["north"] },
    ...{ "basic 3": both, "shared 1": both, "south-words 1": both },
  });
  expect(await stampsOf(north, person)).toEqual({
    "basic 3": ["north"],
    "north-words 1": ["north"],
    "shared 1": ["north"],
  });
  expect(await heard(south, person)).toEqual(["basic 3", "shared 1", "south-words 1"]);
  expect(await person.ok("/me")).toMatchObject({ recordings: 6, tasks: 8, tasks_done: 6 });
  expect(await north.ok(`/participants/${person.speaker}`)).toMatchObject({ recordings: 3, tasks: 4, tasks_done: 3 });
  expect(await toRecord(person)).toEqual(["north-words 2", "south-words 2"]);
});

test("a take made for one study does not count for another, or for the program", async ({ program }) => {
  const [{ owner }, north, south] = [program, await partner(program, "north"), await partner(program, "south")];
  const person = await inNorth(program);
  const spare = { assign: { taskset: "spare", pick: "all" } };
  await north.job([person], spare);
  await person.catchUp();
  for (const text of ["shared 1", "spare 1"]) await person.say(text);
  await person.join({ study: "south" });
  expect([await heard(south, person), await person.texts()]).toEqual([[], expect.arrayContaining(["shared 1"])]);
  await owner.job([person], spare);
  await person.catchUp();
  expect((await toRecord(person)).filter((text) => text.startsWith("spare"))).toEqual(["spare 1", "spare 2"]);
  await person.say("spare 2");
  expect([await heard(north, person), await heard(south, person)]).toEqual([
    ["shared 1", "spare 1", "spare 2"],
    ["spare 2"],
  ]);
});

test("leaving takes the study's unfinished tasks and all that is new, and loses no take on its way", async ({
  program,
}) => {
  const [{ owner }, north] = [program, await partner(program, "north")];
  const id = await freeId(program);
  const person = await Person.ready(program, { external_id: id });
  await person.join({ study: "south" });
  const [kept] = [await person.say("north-words 1"), await person.say("basic 1")];
  const [unfinished, main] = [person.task("north-words 2"), person.task("basic 2")];
  const before = (await north.all("/studies"))[0];

  const me = await person.leave("north");
  expect(me).toMatchObject({ studies: ["south"], consents_due: [], recordings: 2, remaining_tasks: 5 });
  expect(me.consents_agreed.map((one) => one.id)).toContain("north-terms");
  expect(await toRecord(person), "the shared task is still south's").toEqual([...MAIN.slice(1), ...SOUTH]);
  expect((await north.get(`/participants/${person.speaker}`)).refusal).toBe("404 not_found");
  expect(await north.all(`/participants?q=${id}`)).toEqual([]);
  expect((await north.all("/studies"))[0]).toMatchObject({
    members: before.members - 1,
    former_members: before.former_members + 1,
    recordings: before.recordings,
  });

  const late = await person.upload({ task: unfinished });
  expect(late).toMatchObject({ status: 201, json: { sitting_outdated: true } });
  expect((await north.get(`/recordings/${late.json.id}`)).refusal).toBe("404 not_found");
  await person.record(0, { task: main });
  await person.say("basic 3", { offset_ms: 0 });
  expect(await stampsOf(owner, person)).toMatchObject({
    "north-words 2": ["south"],
    "basic 2": ["south"],
    // It was spoken before they left.
    "basic 3": ["north", "south"],
  });
  expect(await usable(north, person)).toEqual(["basic 1", "basic 3", "north-words 1"]);
  expect(await heard(north, person)).toEqual(["basic 1", "basic 3", "north-words 1"]);
  expect((await north.get(`/recordings/${kept}/audio`)).status).toBe(200);

  const first = person.sitting;
  await person.leave("south");
  await person.sit();
  expect((await person.upload({ task: person.task("south-words 1") })).refusal).toBe("403 task_not_assigned");
  expect(await person.all("/me/studies")).toEqual([]);

  await test.step("they come back with their ID, and what they recorded meanwhile stays unseen", async () => {
    expect((await person.post("/me/studies", { study: "north" })).refusal).toBe("403 study_closed");
    await person.join({ external_id: id });
    expect(await person.texts()).toContain("shared 1");
    expect(await person.texts()).not.toContain("north-words 1");
    const since = await person.say("shared 1");
    expect(await heard(north, person)).toEqual(["basic 1", "basic 3", "north-words 1", "shared 1"]);
    expect((await owner.ok(`/recordings/${since}`)).studies).toEqual(["north"]);

    const { recorded_at: away } = await owner.ok(`/recordings/${late.json.id}`);
    const offset_ms = Date.parse(away) - program.sql("SELECT * FROM sittings WHERE id = ?", first)[0].opened_at;
    const queued = await person.record(0, { task: main, sitting: first, offset_ms });
    expect((await north.get(`/recordings/${queued}`)).status, "spoken while they were away").toBe(404);
    const early = await person.record(0, { task: unfinished, sitting: first, offset_ms: 0 });
    expect((await north.get(`/recordings/${early}`)).status, "spoken before they left").toBe(200);
  });
});

test("a merge keeps both people's studies and IDs, and shows no study more than it had", async ({ program }) => {
  const [{ owner }, north, south] = [program, await partner(program, "north"), await partner(program, "south")];
  const ids = [await freeId(program), await freeId(program, "south")];
  const [twin, kept] = await Promise.all(ids.map((external_id) => Person.ready(program, { external_id })));
  for (const text of ["basic 1", "north-words 1"]) await twin.say(text);
  await kept.say("basic 2");
  await owner.ok(`/participants/${twin.speaker}/merge`, { into: kept.speaker });

  expect(await owner.ok(`/participants/${kept.speaker}`)).toMatchObject({
    studies: ["north", "south"],
    external_ids: expect.arrayContaining([
      { study: "north", id: ids[0] },
      { study: "south", id: ids[1] },
    ]),
  });
  expect(await toRecord(kept)).toEqual(["basic 3", "north-words 2", ...SOUTH]);
  expect([await heard(north, kept), await heard(south, kept)]).toEqual([["basic 1", "north-words 1"], ["basic 2"]]);
  expect(await north.ok(`/participants/${twin.speaker}`)).toMatchObject({ former_ids: [twin.speaker] });
  expect(await south.ok(`/participants/${kept.speaker}`)).toMatchObject({ former_ids: [] });
  expect((await south.get(`/participants/${twin.speaker}`)).refusal).toBe("404 not_found");

  // The study knew them under two codes, and its own records have both.
  const third = await add(north, { external_id: newCode() });
  await owner.ok(`/participants/${third.speaker}/merge`, { into: kept.speaker });
  expect((await north.ok(`/participants/${kept.speaker}`)).external_ids).toHaveLength(2);
  expect((await kept.ok("/me")).remaining_tasks).toBe(5);

  const [former, stranger] = [await inNorth(program), await Person.ready(program)];
  await former.say("basic 1");
  await former.leave("north");
  await former.join({ study: "south" });
  await (await partner(program, "north", "south")).ok(`/participants/${former.speaker}/studies`, { study: "north" });
  await stranger.say("basic 2");
  await owner.ok(`/participants/${former.speaker}/merge`, { into: stranger.speaker });
  expect(await stranger.ok("/me")).toMatchObject({ studies: ["south"], invited_to: ["north"] });
  expect(await usable(north, stranger), "what it had from before they left").toEqual(["basic 1"]);
});
