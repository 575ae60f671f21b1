// A running program with a few of everything, in which every route has something to work on.
import { join } from "node:path";
import { Client, member, Person, visitor } from "./client.ts";
import { consent, study, tasksetOf, VARIED } from "./content.ts";
import { described, newSpeaker, stored } from "./imports.ts";
import { newAddress } from "./mail.ts";
import { operationsOf } from "./operations.ts";
import { Journal, newSealed, OWN_DATA } from "./own-data.ts";
import { CLIENT, Provider } from "./provider.ts";
import { Rig } from "./rig.ts";
import { byMail } from "./sign-in.ts";

const QUERY = join(import.meta.dirname, "query.mjs");
export const ANSWERS = { name: "Ann", condition: "None" };

const files = (provider) => ({
  ...VARIED,
  ...OWN_DATA,
  "content/program.toml": `name = "Test Study"\nlanguages = ["en"]\nsign_in = ["account-number", "email", "google"]
delete_recording_days = 7\nkeep_identifying_days = 30\n${provider.table("google")}`,
  ...study("north", { open: true }),
  ...study("south", { open: true }),
  ...study("ended", { archived: true }),
  ...consent("north-terms", { studies: ["north"] }),
  ...tasksetOf(["north"], "north-words", 4),
});

export class World extends Rig {
  provider;
  document;
  operations;
  /** An admin of the study North, in the console. */
  partner;
  /** In North, with recordings, a journal and an email address. Nothing deletes them. */
  person;
  other;
  #empty;

  static async start(hooks = []) {
    const provider = await Provider.start();
    const bindings = { GOOGLE_CLIENT_ID: CLIENT.id, GOOGLE_CLIENT_SECRET: CLIENT.secret };
    const world = Object.assign(new World(files(provider), { hooks: [QUERY, ...hooks], worker: { bindings } }), {
      provider,
    });
    try {
      provider.register(await world.start());
      await world.#fill();
    } catch (error) {
      await world.remove();
      throw error;
    }
    return world;
  }

  async #fill() {
    const { owner } = this;
    this.document = await owner.ok("/openapi.json");
    this.operations = operationsOf(this.document);
    this.partner = await member(this, "admin", { studies: ["north"] });
    await owner.ok("/studies/north/external-ids", { ids: ["N-1", "N-2", "N-3"] });
    this.person = await this.speaker({ external_id: "N-1", study: undefined });
    this.other = await this.speaker();
    const { person } = this;
    await person.say("north-words 1");
    await person.post("/me/skips", { tasks: [person.task("basic 4"), person.task("basic 5")] });
    await person.write();
    await byMail(this, person, newAddress(), { door: "/me/identities" });
    person.sitting = (await person.ok("/me/sittings", { device: { kind: "other" } })).id;
    await person.say("basic 1");
    await stored(this, described(newSpeaker()));
    for (const text of ["One", "Two"]) {
      await this.partner.ok(`/participants/${person.speaker}/notes`, { text });
      await this.partner.reviewed(person.recording, { note: text });
      await this.partner.ok("/tokens", { role: "viewer" });
      this.job = (await this.partner.job([person], { tag: { add: [text.toLowerCase()] } })).id;
    }
  }

  /** Gives the rows of each `{ sql, values }`. */
  query(statements) {
    return this.owner.ok("/_query", statements);
  }

  /** A new member of North, with a `recording`, and a `journal` with an `entry`. */
  async speaker(more = {}) {
    const person = await Person.ready(this, { study: "north", answers: ANSWERS, ...more });
    person.recording = await person.say("basic 1");
    person.journal = await Journal.of(person);
    person.write = () => person.journal.write({ copy: newSealed() }, Buffer.alloc(10));
    person.entry = (await person.write()).id;
    return person;
  }

  /** The same caller on another device, whose cookies can go without harm, on a network that has used no attempts. */
  elsewhere(client) {
    return new Client(this.url, { ...client.headers, ...visitor(this).headers });
  }

  /** A second deployment with the same keys, to restore into. */
  async empty() {
    if (this.#empty) return this.#empty;
    this.#empty = Object.assign(new Rig(VARIED), { variables: this.variables });
    return this.#empty.start();
  }

  /** What both deployments have logged as errors. */
  errors() {
    return this.output + (this.#empty?.output ?? "");
  }

  async remove() {
    this.provider.stop();
    await Promise.all([this.#empty?.remove(), super.remove()]);
  }
}
