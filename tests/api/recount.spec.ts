import { Person } from "../support/client.ts";
import { consent, keys, SMALLEST, study, taskset, tasksetOf } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";
import { partner } from "../support/members.ts";
import { erase } from "../support/own-data.ts";
import { seeded } from "../support/random.ts";
import { expectExactCounts, readTasks } from "../support/recount.ts";
import { wav } from "../support/wav.ts";

const SEED = Number(process.env.SEED ?? 1);
const [ROUNDS, STEPS, AT_ONCE] = [4, 16, 4];
const STUDIES = ["north", "south"];
const LINES = Array.from({ length: 8 }, (_, at) => `Line ${at}`);

test(`every count equals a recount after a random run of changes, several at once (seed ${SEED})`, async ({
  serve,
}) => {
  const random = seeded(SEED);
  const any = (list) => list[Math.floor(random() * list.length)];
  const some = (list, share = 0.5) => list.filter(() => random() < share);
  const program = await serve({
    ...SMALLEST,
    ...consent("extra", { optional: true }),
    ...taskset("basic", LINES, ['pick = "least-recorded"\ncount = 3']),
    ...taskset("more", 6, []),
    ...study("north", { open: true }),
    ...study("south", { open: true, external_id: "handed-out" }),
    ...tasksetOf(["north"], "northern", 3),
    ...taskset("joint", 5, [keys({ studies: STUDIES, pick: "random", count: 2 })]),
  });
  const { owner } = program;
  const partners = await Promise.all([["north"], ["south"], STUDIES].map((studies) => partner(program, ...studies)));
  const anyStaff = () => any([owner, owner, ...partners.slice(0, 2)]);
  const staffOf = (taskset) => (taskset === "northern" ? any([owner, partners[0]]) : anyStaff());
  const [people, revisions, acknowledged, tried] = [[], new Map(), new Set(), new Set()];
  const outdated = new Set();
  let [tasksets, offered] = [[], new Set()];

  const readGit = async () => ({ tasksets, offered } = await readTasks(program, revisions));
  const record = async (person, task) => {
    if (!task) return;
    const reply = await person.upload({ task: task.id, body: wav({ seconds: 0.05 + random() / 10 }) });
    // A study's task needs a sitting that was opened as a member.
    if (["409 consent_due", "403 task_not_assigned"].includes(reply.refusal)) {
      const { speaker_id } = await person.ok("/me");
      const heldForStudies = `SELECT 1 FROM assignments JOIN participants USING (speaker_id)
        WHERE study IS NOT NULL AND ifnull(merged_into, speaker_id) = ? AND taskset = ?`;
      expect(program.sql(heldForStudies, speaker_id, task.taskset), String(reply.bytes)).not.toEqual([]);
      return outdated.add(person);
    }
    // The list may be out of date by now, and the take must arrive all the same.
    expect(reply.status, String(reply.bytes)).toBe(201);
    acknowledged.add(reply.json.id);
    person.recorded.push(task);
  };
  const listed = async (person) => (person.tasks = [...person.tasks, ...(await person.all("/me/tasks"))]);
  const steps = {
    enroll: async () => {
      const person = await Person.ready(program, { study: any([undefined, ...STUDIES]) });
      people.push(Object.assign(person, { recorded: [] }));
    },
    add: () => anyStaff().ok("/participants", { rows: [{}] }),
    join: async (person) => {
      const study = any(STUDIES);
      if (random() < 0.7) await person.ok("/me/studies", { study });
      else await owner.ok(`/participants/${person.speaker}/studies`, { study });
      outdated.add(person);
    },
    leave: async (person) => {
      const [study, isByStaff] = [any(STUDIES), random() < 0.5];
      const path = `/${isByStaff ? `participants/${person.speaker}` : "me"}/studies/${study}`;
      const { status } = await (isByStaff ? owner : person).delete(path);
      // They may not be a member.
      expect([200, 204, 404]).toContain(status);
    },
    assign: () => {
      const { id, tasks } = any(tasksets);
      const chosen = { pick: "listed", tasks: [any(tasks).id, any(tasks).id] };
      const pick = any([{ pick: "all" }, { pick: "random", count: 2 }, { pick: "least-recorded", count: 2 }, chosen]);
      const whom = random() < 0.4 ? any(["", "study:north", "study:north,south"]) : some(people);
      return staffOf(id).job(whom, { assign: { taskset: id, ...pick } });
    },
    unassign: () => {
      const { id, tasks } = any(tasksets);
      return staffOf(id).job(some(people), { unassign: any([{}, { taskset: id }, { tasks: [any(tasks).id] }]) });
    },
    record: async (person) => record(person, any(await listed(person))),
    recordMore: (person) => Promise.all([1, 2, 3].map(() => record(person, any(person.tasks)))),
    redo: (person) => record(person, any(person.recorded)),
    review: async () => {
      // Mostly the latest, so that one recording is both asked for again and let off.
      for (const id of some([...acknowledged].slice(-4))) {
        const state = any(["redo", "redo", "rejected"]);
        const { status, refusal } = await owner.review(id, { state, reason: "noise" });
        if (status !== 200) expect(["409 cannot_redo", "409 review_changed", "503 busy"]).toContain(refusal);
        else if (state === "redo") tried.add("asked again");
      }
    },
    skip: (person) => person.post("/me/skips", { tasks: some(person.tasks).map(({ id }) => id) }),
    answer: (person) => person.answer("extra", "v1", random() < 0.5),
    merge: async (person) => {
      const [from, into] = await Promise.all(
        [person, any(people)].map(async (one) => (await one.ok("/me")).speaker_id),
      );
      const { status } = await owner.post(`/participants/${from}/merge`, { into });
      // They may be one person already, or be merged by another step at this moment.
      expect([200, 400, 404]).toContain(status);
      if (status === 200) tried.add("merged");
    },
  };
  /** One at a time, so that it is known what goes. Erasure among other changes has a test of its own. */
  const takeBack = async (round) => {
    const remove = async (path, goes) => {
      const gone = program.sql("SELECT * FROM recordings").filter(goes);
      expect(await erase(program, owner, path)).toBe(gone.length);
      for (const { id } of gone) acknowledged.delete(id);
    };
    const one = any(program.sql("SELECT * FROM recordings"));
    const isItsTake = ({ speaker_id, task }) => speaker_id === one.speaker_id && task === one.task;
    await remove(`/participants/${one.speaker_id}/recordings/${one.id}`, isItsTake);
    const ids = await Promise.all(people.map(async (person) => (await person.ok("/me")).speaker_id));
    const [speaker, isErased] = [any(ids), round % 2 === 1];
    await remove(`/participants/${speaker}${isErased ? "" : "/recordings"}`, (row) => row.speaker_id === speaker);
    if (isErased) people.splice(0, people.length, ...people.filter((_, at) => ids[at] !== speaker));
  };

  await readGit();
  for (let round = 0; round < ROUNDS; round++) {
    for (let count = 0; count < 3; count++) await steps.enroll();
    for (let step = 0; step < STEPS; step++) {
      const names = Array.from({ length: AT_ONCE }, () => any(Object.keys(steps)));
      // Each acts as another person, since one device does not list and record at once.
      const first = Math.floor(random() * people.length);
      await Promise.all(names.map((name, at) => steps[name](people[(first + at) % people.length])));
      for (const name of names) tried.add(name);
      for (const person of outdated) {
        await person.sit();
        Object.assign(person, { tasks: await person.all("/me/tasks"), recorded: [] });
      }
      outdated.clear();
    }
    await expectExactCounts(program, revisions, offered, partners);
    if ((await partners[2].ok("/stats")).recordings) tried.add("counted for a study");
    const archived = `name = "more"\nlanguage = "en"\narchived = ${round % 2 === 0}`;
    const lines = [`New ${round}`, ...some(LINES, 0.7), "Kept", "Kept too"];
    await program.edit({ "tasksets/basic/prompts.txt": lines.join("\n"), "tasksets/more/taskset.toml": archived });
    await readGit();
    await takeBack(round);
    await expectExactCounts(program, revisions, offered, partners);
  }
  expect([...tried].sort()).toEqual([...Object.keys(steps), "merged", "asked again", "counted for a study"].sort());
  expect(new Set((await owner.all("/recordings")).map(({ id }) => id))).toEqual(acknowledged);
  expect(program.objects("audio/")).toHaveLength(acknowledged.size);
});
