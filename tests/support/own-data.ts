// One program with every term of withdrawal and a journal, and the steps by which a participant uses them.
import { createECDH, randomBytes, randomUUID } from "node:crypto";
import { consent, PAST, SCALES, SMALLEST, study, taskset } from "./content.ts";
import { test as base, expect, servedOnce } from "./fixtures.ts";
import { expectExactCounts, readTasks } from "./recount.ts";
import { wav } from "./wav.ts";

export { expect };

export const DAY = 86_400_000;
export const PUBLIC_KEY = createECDH("prime256v1").generateKeys("base64url");
export const SYMPTOMS = '[[symptom]]\nid = "tired"\nlabel = "Tired"\n';

export const settings = (more) => ({
  "content/program.toml": `name = "Test Study"\nlanguages = ["en"]\nsign_in = ["account-number", "email"]\n${more}`,
});
const question = (id, identifying) =>
  `[[question]]\nid = "${id}"\ntype = "text"\nlabel = "Your ${id}"\nidentifying = ${identifying}\n`;
const forTag = (term) => consent(term, { tags: [term], versions: [{ live: PAST, onWithdrawal: term }] });

/** Withdrawing `main` excludes. The consents `keep` and `erase` do as they are named, and are for those so tagged. */
export const OWN_DATA = {
  ...SMALLEST,
  ...SCALES,
  ...settings("delete_recording_days = 7\nkeep_identifying_days = 30\n"),
  "content/sign-up.toml": question("name", true) + question("condition", false),
  "content/journal.toml": `public_key = "${PUBLIC_KEY}"\n${SYMPTOMS}`,
  ...forTag("keep"),
  ...forTag("erase"),
  ...consent("extra", { optional: true }),
  ...consent("copy", { optional: true, versions: [{ live: PAST, journalCopy: true }] }),
  ...taskset("spare", 3, []),
  ...study("north"),
  ...study("south"),
};

export const test = base.extend({
  program: servedOnce(OWN_DATA, "worker"),
  expectExact: [
    async ({ program }, use) => {
      const { revisions, offered } = await readTasks(program);
      await use(() => expectExactCounts(program, revisions, offered));
    },
    { scope: "worker" },
  ],
});

/** Text that is nowhere else. */
export const newMarker = (name) => `${name}${randomBytes(6).toString("hex")}`;

/** A WAV file, and a run of its samples that no other has. */
export function markedAudio(shape = {}) {
  const [body, marker] = [wav(shape), randomBytes(64)];
  marker.copy(body, 1000);
  return { body, marker };
}

/** Deletes what `path` names, and waits for the job that removes its files. Gives how many takes went. */
export async function erase({ owner }, client, path) {
  const reply = await client.delete(path);
  expect(reply.status, `${path}: ${reply.bytes}`).toBe(200);
  expect(await owner.ended(reply.json.job)).toMatchObject({ state: "done" });
  return reply.json.recordings;
}

/** Lets the hour pass after which an erasure's files are looked for again. */
export async function sweepAgain(program) {
  program.sql("UPDATE sweeps SET due_at = 1");
  await program.cron();
  await expect.poll(() => program.sql("SELECT * FROM sweeps"), { intervals: [20] }).toEqual([]);
}

export const filesOf = (program, { speaker }) => program.objects("").filter((key) => key.includes(speaker));
export const expectFiles = (program, person, count) =>
  expect.poll(() => filesOf(program, person), { intervals: [20] }).toHaveLength(count);

/**
 * `send` starts an upload, whose body it passes through `holdBack`. Once that has begun to reach R2, and so is past
 * the Worker's first checks, this gives a function that sends the rest and gives the reply.
 */
export async function halfSent(program, send) {
  const { promise: released, resolve: release } = Promise.withResolvers();
  async function* inTwo(body) {
    yield body.subarray(0, -1000);
    await released;
    yield body.subarray(-1000);
  }
  const others = program.arriving;
  const reply = send((body) => Object.assign(ReadableStream.from(inTwo(body)), { length: body.length }));
  await expect.poll(() => program.arriving.some((file) => !others.includes(file)), { intervals: [20] }).toBe(true);
  return () => {
    release();
    return reply;
  };
}

export const newId = () => randomUUID().replaceAll("-", "");

/** It has the shape of a JWE, which is all that the server can know. */
export const newSealed = (length = 60) =>
  `e30..iv.${randomBytes(length)
    .toString("hex")
    .slice(0, length - 12)}.tag`;

export class Journal {
  static async of(person, fingerprint = newId()) {
    const { id } = await person.ok("/me/journals", { fingerprint, opener: "account_number" });
    return Object.assign(new Journal(), { person, id, fingerprint, path: `/me/journals/${id}` });
  }

  /** The same journal, as someone else asks for it. */
  as(person) {
    return Object.assign(new Journal(), this, { person });
  }

  put(entry, change = {}, audio = Buffer.alloc(0), wrap = (bytes) => bytes) {
    const json = Buffer.from(JSON.stringify({ version: 0, sealed: newSealed(), ...change }));
    const path = `${this.path}/entries/${entry}?details_bytes=${json.length}`;
    return this.person.put(path, wrap(Buffer.concat([json, audio])));
  }

  halfPut(program, change = {}) {
    return halfSent(program, (holdBack) => this.put(newId(), change, Buffer.alloc(2_000_000), holdBack));
  }

  /** Adds an entry, or replaces one that an earlier call gave. */
  async write({ id = newId(), version = 0, ...change } = {}, audio = undefined) {
    const reply = await this.put(id, { version, ...change }, audio);
    expect(reply.status, String(reply.bytes)).toBe(200);
    return reply.json;
  }

  edit({ id, version }, change = {}, audio = undefined) {
    return this.write({ id, version, ...change }, audio);
  }

  entries() {
    return this.person.all(`${this.path}/entries`, 200);
  }

  audio({ id }) {
    return this.person.get(`${this.path}/entries/${id}/audio`);
  }

  remove({ id }) {
    return this.person.delete(`${this.path}/entries/${id}`);
  }
}

/** The research copies of one speaker's entries, as staff export them. */
export async function copiesOf({ owner }, { speaker }) {
  const all = await owner.all("/journal-copies", 200);
  return all.flatMap(({ speaker_id, copy }) => (speaker_id === speaker ? [copy] : [])).sort();
}
