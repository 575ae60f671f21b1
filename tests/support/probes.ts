// What Alder's staff ask of the twins. `<name>` stands for an ID: Birch's are real in one twin, and name nothing in the
// other.

/** It is about noon there, so no day ends while a test runs. */
const hours = new Date().getUTCHours() - 12;
const ZONE = `Etc/GMT${hours < 0 ? "" : "+"}${hours}`;

const query = (path, values) => `${path}?${new URLSearchParams(values)}`.replace(/%3C.*?%3E/g, decodeURIComponent);
const get = (path) => ["GET", path];
const post = (path, body) => ["POST", path, body];
const each = (...lists) => lists.reduce((all, list) => all.flatMap((start) => list.map((end) => start + end)));

const MEMBERS = ["<ann>", "<bea>", "<cal>", "<dee>", "<joy>", "<ida>"];
const OUTSIDERS = ["<eve>", "<birch-only>", "<double>", "<birch-erased>", "<birch-stand-in>"];
const TAKES = ["<ann: basic 2>", "<bea: joint 3>", "<bea: spare 3>", "<cal: basic 2>", "<eve: joint 3>"];
const HIDDEN_TAKES = ["<ann: birch-words 1>", "<bea: spare 1 for birch>", "<double: basic 2>", "<bea: basic 1>"];
const FILTERS = [
  ...["study:birch", "-study:birch", "study:alder,birch", "tag:birch-link,vip", "-tag:vip", "taglike:birch*", "birch"],
  ...["BIRCH-3", "007", "known@", "<double>", "<birch-only>", "status:declined", "status:active"],
  ...["recordings>3", "tasks>22", "remainingtasks>19", "lastrecorded:never"],
];
const SORTS = ["created", "speaker_id", "recordings", "tasks", "remaining_tasks", "last_recorded"];
const EVERYTHING = { review: ["unreviewed", "accepted", "rejected", "redo"], include: ["superseded", "personal"] };
const CHOICES = [
  {},
  EVERYTHING,
  { review: ["rejected"] },
  { flagged: true },
  { q: "tag:vip" },
  { q: "study:birch" },
  { speakers: ["<eve>"] },
  { speakers: ["<birch-only>"] },
  { speakers: ["<double>"] },
  { tasksets: ["birch-words"] },
  { tasksets: ["spare", "joint", "tagged"] },
  { consents: ["birch-terms"] },
  { any_consent: ["joint", "birch-door"] },
];

/** Each is followed to its last page. Together they show nearly all that a change could touch. */
export const VIEWS = [
  ...["/stats", "/studies", query("/overview", { tz: ZONE, days: 2 }), "/participants?limit=4", "/recordings?limit=9"],
  ...["/tasksets", "/consents", "/jobs", "/staff", "/tokens", "/studies/alder/external-ids?limit=3"],
  ...each(["/participants/"], MEMBERS, ["", "/tasks"]),
  ...each(["/tasksets/"], ["basic", "spare", "joint", "tagged"], ["", "/tasks"]),
].map(get);

