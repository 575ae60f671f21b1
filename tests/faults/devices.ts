// Participants sign up, come back and record. Each device does as the recorder does.
import { randomUUID } from "node:crypto";
import { expect } from "@playwright/test";
import { sha256 } from "../support/client.ts";
import { wav } from "../support/wav.ts";
import { STUDIES } from "./content.ts";
import { Persistent } from "./line.ts";

const UPLOADS_AT_ONCE = 3;
const MOST_TAKES_A_VISIT = 12;
/** Of so many takes, one is cut early, one is long and cut late, and one is sent twice at once. */
const CYCLE = 40;
/** The Worker reads this much before it calls R2, and holds back as much as a chunk. */
const [HEADER_BYTES, CHUNK_BYTES] = [65_536, 262_144];

export const CUTS = { arrived: "An upload is cut in its first bytes", storing: "An upload is cut on its way to R2" };

export async function signUp({ rig, line, diary }, dice) {
  const person = new Persistent(line, rig.url);
  const created = await person.post("/auth/account-number", { secret: person.secret, create: true });
  if (created.status !== 200) {
    expect([created.refusal, created.isRepeat]).toEqual(["409 taken", true]);
    await person.ok("/auth/account-number", { secret: person.secret, create: false });
  }
  const enrollment = { language: "en", study: dice.any([undefined, ...STUDIES]) };
  person.speaker = (await person.ok("/me/enrollment", enrollment)).speaker_id;
  person.headers["sayso-speaker"] = person.speaker;
  expect((await person.answer("main", "v1")).status).toBe(200);
  diary.people.push(Object.assign(person, { group: [person], visits: 0 }));
  return person;
}

/** One sitting of a newcomer, or of someone who may be recording on another device too. */
export async function visit(run, dice) {
  const { living } = run.diary;
  const person = living.length < 4 || dice.below(4) === 0 ? await signUp(run, dice) : dice.any(living);
  person.visits++;
  const { sitting, tasks } = await openRecorder(person);
  const queue = tasks.length ? Array.from({ length: 1 + dice.below(MOST_TAKES_A_VISIT) }, () => dice.any(tasks)) : [];
  const waiting = queue.map((task) => speak(run.diary, person, sitting, task, dice));
  const send = async () => {
    while (waiting.length) await deliver(run, waiting.shift());
  };
  await Promise.all(Array.from({ length: UPLOADS_AT_ONCE }, send));
  person.visits--;
}

/** The second sitting has every study that the list has, whatever a merge has added meanwhile. */
async function openRecorder(person) {
  const first = await person.post("/me/sittings", { device: {} });
  const listed = await person.get("/me/tasks?limit=1000");
  const second = await person.post("/me/sittings", { device: {}, listed_in: first.json.id });
  const refused = [first, listed, second].find(({ status }) => status !== 200);
  if (!refused) return { sitting: second.json, tasks: listed.json.items };
  expect(person.isErased, `${person.speaker} cannot record: ${refused.bytes}`).toBe(true);
  return { tasks: [] };
}

function speak({ takes }, person, sitting, { id: task }, dice) {
  const [uuid, spokenAt, turn] = [randomUUID(), Date.now(), takes.length % CYCLE];
  const body = wav({ seconds: turn === 10 ? 12 : (10 + dice.below(20)) / 1000 });
  body.write(uuid, 44);
  const between = (first) => first + dice.below(body.length - first);
  const cut = { 0: [between(1), "arrived"], 10: [between(HEADER_BYTES + CHUNK_BYTES), "storing"] }[turn];
  const offset_ms = Math.max(0, spokenAt - Date.parse(sitting.opened_at));
  const query = new URLSearchParams({ sitting: sitting.id, task, offset_ms, sha256: sha256(body) });
  const take = { person, task, uuid, body, spokenAt, cut, isDoubled: turn === 20, path: `/me/takes/${uuid}?${query}` };
  takes.push(take);
  return take;
}

async function deliver({ line, diary }, take) {
  const { person, path, body, cut, isDoubled } = take;
  if (cut && (await line.cut(person, path, take, ...cut)).isCut) diary.note(CUTS[cut[1]]);
  if (isDoubled) diary.note("A take is sent twice at once");
  for (const reply of await Promise.all((isDoubled ? [1, 2] : [1]).map(() => person.put(path, body)))) {
    if (["410 deleted", "401 account_erased"].includes(reply.refusal) && diary.fateOf(take) !== "kept") continue;
    // A device would set the take aside, and its speaker would have to send it by hand.
    if (reply.json.sha256 !== sha256(body)) throw new Error(`${person.speaker} was refused ${path}: ${reply.bytes}`);
    if (take.id) expect(reply.json.id, "one take has two recordings").toBe(take.id);
    if (reply.status === 200 && !isDoubled) diary.note("A take was stored before its device knew");
    take.id = reply.json.id;
  }
  diary.noteAnswer();
}
