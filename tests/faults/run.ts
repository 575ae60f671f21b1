// The fault run, which docs/faults.md describes.
import { join } from "node:path";
import { expect } from "@playwright/test";
import { partner } from "../support/members.ts";
import { seeded } from "../support/random.ts";
import { readTasks } from "../support/recount.ts";
import { Rig } from "../support/rig.ts";
import { ageFiles, endRest } from "../support/strays.ts";
import * as checks from "./checks.ts";
import { CONTENT, STUDIES } from "./content.ts";
import { CUTS, visit } from "./devices.ts";
import { Diary } from "./diary.ts";
import { Line, Persistent } from "./line.ts";
import { interrupt, OUTAGES, setFaults } from "./outages.ts";
import { addCrowd, changeSomeone, startJob } from "./staff.ts";

export const SEED = Number(process.env.SEED ?? 1);
export const SABOTEUR = join(import.meta.dirname, "saboteur.mjs");
const DEVICES = 4;

const MUST_HAPPEN = [
  ...["D1", "R2", "Durable Object"].flatMap((service) =>
    ["before", "after"].map((when) => `${service} fails ${when} taking effect`),
  ),
  ...Object.values(CUTS),
  "An alarm fires twice in a row",
  "An alarm fires twice at once",
  ...OUTAGES,
  "A request dies with workerd",
  "A take is sent twice at once",
  "A take was stored before its device knew",
  "Jobs",
  "Merges",
  "Deletions of recordings",
  "Erasures",
  "Strays left for the last sweep",
];

/** Each actor has its own, so that its choices do not hang on the others' pace. */
function diceFor(actor) {
  const random = seeded(`${SEED} ${actor}`);
  const below = (limit) => Math.floor(random() * limit);
  return { below, any: (list) => list[below(list.length)] };
}

/** Gives how often each thing happened. `size` has the least number of takes, and how often each actor acts among them. */
export async function runWithFaults(size) {
  const line = new Line();
  const rig = new Rig(CONTENT, { hooks: [SABOTEUR], worker: { serviceBindings: { WITNESS: line.witness } } });
  const run = { rig, line, diary: new Diary() };
  try {
    await rig.start();
    run.owner = new Persistent(line, rig.url, rig.owner.headers);
    run.tasks = await readTasks(rig);
    run.crowd = await addCrowd(rig);
    run.partners = [await partner(rig, STUDIES[0])];
    await setFaults(rig, diceFor("saboteur"));
    await work(run, size);
    await setFaults(rig);
    await check(run);
    return run.diary.tally;
  } finally {
    await line.close();
    await rig.remove();
  }
}

async function work(run, { takes, jobs, changes, crons, outages }) {
  const spread = async (act, times) => {
    const dice = diceFor(act.name);
    for (let turn = 0; turn < times; turn++) {
      await run.diary.afterAnswers((takes * (turn + 0.25 + dice.below(50) / 100)) / times);
      await act(run, dice, turn);
    }
  };
  let isOver = false;
  const others = Promise.all([
    run.diary.afterAnswers(takes),
    spread(startJob, jobs),
    spread(changeSomeone, changes),
    spread(cronAndLook, crons),
    spread(interrupt, outages),
  ]).finally(() => (isOver = true));
  const record = async (_, device) => {
    for (const dice = diceFor(`device ${device}`); !isOver; ) await visit(run, dice);
  };
  await Promise.all([others, ...Array.from({ length: DEVICES }, record)]);
}

async function cronAndLook({ rig, line, owner, diary }, _, turn) {
  const cron = () => fetch(`${rig.url}/cdn-cgi/local/scheduled`).then(({ status }) => ({ status }));
  await Promise.all([line.insist("The cron job", cron), owner.ok("/stats"), owner.ok("/overview")]);
  await checks.expectRecountToAgree(owner);
  diary.note("Recounts amid the faults");
  if (turn % 5 !== 1) return;
  // Only after a recount, so that it hides no drift.
  await checks.expectRecountToAgree(owner, true);
  diary.note("Rebuilds of the counters");
}

async function check(run) {
  const { rig, diary } = run;
  // First in the workerd that has had the faults, since a restart would mend what is wrong only in memory.
  await checks.expectWorkToEnd(rig);
  await checks.expectJobsDoneOnce(run);
  await checks.expectCounters(run);

  // Then as if an hour had passed, which an erasure's second sweep waits for, and with the Worker as it is shipped.
  await rig.stop();
  rig.sql("UPDATE sweeps SET due_at = 1");
  rig.sql("UPDATE recordings SET measure_at = 1 WHERE measure_at NOTNULL");
  rig.settings = { bare: true };
  await rig.start();
  await checks.expectWorkToEnd(rig);
  checks.expectNoTraceOfErased(run);

  // And a week.
  diary.note("Strays left for the last sweep", checks.straysOf(rig).length);
  ageFiles(rig);
  endRest(rig);
  await checks.expectStraysSwept(rig);
  await checks.expectTakes(run);
  checks.expectNoOtherErrors(rig);
  expect((await fetch(`${rig.url}/api/saboteur?seed=1`, { method: "PUT" })).status, "the shipped Worker").toBe(404);

  for (const line of rig.lines) if (line.startsWith('{"injected"')) diary.note(JSON.parse(line).injected);
  diary.note("Takes spoken", diary.takes.length);
  diary.note("Takes acknowledged", diary.takes.filter(({ id }) => id).length);
  diary.note("People who recorded", diary.people.length);
  const missed = MUST_HAPPEN.filter((what) => !diary.tally[what]);
  expect(missed, "what never happened").toEqual([]);
}