export const READS = [
  ...VIEWS,
  ...[
    ...["/console/me", "/review/scales", "/recordings?order=desc", "/media/<alder-picture file>"],
    ...FILTERS.map((q) => query("/participants", { q })),
    ...SORTS.map((sort) => query("/participants", { sort, order: "asc" })),
    ...each(["/participants/"], ["<ann>", "<bea>"], ["/devices", "/notes", "/tasks?state=skipped"]),
    ...each(["/participants/"], OUTSIDERS),
    ...each(["/participants/<double>"], ["/tasks", "/devices", "/notes"]),
    ...each(["/recordings?speaker_id="], ["<ann>", "<eve>", "<birch-only>", "<double>"]),
    ...each(["/recordings/"], [...TAKES, ...HIDDEN_TAKES], ["", "/audio", "/reviews"]),
    ...each(["/tasksets?sort="], ["participants", "recordings"]),
    ...each(["/tasksets/"], ["alder-words", "birch-words"], ["", "/tasks", "/prompts.csv"]),
    ...each(["/tasksets/spare/tasks?"], ["sort=skips&order=desc", "archived=true", "q=<birch-words 1>"]),
    ...each(["/consents?sort="], ["audience", "agreed"]),
    ...each(["/consents/"], ["main", "joint", "alder-terms", "birch-terms", "birch-door"], ["", "/v1", "/v1/preview"]),
    ...each(["/invitations/preview?language=en"], ["", "&tags=vip,birch-link,birch-strict", "&study=birch"]),
    ...each(["/jobs/"], ["<alder-job>", "<job for each study>", "<birch-job>", "<birch-tagging>"]),
    ...each(["/studies/alder/external-ids?"], ["q=birch", "q=<double>", "state=assigned"]),
    ...["/studies/birch/external-ids", "/stats?study=birch", "/participants?study=birch"],
  ].map(get),
  ...["birch", "vip", "known@example.org"].map((q) => post("/participants/search", { q })),
  ...CHOICES.flatMap((choice) => [post("/datasets/count", choice), post("/datasets/recordings?limit=12", choice)]),
  post("/datasets/facts", { speakers: [...MEMBERS, ...OUTSIDERS] }),
  post("/datasets/erased", { recordings: [...TAKES, ...HIDDEN_TAKES] }),
  ...[
    { assign: { taskset: "spare", pick: "all" } },
    { assign: { taskset: "tagged", pick: "least-recorded", count: 1 } },
    { assign: { taskset: "birch-words", pick: "all" } },
    { assign: { taskset: "spare", pick: "listed", tasks: ["<birch-words 1>"] } },
    { unassign: {} },
    { unassign: { taskset: "birch-words" } },
    { unassign: { tasks: ["<birch-words 10>"] } },
    { tag: { add: ["vip", "birch-strict", "more"] } },
    { tag: { remove: ["vip", "birch-link"] } },
  ].map((action) => post("/jobs/preview", { q: "", action })),
  post("/jobs/preview", { speakers: OUTSIDERS, action: { unassign: {} } }),
  post("/jobs/preview", { q: "", except: ["<double>"], action: { unassign: {} } }),
  post("/jobs/preview", { q: "study:birch", action: { tag: { add: ["more"] } } }),
  post("/participants", { preview: true, rows: [{ email: "known@example.org" }, { speaker_id: "<birch-only>" }] }),
];

/** The trail grows with every look, so it is read apart. */
export const TRAIL = [
  "/audit?limit=500",
  "/audit.csv?action=change",
  ...each(["/audit?q="], ["birch", "<birch-admin>", "<birch-job>"]),
  ...each(["/audit?action=change&speaker_id="], ["<ann>", "<double>", "<birch-erased>"]),
  "/audit?staff_id=<birch-admin>",
].map(get);

/**
 * One caller's turn at changing things. `ask` gives the body of a reply if it is a success, and `name` names an ID that
 * this turn has made.
 */
