// What staff do while people record. They choose those who are recording at that moment.
import { expect } from "@playwright/test";
import { newId } from "../support/own-data.ts";
import { signUp } from "./devices.ts";
import { Persistent } from "./line.ts";

/** More than one step of a job takes. */
const CROWD = 210;

/** People who never record, merge or leave, so that it is known exactly what jobs must give them. */
export async function addCrowd({ owner }) {
  for (let added = 0; added < CROWD; added += 70) await owner.ok("/participants", { rows: Array(70).fill({}) });
  return (await owner.all("/participants")).map(({ speaker_id }) => speaker_id);
}

export async function startJob({ owner, diary, crowd }, dice, turn) {
  const taskset = dice.any(["basic", "more", "joint"]);
  const recorders = [...new Set(diary.living.map(({ group }) => group[0].speaker))];
  const [speakers, action, count] = [
    [crowd, { assign: { taskset: "drawn", pick: "random", count: 2 } }, 2],
    [recorders, { assign: { taskset, pick: dice.any(["random", "least-recorded"]), count: 5 } }],
    [recorders, { unassign: { taskset } }],
    [recorders, { assign: { taskset, pick: "all" } }],
  ][turn % 4];
  const { job } = await owner.ok("/jobs", { id: newId(), speakers, action });
  diary.jobs.push({ id: job, count });
}

/** One at a time, so that the diary knows whose recordings each reaches. */
export async function changeSomeone(run, dice, turn) {
  const changes = [merge, deleteTask, erase, merge, deleteAll, erase];
  await changes[turn % changes.length](run, dice);
}

async function choose(run, dice, isFit = () => true) {
  const fit = run.diary.living.filter(isFit);
  return dice.any(fit.filter(({ visits }) => visits)) ?? dice.any(fit) ?? signUp(run, dice);
}

/** If a reply was lost, the next try is refused, since there is nothing left to do. */
function expectDone({ status, refusal, isRepeat, bytes }, ...refusals) {
  if (!isRepeat || !refusals.includes(refusal)) expect(status, String(bytes)).toBe(200);
}

async function merge(run, dice) {
  const { group: going } = await choose(run, dice);
  const { group: staying } = await choose(run, dice, ({ group }) => group !== going);
  const reply = await run.owner.post(`/participants/${going[0].speaker}/merge`, { into: staying[0].speaker });
  expectDone(reply, "404 not_found");
  for (const person of going) staying.push(Object.assign(person, { group: staying }));
  run.diary.note("Merges");
}

async function erase(run, dice) {
  const person = await choose(run, dice);
  for (const same of person.group) same.isErased = true;
  // From another device, so that the one which is recording keeps its cookie.
  const elsewhere = new Persistent(run.line, person.url, { ...person.headers });
  const [client, path] = dice.below(2) ? [elsewhere, "/me"] : [run.owner, `/participants/${person.group[0].speaker}`];
  const reply = await client.delete(path);
  // The Worker says so at once if D1 fails after the erasure took effect.
  if (reply.refusal !== "401 account_erased") expectDone(reply, "404 not_found", "410 deleted");
  run.diary.note("Erasures");
}

async function deleteAll(run, dice) {
  await remove(run, await choose(run, dice), undefined, "");
}

async function deleteTask(run) {
  const { diary } = run;
  const take = diary.takes.findLast((take) => take.id && diary.fateOf(take) === "kept");
  if (take) await remove(run, take.person, take.task, `/${take.id}`);
}

async function remove({ owner, diary }, { group }, task, which) {
  const deletion = { people: [...group], task, from: Date.now(), until: Infinity };
  diary.deletions.push(deletion);
  expectDone(await owner.delete(`/participants/${group[0].speaker}/recordings${which}`), "410 deleted");
  deletion.until = Date.now();
  diary.note("Deletions of recordings");
}
