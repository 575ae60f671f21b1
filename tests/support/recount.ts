// Works out every count afresh from D1's rows and the files in git, with none of the product's code.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";

const distinct = (rows, key) => new Set(rows.map((row) => row[key])).size;
const sum = (rows, key) => rows.reduce((total, row) => total + row[key], 0);

/** Gives a function that finds the rows which agree with another in these columns. */
function alike(rows, ...columns) {
  const key = (row) => columns.map((column) => row[column]).join();
  const groups = Map.groupBy(rows, key);
  return (row) => groups.get(key(row)) ?? [];
}

/** Adds the revisions in the program's folder to `revisions`, and gives the tasksets and tasks that are on offer. */
export async function readTasks(program, revisions = new Map()) {
  const [checked] = await Promise.all([program.run(["check", "--json"]), program.run(["build"])]);
  const all = JSON.parse(checked.stdout).tasksets;
  const catalog = JSON.parse(readFileSync(join(program.folder, "dist/_catalog/catalog.json"), "utf8"));
  const ids = (id) => all.find((set) => set.id === id).tasks.map((task) => task.id);
  for (const { id, revision } of catalog.tasksets) revisions.set(revision, ids(id));
  const tasksets = all.filter(({ id }) => !catalog.tasksets.find((set) => set.id === id).archived);
  return { revisions, tasksets, offered: new Set(tasksets.flatMap(({ id }) => ids(id))) };
}

/**
 * `revisions` maps each revision that has been deployed to its tasks' IDs; `offered` is the set of IDs on offer.
 * `partners` are clients that are limited to studies. No study may be archived.
 */
export async function expectExactCounts(program, revisions, offered, partners = []) {
  const all = readRows(program, revisions);
  const { held, recordings, skips, people } = all;
  const keys = held.map(({ speaker_id, study, task }) => [speaker_id, study, task].join());
  expect(new Set(keys).size, "a task is held twice for one owner").toBe(held.length);
  const living = new Set(people.map((person) => person.speaker_id));
  expect([...held, ...recordings, ...skips].filter((row) => !living.has(row.speaker_id))).toEqual([]);
  const takesOf = alike(recordings, "speaker_id", "task");
  const isAsked = (take) => takesOf(take).some((row) => row.review_state === "redo" || !row.reopened);
  expect(
    recordings.filter((take) => !isAsked(take)),
    "a task is given back, but no reviewer asks for it",
  ).toEqual([]);

  const isOpen = (given) => {
    const serves = (take) => !take.reopened && (take.owners?.includes(given.study) ?? true);
    const isWanted = !given.study || all.isMember(given, given.study);
    return offered.has(given.task) && isWanted && !takesOf(given).some(serves);
  };
  for (const given of held) given.isOpen = isOpen(given);

  await expectCounts(program.owner, all);
  for (const partner of partners) await expectCounts(partner, within(all, (await partner.ok("/console/me")).studies));
  for (const study of await program.owner.all("/studies")) {
    const rows = within(all, [study.id]);
    const totals = totalsOf(rows);
    const ids = program.sql("SELECT * FROM external_ids WHERE study = ?", study.id);
    const former = all.memberships.filter((row) => row.study === study.id && row.left_at && living.has(row.speaker_id));
    expect(study).toMatchObject({
      members: rows.people.length,
      invited: rows.people.filter((person) => !person.enrolled_at).length,
      finished: totals.filter((person) => person.recordings && !person.remaining_tasks).length,
      former_members: former.length,
      recordings: rows.recordings.length,
      recorded_ms: sum(rows.recordings, "duration_ms"),
      tasks: sum(totals, "tasks"),
      tasks_done: sum(totals, "tasks_done"),
      external_ids: ids.length,
      free_external_ids: ids.filter((row) => !row.speaker_id && !row.archived).length,
    });
  }
}

