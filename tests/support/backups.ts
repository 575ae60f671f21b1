// A program with something of everything in it, and ways to run a command against it and to interrupt that.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, globSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { text } from "node:stream/consumers";
import { member, Person, visitor } from "./client.ts";
import { study, taskset, VARIED } from "./content.ts";
import { expect } from "./fixtures.ts";
import { described, newSpeaker, stored } from "./imports.ts";
import { Line } from "./line.ts";
import { add, freeId, partner } from "./members.ts";
import { erase, Journal, markedAudio, newSealed, OWN_DATA } from "./own-data.ts";
import { ROOT } from "./program.ts";
import { byMail } from "./sign-in.ts";
import { wav } from "./wav.ts";

export const EVERYTHING = {
  ...VARIED,
  ...OWN_DATA,
  ...study("gone", { archived: true }),
};
/** Content is in git and not in a backup, so a program to restore into needs what `fill` changes. */
export const REWORDED = taskset("basic", ["basic 1", "basic 2", "basic 3", "basic 4", "Reworded"]);

/** Leaves a row in every table that a backup holds. */
export async function fill(program) {
  const { owner } = program;
  const answers = { name: 'Ada "\u2028\\ مرحبًا 🙂', condition: "=1+1" };
  const ada = await Person.ready(program, { tags: ["als"], answers });
  const own = `/participants/${ada.speaker}`;
  await owner.ok(`${own}/studies`, { study: "north", external_id: await freeId(program) });
  await (await partner(program, "north", "south")).ok(`${own}/studies`, { study: "south" });
  await freeId(program);
  await ada.catchUp();
  const [accepted, redone] = [await ada.say("basic 1"), await ada.say("What is here?", { body: wav({ seed: 2 }) })];
  await ada.say("basic 1", { body: wav({ seed: 3, rate: 44_100, channels: 2, bits: 24 }) });
  await erase(program, ada, `/me/recordings/${await ada.say("basic 2")}`);
  await ada.post("/me/skips", { tasks: [ada.task("basic 3")] });
  await owner.reviewed(accepted, { state: "accepted", transcript: "Basic one", ratings: { clarity: 4 } });
  await owner.reviewed(redone, { state: "redo", reason: "noise" });
  await owner.ok(`${own}/notes`, { text: "Rings on Mondays" });
  expect((await byMail(program, ada, "ada@example.org", { door: "/me/identities" })).status).toBe(204);
  const [journal, spoken] = [await Journal.of(ada), markedAudio().body];
  const entry = await journal.write({ copy: newSealed() }, spoken);

  const [twin, leaver, erased] = [
    await Person.ready(program),
    await Person.ready(program),
    await Person.ready(program),
  ];
  for (const person of [twin, leaver, erased]) await person.say("basic 4");
  await owner.ok(`/participants/${twin.speaker}/merge`, { into: ada.speaker });
  await leaver.answer("main", "v1", false);
  await erase(program, erased, "/me");
  await stored(program, described(newSpeaker()));
  await add(owner, { email: "invited@example.org" });
  await (await Person.withAccount(program)).post("/auth/sign-out");
  await owner.job([ada], { assign: { taskset: "spare", pick: "all" } });
  await member(program, "reviewer");
  expect((await owner.delete("/studies/gone")).status).toBe(204);

  await program.edit(REWORDED);
  await (await Person.ready(program)).say("Reworded");
  await settled(program);
  return { ada, twin, erased, journal, entry, spoken };
}

/** Waits for what goes on in the background, and would make two readings differ. */
export async function settled(program) {
  const waiting = `SELECT id FROM recordings WHERE measure_at IS NOT NULL UNION ALL SELECT prefix FROM sweeps WHERE due_at = 0
    UNION ALL SELECT id FROM erasures WHERE NOT logged`;
  await program.owner.ok("/datasets/count", {});
  await expect.poll(() => program.sql(waiting), { intervals: [50] }).toEqual([]);
}

export async function signIn(program, { secret }) {
  const person = visitor(program);
  await person.ok("/auth/account-number", { secret });
  return person;
}

/**
 * Runs a command by way of a line. Each request waits for `meanwhile(path, kill)`, which may give one of the line's
 * faults. `asked` is the key of each file that was fetched or sent.
 */
export async function watched(program, args, meanwhile = (_path, _kill) => undefined) {
  const line = await new Line().open(program);
  const env = { ...process.env, SAYSO_URL: line.url, SAYSO_TOKEN: program.token };
  const child = spawn(process.execPath, [join(ROOT, "cli/bin/sayso.mjs"), ...args], { env });
  const closed = once(child, "close");
  const kill = () => {
    child.kill("SIGKILL");
    return "drop";
  };
  const failures = [];
  line.fault = async ({ path }) => {
    try {
      return await meanwhile(decodeURIComponent(path), kill);
    } catch (error) {
      failures.push(error);
      return kill();
    }
  };
  const [stdout, stderr, [status, signal]] = await Promise.all([text(child.stdout), text(child.stderr), closed]);
  line.close();
  if (failures.length) throw failures[0];
  const keys = line.log.map(({ path, fault }) => !fault && new URL(path, line.url).searchParams.get("key"));
  return { status: signal ?? status, stdout, stderr, asked: keys.filter(Boolean) };
}

/** A `meanwhile` that acts once, before the `nth` request whose path has these words. */
export function before(words, act, nth = 1) {
  let seen = 0;
  return (path, kill) => (path.includes(words) && ++seen === nth ? act(kill) : undefined);
}

export async function succeeds(running) {
  const outcome = await running;
  expect(outcome.status, outcome.stdout + outcome.stderr).toBe(0);
  return outcome;
}

export async function fails(running, ...words) {
  const outcome = await running;
  for (const some of words) expect(outcome.stdout + outcome.stderr).toContain(some);
  expect(outcome.status).toBe(1);
  return outcome;
}

/** Each file in a folder, by its path. */
export function contentsOf(folder) {
  const paths = existsSync(folder) ? globSync("**", { cwd: folder }) : [];
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(files.sort().map((path) => [path, readFileSync(join(folder, path))]));
}

export const keyOf = (program, id) => program.sql("SELECT object_key FROM recordings WHERE id = ?", id)[0].object_key;

export function flipByte(path) {
  const bytes = readFileSync(path);
  bytes[bytes.length - 1] ^= 1;
  writeFileSync(path, bytes);
}

/** Runs SQL on the table in which workerd keeps R2's objects. */
export function inBucket(program, query, ...values) {
  const files = globSync(".sayso/data/r2/*/*.sqlite", { cwd: program.folder });
  const file = files.find((path) => !path.endsWith("metadata.sqlite"));
  using database = new DatabaseSync(join(program.folder, file), { timeout: 10_000 });
  return database.prepare(query).get(...values);
}

export const loseObject = (program, key) => inBucket(program, "DELETE FROM _mf_objects WHERE key = ?", key);

/** The file that holds an object's bytes. */
export function blobOf(program, key) {
  const { blob_id } = inBucket(program, "SELECT blob_id FROM _mf_objects WHERE key = ?", key);
  return join(program.folder, ".sayso/data/r2/sayso/blobs", blob_id);
}
