// What must hold once the faults have stopped.
import { expect } from "@playwright/test";
import { expectExactCounts } from "../support/recount.ts";

const READS_AT_ONCE = 8;
/** How `expect.poll` waits for a backlog: until the test's own time is up. */
const PATIENTLY = { intervals: [50, 100, 250], timeout: 0 };

/** Of a list that should be empty, and may be long. */
const expectNone = (list, what) => expect(list.slice(0, 10), `${list.length} ${what}`).toEqual([]);

/** Only the cron job wakes the runners. Work that is put off until later is left. */
export async function expectWorkToEnd(rig) {
  const due = `SELECT (SELECT count(*) FROM job_people) AS people, (SELECT count(*) FROM erasures WHERE NOT logged) AS orders,
    (SELECT count(*) FROM sweeps WHERE due_at <= ?1) AS sweeps, (SELECT count(*) FROM recordings WHERE measure_at <= ?1) AS takes,
    (SELECT max(count(DISTINCT counted_for), 1) - 1 + count(*) FILTER (WHERE shares_for != recordings)
      FROM participants WHERE merged_into IS NULL) AS recounts`;
  await rig.cron();
  await expect
    .poll(() => rig.sql(due, Date.now())[0], { message: "work that is due", ...PATIENTLY })
    .toEqual({ people: 0, orders: 0, sweeps: 0, takes: 0, recounts: 0 });
}

/** A job may give up after ten failures in a row, but none deals with anyone twice or passes anyone over. */
export async function expectJobsDoneOnce({ rig, diary, crowd }) {
  const jobs = new Map((await rig.owner.all("/jobs")).map((job) => [job.id, job]));
  expect([...jobs.keys()].sort(), "each job was started once").toEqual(diary.jobs.map(({ id }) => id).sort());
  const givenUp = [...jobs.values()].filter(({ state }) => state !== "done");
  expectNone(
    givenUp.filter(({ error }) => !error?.includes("again and again")),
    "jobs did not end well",
  );
  diary.note("Jobs", jobs.size);
  diary.note("Jobs that gave up", givenUp.length);

  const drawing = diary.jobs.filter(({ count }) => count).map(({ id, count }) => ({ ...jobs.get(id), count }));
  for (const { state, effect } of drawing) if (state === "done") expect(effect.changed).toBe(crowd.length);
  const [{ tasks }] = rig.sql(
    "SELECT total(value ->> 1) AS tasks FROM assignments, json_each(selection) WHERE taskset = 'drawn'",
  );
  expect(tasks, "the crowd's tasks").toBe(drawing.reduce((sum, { count, effect }) => sum + count * effect.changed, 0));
}

export async function expectTakes({ rig, diary }) {
  const rows = new Map(rig.sql("SELECT id, speaker_id, task FROM recordings").map((row) => [row.id, row]));
  const stored = diary.takes.filter(({ id }) => rows.has(id));
  const named = (takes) => takes.map(({ person, id, uuid }) => id ?? `${person.speaker} ${uuid}`);
  const lost = diary.takes.filter((take) => !rows.has(take.id) && diary.fateOf(take) === "kept");
  expectNone(named(lost), "takes were lost");
  expectNone(named(stored.filter((take) => diary.fateOf(take) === "gone")), "takes outlived their deletion");
  const acknowledged = new Set(stored.map(({ id }) => id));
  expectNone([...new Set(rows.keys()).difference(acknowledged)], "recordings are of no acknowledged take");
  expect(acknowledged.size, "two takes share a recording").toBe(stored.length);
  const isInPlace = ({ id, person, task }) =>
    rows.get(id).speaker_id === person.group[0].speaker && rows.get(id).task === task;
  expectNone(named(stored.filter((take) => !isInPlace(take))), "takes have another speaker or task");

  const [unread, changed] = [stored.values(), []];
  const read = async () => {
    for (const take of unread) {
      const { bytes } = await rig.owner.get(`/recordings/${take.id}/audio`);
      if (!bytes.equals(take.body)) changed.push(take);
    }
  };
  await Promise.all(Array.from({ length: READS_AT_ONCE }, read));
  expectNone(named(changed), "takes lack their audio, or have other bytes");
  expectNone(rig.sql("SELECT id FROM recordings WHERE measures IS NULL"), "takes were never measured");
  diary.note("Takes read back", stored.length);
}

export function expectNoTraceOfErased({ rig, diary }) {
  const tables = rig.sql("SELECT name FROM sqlite_master WHERE type = 'table'");
  const places = tables.map(({ name }) => [name, JSON.stringify(rig.sql(`SELECT * FROM "${name}"`))]);
  places.push(["R2", rig.objects("").join()]);
  const traces = diary.people
    .filter(({ isErased }) => isErased)
    .flatMap(({ speaker }) =>
      places.filter(([, text]) => text.includes(speaker)).map(([name]) => `${speaker} ${name}`),
    );
  expectNone(traces, "traces of those who were erased");
}

export function straysOf(rig) {
  const named = new Set(rig.sql("SELECT object_key FROM recordings").map(({ object_key }) => object_key));
  return rig.objects("audio/").filter((key) => !named.has(key));
}

/** A cron run lists 4,000 files, so this many finish one lap and no second. */
export async function expectStraysSwept(rig) {
  for (let files = rig.objects("audio/").length + 2000; files > 0; files -= 4000) await rig.cron();
  await expectWorkToEnd(rig);
  expectNone(straysOf(rig), "strays outlived the sweep");
}

export async function expectCounters({ rig, tasks, partners }) {
  await expectExactCounts(rig, tasks.revisions, tasks.offered, partners);
  await expectRecountToAgree(rig.owner);
}

export async function expectRecountToAgree(owner, rebuild = false) {
  expect(await owner.ok("/stored/recount", { rebuild })).toEqual({ wrong: 0, differences: [], wrong_participants: 0 });
}

/** A panic would be one, and so would a 500 that a client's next try has hidden. */
export function expectNoOtherErrors({ output }) {
  const isExplained = (line) =>
    line.includes("Injected by the saboteur") ||
    line.includes('"error":"busy"') ||
    // It was deleted after the measurer chose it.
    (line.includes('"event":"measure"') && line.includes("missing from R2"));
  expectNone([...new Set(output.split("\n").filter((line) => line && !isExplained(line)))], "errors were not injected");
}