function readRows(program, revisions) {
  const withLists = (row) => ({ ...row, studies: JSON.parse(row.studies), owners: JSON.parse(row.owners ?? null) });
  const memberships = program.sql("SELECT * FROM memberships");
  const membershipsOf = alike(memberships, "speaker_id", "study");
  const tasksOf = ({ speaker_id, study, taskset, revision, selection }) =>
    JSON.parse(selection)
      .flatMap(([first, length]) => revisions.get(revision).slice(first, first + length))
      .map((task) => ({ speaker_id, study, taskset, task }));
  return {
    people: program.sql("SELECT * FROM participants WHERE merged_into IS NULL"),
    held: program.sql("SELECT * FROM assignments WHERE removed_at IS NULL").flatMap(tasksOf),
    recordings: program.sql("SELECT * FROM recordings").map(withLists),
    skips: program.sql("SELECT * FROM skips"),
    standing: program.sql("SELECT * FROM agreements WHERE agreed AND withdrawn_at IS NULL"),
    memberships,
    isMember: ({ speaker_id }, study) => membershipsOf({ speaker_id, study }).some((row) => !row.left_at),
  };
}

/** The rows that the staff of these studies may count. */
function within({ people, held, recordings, skips, standing, isMember }, studies) {
  const ofMembers = (rows) => rows.filter((row) => studies.some((study) => isMember(row, study)));
  const isHeardBy = (take, study) => take.studies?.includes(study) && (take.owners?.includes(study) ?? true);
  return {
    people: ofMembers(people),
    held: ofMembers(held).filter(({ study }) => !study || studies.includes(study)),
    recordings: recordings.filter((take) => studies.some((study) => isHeardBy(take, study))),
    skips: skips.filter((row) => studies.some((study) => JSON.parse(row.seen_by)?.includes(study))),
    standing: ofMembers(standing),
  };
}

function totalsOf({ people, held, recordings }) {
  const [heldBy, recordedBy] = [held, recordings].map((rows) => alike(rows, "speaker_id"));
  return people.map((person) => {
    const own = recordedBy(person);
    const [served, open] = [own.filter((take) => !take.reopened), heldBy(person).filter((given) => given.isOpen)];
    const [done, remaining] = [distinct(served, "task"), distinct(open, "task")];
    return {
      speaker_id: person.speaker_id,
      recordings: own.length,
      recorded_ms: sum(own, "duration_ms"),
      tasks_done: done,
      remaining_tasks: remaining,
      tasks: done + remaining,
    };
  });
}

async function expectCounts(staff, rows) {
  const { people, held, recordings, skips, standing } = rows;
  const totals = totalsOf(rows);
  const bySpeaker = (list) => Object.fromEntries(list.map((person) => [person.speaker_id, person]));
  const listed = await staff.all("/participants");
  expect(listed).toHaveLength(people.length);
  expect(bySpeaker(listed)).toMatchObject(bySpeaker(totals));

  const stats = await staff.ok("/stats");
  expect(stats).toMatchObject({ participants: people.length, recordings: recordings.length });
  const { days, recorded_ms, completion } = await staff.ok("/overview?days=2");
  const recent = recordings.filter((row) => row.recorded_at > Date.now() - 86_400_000);
  expect(sum(days, "recordings")).toBe(recent.length);
  expect(recorded_ms).toBe(sum(recordings, "duration_ms"));
  const enrolled = totals.filter((_, at) => people[at].enrolled_at);
  expect(completion).toMatchObject({ tasks: sum(enrolled, "tasks"), tasks_done: sum(enrolled, "tasks_done") });
  for (const { id, version, participants } of stats.consents) {
    const signed = standing.filter((row) => row.consent === id && row.version === version);
    expect(participants, `${id} ${version}`).toBe(distinct(signed, "speaker_id"));
  }

  const seen = new Set();
  const [takesOf, holdersOf, skipsOf] = [recordings, held, skips].map((rows) => alike(rows, "task"));
  for (const taskset of stats.tasksets) {
    const own = (rows) => rows.filter((row) => row.taskset === taskset.id);
    expect(taskset).toMatchObject({
      recordings: own(recordings).length,
      assignments: own(held).length,
      participants: distinct(own(held), "speaker_id"),
    });
    const path = `/tasksets/${taskset.id}/tasks`;
    for (const task of [...(await staff.all(path)), ...(await staff.all(`${path}?archived=true`))]) {
      const its = { task: task.id };
      seen.add(task.id);
      expect(task).toMatchObject({
        recordings: takesOf(its).length,
        speakers: distinct(takesOf(its), "speaker_id"),
        assignments: holdersOf(its).length,
        skips: skipsOf(its).length,
      });
    }
  }
  expect([...held, ...recordings].filter(({ task, imported }) => !seen.has(task) && !imported)).toEqual([]);
}
