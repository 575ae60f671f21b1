// Calls the API as a program would.
import assert from "node:assert/strict";
import { createHash, randomBytes, randomUUID } from "node:crypto";
import { expect } from "@playwright/test";
import { wav } from "./wav.ts";

export const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
export const newSecret = () => randomBytes(32).toString("hex");

/** Not with `expect`, whose record of each step costs about as much as the request. */
function demand(reply, status, what) {
  if (reply.status !== status) assert.fail(`${what} gave ${reply.status}, not ${status}: ${reply.bytes}`);
  return reply.json;
}

export class Client {
  url;
  headers;

  constructor(url, headers = {}) {
    this.url = url;
    this.headers = headers;
  }

  async send(method, path, body = undefined, headers = {}) {
    const isRaw = typeof body === "string" || body instanceof Uint8Array || body instanceof ReadableStream;
    const declared = body instanceof ReadableStream && body.length ? { "content-length": body.length } : {};
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      headers: { ...this.headers, ...declared, ...headers },
      body: isRaw ? body : JSON.stringify(body),
      duplex: "half",
    });
    for (const cookie of response.headers.getSetCookie()) {
      const others = this.headers.cookie
        ?.split("; ")
        .filter((kept) => !kept.startsWith(cookie.split("=")[0].concat("=")));
      this.headers.cookie = [...(others ?? []), cookie.split(";")[0]].join("; ");
    }
    const bytes = Buffer.from(await response.arrayBuffer());
    const json = response.headers.get("content-type")?.includes("json") ? JSON.parse(bytes.toString()) : undefined;
    const refusal = `${response.status} ${json?.error?.code}`;
    return { status: response.status, headers: response.headers, bytes, json, refusal };
  }

  get(path, headers = {}) {
    return this.send("GET", path, undefined, headers);
  }

  post(path, body = undefined) {
    return this.send("POST", path, body);
  }

  put(path, body) {
    return this.send("PUT", path, body);
  }

  patch(path, body) {
    return this.send("PATCH", path, body);
  }

  delete(path) {
    return this.send("DELETE", path);
  }

  /** Starts a job, and gives it once it has ended. `people` is a filter, or a list of people or speaker IDs. */
  async job(people, action) {
    const who = Array.isArray(people) ? { speakers: people.map((one) => one.speaker ?? one) } : { q: people };
    return this.ended((await this.ok("/jobs", { ...who, action })).job);
  }

  async ended(id) {
    let job = {};
    const state = async () => {
      job = await this.ok(`/jobs/${id}`);
      return job.state;
    };
    await expect.poll(state, { intervals: [20, 20, 50, 50, 100] }).not.toBe("running");
    return job;
  }

  /** Changes a recording's review, from the version that it has now. */
  async review(id, change) {
    const { version } = (await this.ok(`/recordings/${id}`)).review;
    return this.patch(`/recordings/${id}/review`, { version, ...change });
  }

  /** As `review`, for a change that must succeed. Gives the new review. */
  async reviewed(id, change) {
    return demand(await this.review(id, change), 200, "A review");
  }

  /** The body of a call that must succeed. */
  async ok(path, body = undefined) {
    return demand(await (body ? this.post(path, body) : this.get(path)), 200, path);
  }

  async all(path, limit = 1000, body = undefined) {
    const items = [];
    for (let cursor = ""; cursor !== null; ) {
      const page = await this.ok(`${path}${path.includes("?") ? "&" : "?"}limit=${limit}&cursor=${cursor}`, body);
      items.push(...page.items);
      cursor = page.next;
    }
    return items;
  }
}

export class Person extends Client {
  secret = newSecret();
  speaker = "";
  sitting = "";
  tasks = [];

  static async withAccount({ url }) {
    const person = new Person(url);
    await person.ok("/auth/account-number", { secret: person.secret, create: true });
    return person;
  }