export async function change({ ask, name, ended }, turn) {
  const mine = (what) => `<${what} ${turn}>`;
  const nameLink = (what, link) => name(`${what} ${turn}`, link?.url.split("=").at(-1));

  await ask("POST", "/review/claims", { limit: 3 });
  await ask("POST", "/review/claims", { limit: 50, choice: { tasksets: ["joint"] } });
  await ask("DELETE", "/review/claims");
  for (const take of ["<ann: basic 2>", "<ann: joint 3>", "<bea: alder-words 1>", ...HIDDEN_TAKES.slice(0, 2)]) {
    const version = (await ask("GET", `/recordings/${take}`))?.review.version ?? 0;
    const verdict = take.includes("joint") || turn % 2 ? { state: "accepted" } : { state: "redo", reason: "noise" };
    await ask("PATCH", `/recordings/${take}/review`, { version, note: `Turn ${turn}`, ...verdict });
  }

  const rows = [{ email: "known@example.org" }, { email: `new-${turn}@example.org`, external_id: `NEW-${turn}` }];
  for (const [at, row] of rows.entries()) {
    const link = (await ask("POST", "/participants", { rows: [{ ...row, tags: ["vip"] }] }))?.rows[0].link;
    name(`added ${at} ${turn}`, link?.speaker_id);
    nameLink(`link ${at}`, link);
  }
  const renewed = await ask("POST", "/claim-links", { speakers: ["<ida>", "<joy>", ...OUTSIDERS] });
  nameLink("new link", renewed?.links[0]);
  for (const [whom, body] of [
    ["<ann>", { add_tags: ["vip", `one-${turn}`, `two-${turn}`] }],
    ["<ann>", { remove_tags: ["vip", "birch-1"] }],
    ["<bea>", { remove_tags: ["cohort"] }],
    ["<bea>", { suspended: true }],
    ["<joy>", { email: "known@example.org" }],
    ["<birch-only>", { add_tags: ["vip"] }],
    ["<double>", { add_tags: ["vip"] }],
    [mine("added 0"), { email: `moved-${turn}@example.org` }],
    [mine("added 1"), { email: "known@example.org" }],
    [mine("added 1"), { email: "" }],
  ]) {
    await ask("PATCH", `/participants/${whom}`, body);
  }

  name(`note ${turn}`, (await ask("POST", "/participants/<ann>/notes", { text: `Turn ${turn}` }))?.id);
  await ask("POST", "/participants/<double>/notes", { text: "Lost" });
  for (const note of ["<birch-note>", "<program's note>", mine("note")]) await ask("DELETE", `/notes/${note}`);

  for (const [at, [path, body]] of [
    ["/assignments", { speakers: ["<bea>", "<birch-only>"], taskset: "spare", pick: "all" }],
    ["/assignments", { speakers: ["<bea>"], taskset: "birch-words", pick: "all" }],
    ["/jobs", { speakers: ["<ann>"], action: { unassign: { taskset: "joint" } } }],
    ["/jobs", { q: "007", total: 1, action: { tag: { add: [`job-${turn}`], remove: ["vip"] } } }],
    ["/jobs", { q: "tag:birch-link", action: { unassign: {} } }],
  ].entries()) {
    const job = (await ask("POST", path, body))?.job;
    name(`job ${at} ${turn}`, job);
    if (job) await ended(job);
  }

  for (const study of ["alder", "birch"]) {
    const path = `/studies/${study}/external-ids`;
    await ask("POST", path, { ids: [`MORE-${turn}`, "007"] });
    const drawn = (await ask("POST", `${path}/generate`, { count: 1, prefix: `Z${turn}-` }))?.ids[0];
    name(`drawn for ${study} ${turn}`, drawn);
    for (const action of ["unassign", "archive", "delete"]) {
      await ask("POST", `${path}/change`, { action, ids: ["BIRCH-3", "BIRCH-FREE", `MORE-${turn}`] });
    }
    for (const whom of ["<dee>", "<eve>", "<birch-only>"])
      await ask("POST", `/participants/${whom}/studies`, { study });
    for (const whom of [mine("added 0"), "<double>"]) await ask("DELETE", `/participants/${whom}/studies/${study}`);
  }
  await ask("POST", "/participants/<cal>/studies", { study: "alder", external_id: "A-3" });
  await ask("DELETE", "/participants/<ann>/studies/birch");

  const hired = await ask("POST", "/staff", { email: `hired-${turn}@example.org`, role: "viewer" });
  name(`hired ${turn}`, hired?.id);
  name("former", (await ask("POST", "/staff", { email: "former@example.org", role: "viewer" }))?.id);
  await ask("POST", "/staff", { email: "wider@example.org", role: "viewer", studies: ["alder", "birch"] });
  for (const whom of [mine("hired"), "<birch-admin>"]) {
    await ask("PATCH", `/staff/${whom}`, { role: "reviewer" });
    await ask("PATCH", `/staff/${whom}`, { studies: ["birch"] });
    nameLink(`way in for ${whom.slice(1, 6)}`, await ask("POST", `/staff/${whom}/link`));
    await ask("DELETE", `/staff/${whom}`);
  }
  await ask("PATCH", "/staff/<colleague>", { studies: ["alder"] });
  const token = await ask("POST", "/tokens", { role: "viewer" });
  name(`token ${turn}`, token?.id);
  name(`secret ${turn}`, token?.token);
  await ask("POST", "/tokens", { role: "viewer", studies: ["birch"] });
  for (const id of [mine("token"), "<birch-token>", "<birch-and-alder-token>"]) await ask("DELETE", `/tokens/${id}`);
}

/** What can be done only once, to those whom Birch has too. */
export const PARTINGS = [
  ["DELETE", "/participants/<joy>/studies/alder"],
  ["DELETE", "/staff/<colleague>"],
];

export const SIGN_OUTS = [post("/console/sign-out"), post("/console/sign-out-everywhere")];
