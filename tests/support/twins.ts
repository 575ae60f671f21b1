// Two programs with one history. The study Birch, and all that is done for it, is in only one of them. Every name of
// Birch's holds the word "birch".
import { expect } from "@playwright/test";
import { Client, member, Person } from "./client.ts";
import { consent, keys, PAST, SCALES, SQUARE, study, taskset, tasksetOf } from "./content.ts";
import { Hosted } from "./hosted.ts";
import { erase } from "./own-data.ts";
import { Names } from "./transcript.ts";
import { sounded } from "./wav.ts";

const question = (id, identifying) => `[[question]]\n${keys({ id, type: "text", label: id, identifying })}`;
const picture = (id) => ({
  [`tasksets/${id}-picture/taskset.toml`]: `${keys({ name: id, language: "en" })}[[enroll]]\n${keys({ studies: [id], pick: "all" })}`,
  [`tasksets/${id}-picture/tasks.csv`]: `text,type,media,alt\n${id}-picture 1,describe,square.svg,A square`,
  [`tasksets/${id}-picture/square.svg`]: SQUARE.replace("<path", `<path id="${id}"`),
});
const own = (id) => ({
  ...study(id, { open: true }),
  ...consent(`${id}-terms`, { studies: [id] }),
  ...tasksetOf([id], `${id}-words`, 10),
  ...picture(id),
});

function files(hasBirch) {
  const studies = hasBirch ? ["alder", "birch", "cedar"] : ["alder", "cedar"];
  const birchRule = keys({ studies: ["birch"], pick: "all", tags: ["birch-link"] });
  const erasing = [{ live: PAST, onWithdrawal: "erase" }];
  return {
    "content/program.toml": 'name = "Twins"\nlanguages = ["en"]\nsign_in = ["account-number", "email"]\n',
    "content/sign-up.toml": question("name", true) + question("age", false),
    ...SCALES,
    ...consent("main"),
    ...consent("extra", { optional: true }),
    ...consent("joint", { optional: true, studies }),
    ...taskset("basic", 6),
    ...taskset("spare", 6, []),
    ...taskset("tagged", 2, [keys({ tags: ["vip"], pick: "all" }), ...(hasBirch ? [birchRule] : [])]),
    ...tasksetOf(studies, "joint", 4),
    ...own("alder"),
    // That a taskset is shared at all shows, so `joint` is in both twins.
    ...study("cedar"),
    ...(hasBirch && {
      ...own("birch"),
      ...consent("birch-door", { optional: true, joins: "birch" }),
      ...consent("birch-strict", { studies: ["birch"], tags: ["birch-strict"], versions: erasing }),
      ...consent("birch-vip", { studies: ["birch"], tags: ["vip"] }),
    }),
  };
}

export class Twin {
  names = new Names();
  people = {};
  /** Alder's, by role and way of signing in. */
  staff = {};

  constructor(hasBirch) {
    Object.assign(this, { hasBirch, program: new Hosted(files(hasBirch)) });
  }

  /** Calls a route that must succeed, with names for IDs. */
  async must(client, method, path, body = undefined) {
    const reply = await client.send(method, this.names.fill(path), body && this.names.fill(JSON.stringify(body)));
    expect(reply.status, `${method} ${path}: ${reply.bytes}`).toBeLessThan(300);
    return reply.json;
  }

  both(name, act) {
    return this.names.step(name, act);
  }

  async birchOnly(name, act) {
    if (this.hasBirch) await this.names.step(`${name} (birch)`, act);
  }

  async hire(name, role, studies, by = this.program.owner) {
    const client = await member(this.program, role, { email: `${name}@example.org`, studies }, by);
    this.names.give(name, client.id);
    this.names.give(`${name}'s network`, client.headers["cf-connecting-ip"]);
    return client;
  }

  async token(name, maker, role) {
    const { id, token } = await maker.ok("/tokens", { role, name });
    this.names.give(name, id);
    return new Client(this.program.url, { authorization: `Bearer ${token}` });
  }