  /** `wayIn` is a `study` or an `external_id`. */
  static async enrolled(program, { language = "en", tags = [], answers = {}, eligible = false, ...wayIn } = {}) {
    const person = await Person.withAccount(program);
    person.speaker = (await person.ok("/me/enrollment", { language, tags, answers, eligible, ...wayIn })).speaker_id;
    person.tasks = await person.all("/me/tasks");
    return person;
  }

  /** Has agreed to everything, and has a sitting open. */
  static async ready(program, traits = {}) {
    return (await Person.enrolled(program, traits)).catchUp();
  }

  /** Agrees to all that is due, opens a new sitting and reads the tasks again, as the pages do after a change. */
  async catchUp() {
    for (const { id, version } of await this.due()) demand(await this.answer(id, version), 200, "A yes");
    await this.sit();
    this.tasks = await this.all("/me/tasks");
    return this;
  }

  /** Joins the study that `wayIn` names, and catches up. */
  async join(wayIn) {
    await this.ok("/me/studies", wayIn);
    return this.catchUp();
  }

  async leave(study) {
    return demand(await this.delete(`/me/studies/${study}`), 200, "Leaving");
  }

  async studies() {
    return (await this.ok("/me")).studies;
  }

  async texts() {
    return (await this.all("/me/tasks")).map(({ text }) => text);
  }

  async due() {
    return (await this.ok("/me")).consents_due;
  }

  answer(consent, version, agreed = true, more = {}) {
    return this.post("/me/agreements", { consent, version, agreed, signature: "Typed Name", ...more });
  }

  async sit() {
    const sitting = await this.ok("/me/sittings", { device: { kind: "test" } });
    this.sitting = sitting.id;
    return sitting;
  }

  trySitting() {
    return this.post("/me/sittings", { device: {} });
  }

  upload({ body = wav(), uuid = randomUUID(), task = this.tasks[0].id, sitting = this.sitting, ...more } = {}) {
    return this.send("PUT", `/me/takes/${uuid}?${new URLSearchParams({ sitting, task, ...more })}`, body);
  }

  /** Stores a take of the task at this place in `tasks`, and gives the recording's ID. */
  async record(at = 0, more = {}) {
    return demand(await this.upload({ task: this.tasks[at].id, ...more }), 201, "An upload").id;
  }

  /** The ID of the task with these words in `tasks`. */
  task(text) {
    const task = this.tasks.find((one) => one.text === text);
    expect(task, `${text} is among their tasks`).toBeDefined();
    return task.id;
  }

  /** As `record`, for the task with these words. */
  say(text, more = {}) {
    return this.record(0, { task: this.task(text), ...more });
  }
}

/** A member of staff with a token, put straight into D1. */
export function staff(program, role, scope: unknown = "program") {
  const [id, token, grant] = [randomUUID(), newSecret(), [role, JSON.stringify(scope)]];
  const email = `${role}-${id.slice(0, 8)}@example.org`;
  program.sql("INSERT INTO staff VALUES (?, ?, ?, ?, NULL, 0, 1, 0, NULL)", id, email, ...grant);
  const row = [randomUUID(), sha256(token), id, ...grant, Date.now() + 3_600_000];
  program.sql("INSERT INTO tokens VALUES (?, ?, '', ?, NULL, ?, ?, 0, ?, NULL)", ...row);
  return Object.assign(new Client(program.url, { authorization: `Bearer ${token}` }), { id, email });
}

/** A visitor from a network of their own, so that one test's attempts count against no other's. */
export function visitor({ url }) {
  return new Person(url, {
    "cf-connecting-ip": `2001:db8:${randomBytes(2).toString("hex")}:${randomBytes(2).toString("hex")}::1`,
  });
}

/** Invites a member of staff, and gives a client with their console cookie. */
export async function member(program, role, more = {}, by = program.owner) {
  const invited = await by.ok("/staff", { email: `${role}-${newSecret().slice(0, 8)}@example.org`, role, ...more });
  const { url } = await by.ok(`/staff/${invited.id}/link`, {});
  const client = visitor(program);
  expect((await client.post("/console/sign-in", { code: url.split("=")[1] })).status).toBe(204);
  return Object.assign(client, { id: invited.id, email: invited.email });
}
