// One program with a study of each kind, and the steps by which people and their IDs come into one.
import { randomBytes } from "node:crypto";
import { Client, Person, visitor } from "./client.ts";
import { consent, keys, PAST, SMALLEST, study, taskset, tasksetOf } from "./content.ts";
import { test as base, expect, servedOnce } from "./fixtures.ts";
import { newAddress } from "./mail.ts";
import { byMail } from "./sign-in.ts";

export { expect };

const forAudience = (id, audience) => ({
  ...consent(id, audience),
  ...taskset(id, 1, [keys({ ...audience, pick: "all" })]),
});

/** `north` and `south` have a consent and two tasks each, and share the task of `shared`. */
export const STUDIES = {
  ...SMALLEST,
  "content/program.toml": 'name = "Test Study"\nlanguages = ["en", "es"]\nsign_in = ["account-number", "email"]\n',
  ...taskset("basic", 3),
  ...taskset("spare", 2, []),
  ...consent("principal", { language: "es" }),
  ...taskset("frases", 1, ['pick = "all"'], "es"),
  ...study("north", { name: "North Clinic" }, "We meet on **Mondays**."),
  ...consent("north-terms", { studies: ["north"] }),
  ...tasksetOf(["north"], "north-words", 2),
  ...study("south", { name: "South Clinic", open: true }),
  ...consent("south-terms", { studies: ["south"], versions: [{ live: PAST, onWithdrawal: "erase" }] }),
  ...tasksetOf(["south"], "south-words", 2),
  ...tasksetOf(["north", "south"], "shared", 1),
  ...study("cards", { open: true, external_id: "required" }),
  ...study("given", { open: true, external_id: "handed-out" }),
  ...study("ended", { open: true, archived: true }),
  ...study("panel"),
  ...consent("join-panel", { optional: true, tags: ["panel"], joins: "panel" }),
  ...tasksetOf(["panel"], "panel-words", 1),
  ...forAudience("either-tag", { tags: ["red", "blue"], not_tags: ["grey"] }),
  ...forAudience("not-south", { tags: ["green"], not_studies: ["south"] }),
  ...forAudience("both-hold", { tags: ["gold"], studies: ["south", "given"] }),
};

export const test = base.extend({ program: servedOnce(STUDIES) });

export const MAIN = ["basic 1", "basic 2", "basic 3"];
export const NORTH = ["north-words 1", "north-words 2", "shared 1"];
export const SOUTH = ["shared 1", "south-words 1", "south-words 2"];

/** A client with a real token that is limited to these studies. */
export async function partner(program, ...studies) {
  const { token } = await program.owner.ok("/tokens", { role: "admin", studies });
  return new Client(program.url, { authorization: `Bearer ${token}` });
}

export const newCode = () => `Id-${randomBytes(6).toString("hex")}`;

/** Adds an external ID to a study, and gives it. */
export async function freeId({ owner }, study = "north", id = newCode()) {
  expect(await owner.ok(`/studies/${study}/external-ids`, { ids: [id] })).toEqual({ added: 1, known: 0 });
  return id;
}

export const inNorth = async (program) => Person.ready(program, { external_id: await freeId(program) });

/** How the study lists this ID, if it does. */
export const listed = async ({ owner }, study, id) =>
  (await owner.all(`/studies/${study}/external-ids?q=${encodeURIComponent(id)}`))[0];

/** Has an account and has not enrolled. Their wrong guesses count against nobody else. */
export async function newcomer(program) {
  const person = visitor(program);
  await person.ok("/auth/account-number", { secret: person.secret, create: true });
  return person;
}

/** Proves a new address for the person, and gives it. */
export async function proveAddress(program, person) {
  const email = newAddress();
  expect((await byMail(program, person, email, { door: "/me/identities" })).status).toBe(204);
  return email;
}

/** Adds one participant, and gives their speaker ID, their link's code and the row's reply. */
export async function add(staff, row = {}, query = "") {
  const [reply] = (await staff.ok(`/participants${query}`, { rows: [{ language: "en", ...row }] })).rows;
  expect(reply.problems).toEqual([]);
  return { speaker: reply.link.speaker_id, code: reply.link.url.split("#claim=")[1], reply };
}

/** The words of a speaker's recordings that these staff see, sorted. */
export const heard = async (staff, { speaker }) =>
  (await staff.all(`/recordings?speaker_id=${speaker}`)).map(({ text }) => text).sort();

/** The same, of those that they can export. */
export const usable = async (staff, { speaker }) =>
  (await staff.all("/datasets/recordings", 1000, {}))
    .flatMap(({ utterance }) => (utterance?.speaker_id === speaker ? [utterance.prompt] : []))
    .sort();

export const toRecord = async (person) => (await person.texts()).sort();
export const dueOf = async (person) => (await person.due()).map(({ id }) => id);