  async enroll(name, more = {}) {
    const person = await Person.withAccount(this.program);
    if (more.link) await this.must(person, "POST", "/me/claim", { code: more.link.url.split("#claim=")[1] });
    const enrollment = { language: "en", answers: { name, age: "70" }, ...more, link: undefined };
    person.speaker = this.names.give(name, (await person.ok("/me/enrollment", enrollment)).speaker_id);
    this.people[name] = person;
  }

  async add(by, name, row) {
    const [{ link, problems }] = (await by.ok("/participants", { rows: [row] })).rows;
    expect(problems).toEqual([]);
    this.names.give(name, link.speaker_id);
    return link;
  }

  /** Agrees to all that is required, and opens a sitting. */
  async sit(name, device = "phone") {
    const person = this.people[name];
    for (const { id, optional } of await person.due()) if (!optional) await this.answer(name, id, true);
    person.sitting = (await person.ok("/me/sittings", { device: { device } })).id;
  }

  answer(name, consent, agreed) {
    return this.must(this.people[name], "POST", "/me/agreements", { consent, version: "v1", agreed, signature: name });
  }

  /** The recording is named "ann: basic 1", and then the `remark`. */
  async say(name, text, remark = "", db = -30) {
    const body = sounded({ lead: 0.05, sound: 0.1, tail: 0.05, db });
    const reply = await this.people[name].upload({ task: this.names.fill(`<${text}>`), body });
    expect(reply.status, `${name}, ${text}: ${reply.bytes}`).toBe(201);
    this.names.give(`${name}: ${text}${remark && ` ${remark}`}`, reply.json.id);
  }

  async job(name, by, people, action) {
    const { job } = await this.must(by, "POST", "/jobs", { ...people, action });
    expect(await this.program.owner.ended(this.names.give(name, job))).toMatchObject({ state: "done" });
  }

  async review(by, recording, change) {
    await by.reviewed(this.names.fill(`<${recording}>`), change);
  }

  async note(by, name, about) {
    this.names.give(name, (await this.must(by, "POST", `/participants/<${about}>/notes`, { text: name })).id);
  }
}

const listed = (taskset, ...lines) => ({
  assign: { taskset, pick: "listed", tasks: lines.map((line) => `<${taskset} ${line}>`) },
});

/**
 * All of these are in Alder. Ann joins Birch later, and Bea was in it first. Cal withdraws Birch's consents, Dee leaves
 * Birch, Eve leaves Alder, and Fay has nothing to do with Birch. Alder's staff add Ida and Joy, who signs up.
 */
export async function live(twin) {
  const { program, names, people, staff, hasBirch } = twin;
  const { owner } = program;
  const join = (name, way) => twin.must(people[name], "POST", "/me/studies", way);
  let alder: Client;

  await twin.both("staff came", async () => {
    names.give("url", program.url);
    names.give("program", (await owner.ok("/datasets/facts", { speakers: [] })).program_id);
    names.give("owner's token", (await owner.all("/tokens"))[0].id);
    for (const { id } of await owner.all("/tasksets")) {
      for (const task of await owner.all(`/tasksets/${id}/tasks`)) {
        names.give(task.text, task.id);
        if (task.media) names.give(`${id} file`, task.media);
      }
    }
    alder = await twin.hire("coordinator", "admin", ["alder"]);
    for (const role of ["viewer", "reviewer", "admin"]) {
      staff[`${role} by token`] = await twin.token(`${role}'s token`, alder, role);
      staff[`${role} by cookie`] = await twin.hire(role, role, ["alder"], alder);
    }
    names.give("colleague", (await alder.ok("/staff", { email: "colleague@example.org", role: "viewer" })).id);
    await twin.must(alder, "POST", "/studies/alder/external-ids", { ids: ["007", "A-2", "A-3"] });
  });
  await twin.birchOnly("staff came", async () => {
    twin.birch = await twin.hire("birch-admin", "admin", ["birch"]);
    await twin.token("birch-token", twin.birch, "reviewer");
    await twin.hire("former", "viewer", ["birch"], twin.birch);
    await twin.must(twin.birch, "DELETE", "/staff/<former>");
    await twin.must(owner, "PATCH", "/staff/<colleague>", { studies: ["alder", "birch"] });
    const wide = await owner.ok("/tokens", { role: "viewer", name: "birch-too", studies: ["alder", "birch"] });
    names.give("birch-and-alder-token", wide.id);
    const ids = ["BIRCH-1", "BIRCH-2", "BIRCH-3", "BIRCH-4", "BIRCH-FREE"];
    await twin.must(twin.birch, "POST", "/studies/birch/external-ids", { ids });
  });
  const { birch } = twin;

  await twin.both("Bea enrolled", async () => {
    await twin.enroll("bea", hasBirch ? { external_id: "BIRCH-1", tags: ["birch-link", "vip"] } : {});
    await twin.sit("bea");
    await twin.say("bea", "basic 1");
  });
  await twin.birchOnly("Bea recorded", async () => {
    await twin.job("birch-job", birch, { speakers: ["<bea>"] }, listed("spare", 1, 2, 3, 4));
    await twin.sit("bea", "birch-tablet");
    for (const text of ["birch-words 1", "joint 1", "spare 1", "tagged 1"]) await twin.say("bea", text, "for birch");
    await twin.must(people.bea, "POST", "/me/skips", { tasks: ["<spare 2>", "<joint 2>", "<birch-words 2>"] });
  });
  // The merge of this duplicate is the program's doing, and its yes to the main consent shows.
  await twin.both("Ann's double enrolled", async () => {
    await twin.enroll("double");
    await twin.sit("double");
  });
  await twin.birchOnly("others enrolled", async () => {
    await twin.enroll("birch-only", { link: await twin.add(birch, "birch-only", { email: "known@example.org" }) });
    await join("double", { external_id: "BIRCH-2" });
    await twin.must(birch, "PATCH", "/participants/<double>", { add_tags: ["birch-double"] });
    await twin.enroll("birch-erased", { study: "birch" });
    for (const name of ["birch-only", "double", "birch-erased"]) {
      await twin.sit(name, "birch-tablet");
      for (const text of ["basic 2", "joint 3", "birch-words 1"]) await twin.say(name, text);
    }
    await twin.answer("birch-only", "joint", true);
    await twin.answer("birch-only", "extra", false);
  });

  await twin.both("Ann enrolled", () => twin.enroll("ann", { external_id: "007", tags: ["alder-link"] }));
  for (const name of ["cal", "dee", "eve", "fay"]) {
    await twin.both(`${name} enrolled`, () => twin.enroll(name, { study: "alder" }));
  }
  await twin.both("Gus enrolled", () => twin.enroll("gus"));
  await twin.both("Bea joined", () => join("bea", { external_id: "A-2" }));
  await twin.both("Ida was added", () => twin.add(alder, "ida", { email: "ida@example.org", tags: ["new"] }));
  await twin.both("Joy was added", async () => {
    await twin.enroll("joy", { link: await twin.add(alder, "joy", { email: "joy@example.org", external_id: "A-4" }) });
  });
  await twin.birchOnly("members joined", async () => {
    await join("ann", { external_id: "BIRCH-3" });
    await twin.answer("cal", "birch-door", true);
    await twin.must(owner, "POST", "/participants/<dee>/studies", { study: "birch", external_id: "BIRCH-4" });
    for (const name of ["eve", "joy"]) await join(name, { study: "birch" });
    await twin.add(birch, "birch-stand-in", { email: "ida@example.org", tags: ["birch-new"] });
    const many = Array.from({ length: 48 }, (_, at) => `birch-${at}`);
    await twin.must(birch, "PATCH", "/participants/<ann>", { add_tags: [...many, "vip"] });
    await twin.must(birch, "PATCH", "/participants/<cal>", { add_tags: ["birch-strict"] });
    await twin.job("birch-tagging", owner, { q: "study:birch -tag:vip" }, { tag: { add: ["birch-all"] } });
    await twin.note(birch, "birch-note", "ann");
    await twin.note(birch, "birch-note on a double", "double");
  });

  await twin.both("staff gave tasks and tags", async () => {
    await twin.job("alder-job", alder, { speakers: ["<bea>"] }, listed("spare", 1, 2, 3));
    const q = hasBirch ? "study:alder,birch" : "study:alder";
    await twin.job("job for each study", owner, { q }, listed("spare", 6));
    await twin.must(owner, "PATCH", "/participants/<bea>", { add_tags: ["cohort"] });
    await twin.must(alder, "PATCH", "/participants/<cal>", { add_tags: ["vip"] });
    await twin.note(alder, "alder-note", "ann");
    await twin.note(owner, "program's note", "ann");
  });
  for (const name of ["ann", "bea", "cal", "dee", "eve", "fay"]) {
    await twin.both(`${name} recorded`, async () => {
      await twin.answer(name, "joint", name !== "dee");
      await twin.sit(name);
      for (const text of ["basic 2", "alder-words 1", "joint 3"]) await twin.say(name, text);
    });
  }
  await twin.both("Bea went on", async () => {
    await twin.say("bea", "spare 3");
    await twin.say("bea", "basic 2", "again");
    await twin.must(people.bea, "POST", "/me/skips", { tasks: ["<basic 3>", "<alder-words 2>", "<joint 2>"] });
  });
  await twin.birchOnly("members recorded", async () => {
    // Enough, and loud enough, to make her other takes seem quiet.
    for (let line = 1; line <= 9; line++) await twin.say("ann", `birch-words ${line}`, "", -6);
    for (const name of ["cal", "dee", "eve"]) await twin.say(name, "birch-words 1");
    await twin.sit("ann", "birch-tablet");
    await twin.say("ann", "birch-picture 1");
  });

  await twin.both("reviews were made", async () => {
    await twin.review(owner, "ann: basic 2", { state: "accepted", transcript: "As the program heard it" });
    await twin.review(alder, "ann: alder-words 1", { state: "rejected", reason: "noise" });
    await twin.review(alder, "bea: joint 3", { note: "Clear", ratings: { clarity: 4 } });
    await twin.review(owner, "bea: joint 3", { transcript: "As the program heard it later" });
  });
  await twin.birchOnly("reviews were made", async () => {
    const harsh = { state: "rejected", reason: "other", note: "birch", transcript: "birch", personal: true };
    for (const take of ["ann: basic 2", "bea: basic 2 again", "bea: spare 3", "ann: joint 3", "bea: joint 3"]) {
      await twin.review(birch, take, { ...harsh, ratings: { clarity: 1 } });
    }
    await twin.review(birch, "ann: birch-words 1", { state: "redo", reason: "noise" });
    await twin.must(birch, "GET", "/recordings/<ann: basic 2>/audio");
    await twin.must(birch, "GET", "/participants/<ann>");
    expect((await birch.ok("/review/claims", { limit: 50 })).items.length).toBeGreaterThan(20);
  });

  await twin.both("Eve left", () => twin.must(people.eve, "DELETE", "/me/studies/alder"));
  await twin.birchOnly("members went", async () => {
    // Later than Ann's own take, which it must not supersede.
    await twin.say("double", "basic 2", "again");
    await twin.sit("eve", "birch-tablet");
    await twin.say("eve", "joint 3", "for birch");
    await twin.job("birch-unassigning", birch, { speakers: ["<bea>"] }, { unassign: { taskset: "spare" } });
    for (const consent of ["birch-strict", "birch-terms"]) await twin.answer("cal", consent, false);
    await twin.must(people.dee, "DELETE", "/me/studies/birch");
    await erase(program, owner, names.fill("/participants/<birch-erased>"));
  });

  await twin.both("Ann was merged", () => twin.must(owner, "POST", "/participants/<double>/merge", { into: "<ann>" }));

  const unmeasured = async () => {
    // Asking hastens it.
    await owner.ok("/datasets/count", {});
    return program.sql("SELECT id FROM recordings WHERE measure_at IS NOT NULL");
  };
  await expect.poll(unmeasured, { intervals: [100] }).toEqual([]);
}
