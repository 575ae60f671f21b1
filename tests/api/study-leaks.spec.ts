import { Client } from "../support/client.ts";
import { test as base, expect } from "../support/fixtures.ts";
import { change, PARTINGS, READS, SIGN_OUTS, TRAIL, VIEWS } from "../support/probes.ts";
import { differences } from "../support/transcript.ts";
import { live, Twin } from "../support/twins.ts";

const OWNER = "owner with ?study=";
const FOR_THE_PROGRAM = ["program-viewer", "program-admin", "program-owner", "owner"];
const NOT_FOR_STAFF = ["anyone", "account", "participant"];

const test = base.extend({
  /** Without Birch, and with it. */
  twins: [
    async ({ playwright: _ }, use) => {
      const twins = [new Twin(false), new Twin(true)];
      try {
        await Promise.all(twins.map((twin) => twin.program.start()));
        await Promise.all(twins.map(live));
        const [plain, full] = twins.map((twin) => twin.names.values);
        // Birch's IDs name nothing in the other twin, once its notes' numbers are out of the way.
        for (const [name, id] of full) if (!plain.has(name)) plain.set(name, name.includes("note") ? `900${id}` : id);
        await use(twins);
      } finally {
        await Promise.all(twins.map((twin) => twin.program.remove()));
      }
    },
    { scope: "worker", timeout: 180_000 },
  ],
});

async function staffRoutes({ owner }) {
  const routes = Object.entries((await owner.ok("/openapi.json")).paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { "x-access": access }]) => {
      const name = `${method.toUpperCase()} ${path.slice("/api/v1".length)}`;
      const pattern = new RegExp(`^${name.replace(/{\w+}/g, "[^/?]+")}(\\?|$)`);
      return { name, access, has: (request) => pattern.test(request.replace(/ {.*/, "")) };
    }),
  );
  return routes.filter(({ access }) => !NOT_FOR_STAFF.includes(access));
}

/** Puts every probe to one twin, as each kind of caller. Gives what was asked and answered, with names for IDs. */
async function interview({ program, names, staff }, routes) {
  const [heard, callers] = [[], { ...staff, [OWNER]: program.owner }];
  const send = async (caller, method, path, body) => {
    const address = names.fill(caller === OWNER ? withParameter(path, "study=alder") : path);
    const client = new Client(program.url, { ...callers[caller].headers });
    return client.send(method, address, body && names.fill(JSON.stringify(body)));
  };
  const ask = async (caller, method, path, body) => {
    // These ignore `?study=`, or name another.
    if (caller === OWNER && /^\/console\/me|^\/studies$|study=/.test(path)) return;
    const request = `${method} ${path}${body ? ` ${JSON.stringify(body)}` : ""}`;
    let reply = await send(caller, method, path, body);
    heard.push({ caller, request, reply });
    while (reply.json?.next && path.includes("limit=")) {
      reply = await send(caller, method, withParameter(path, `cursor=${reply.json.next}`), body);
      heard.push({ caller, request, reply });
    }
    return reply.status < 300 ? reply.json : undefined;
  };
  const round = (name, who, probes) =>
    names.step(name, async () => {
      for (const caller of who) for (const probe of probes) await ask(caller, ...probe);
    });

  const everyone = Object.keys(callers);
  const oneForEachRoute = routes.flatMap((route) =>
    READS.filter((probe) => route.has(`${probe[0]} ${probe[1]}`)).slice(0, 1),
  );
  await round("all read", everyone, oneForEachRoute);
  await round("some searched", ["viewer by token", "admin by cookie"], READS);
  const closed = routes.filter(({ access }) => FOR_THE_PROGRAM.includes(access));
  const filled = closed.map(({ name }) => name.replace("{speaker_id}", "<ann>").replace(/{\w+}/g, "birch").split(" "));
  await round("partners overreached", Object.keys(staff), filled);
  for (const [turn, caller] of everyone.entries()) {
    const name = (name, value) => value && names.give(name, value);
    const tools = { ask: (...probe) => ask(caller, ...probe), name, ended: (job) => program.owner.ended(job) };
    await names.step(`${caller} made changes`, () => change(tools, turn));
  }
  await round("all read again", ["reviewer by cookie", OWNER], VIEWS);
  await round("some were removed", ["admin by token"], [...PARTINGS, ...VIEWS]);
  await round("the trail was read", everyone, TRAIL.slice(0, 2));
  await round("the trail was searched", ["admin by token"], TRAIL.slice(2));
  await round("one signed out", ["admin by cookie"], SIGN_OUTS.slice(1));
  await round("all signed out", everyone, SIGN_OUTS);
  const read = names.reader();
  return heard.map(({ caller, request, reply }) => ({ caller, request, ...inOrder(request, read(reply)) }));
}

const withParameter = (path, parameter) => `${path}${path.includes("?") ? "&" : "?"}${parameter}`;

/** Sorts by name the few lists that come in the order of random speaker IDs. */
function inOrder(request, reply) {
  const bySpeaker = (one, other) => one.speaker_id.localeCompare(other.speaker_id);
  if (request.includes("sort=speaker_id")) reply.body.items.sort(bySpeaker);
  if (request.includes("/datasets/facts")) reply.body.speakers?.sort(bySpeaker);
  if (request.includes("/audit")) for (const entry of reply.body.items ?? []) entry.detail?.speakers?.sort();
  return reply;
}

/** What Birch's own staff see, which nothing that Alder's do may change. */
function birchView({ birch, names }) {
  const paths = ["/participants", "/participants/<ann>/notes", "/participants/<bea>/tasks", "/recordings", "/jobs"];
  return Promise.all(
    [...paths, "/staff", "/tokens", "/studies/birch/external-ids"].map((path) => birch.all(names.fill(path))),
  );
}

test("one study's staff get the same reply from every staff route, whether or not another study exists", async ({
  twins,
}) => {
  const routes = await staffRoutes(twins[0].program);
  const before = await birchView(twins[1]);
  const [plain, full] = await Promise.all(twins.map((twin) => interview(twin, routes)));

  // A new route fails here. Sameness proves nothing where a route was never asked, or refused everyone.
  for (const { name, access, has } of routes) {
    const replies = full.filter(({ caller, request }) => caller !== OWNER && has(request));
    const statuses = [...new Set(replies.map(({ status }) => status))];
    if (FOR_THE_PROGRAM.includes(access)) expect(statuses, name).toEqual([403]);
    else expect(Math.min(...statuses), `${name} needs a probe that succeeds`).toBeLessThan(300);
  }
  expect(full.filter(({ status }) => status >= 500)).toEqual([]);

  const faults = plain.flatMap((reply, at) => differences(reply, full[at], `${reply.caller}, ${reply.request} `));
  expect(faults.slice(0, 20), `${faults.length} differences`).toEqual([]);
  expect(full).toHaveLength(plain.length);
  // An error may repeat what was asked.
  const unprompted = full.filter(({ request }) => !/birch/i.test(request));
  expect(unprompted.filter((reply) => /birch/i.test(JSON.stringify(reply)))).toEqual([]);
  expect(differences(before, await birchView(twins[1])), "what Birch's staff see").toEqual([]);

  const first = (request) => full.find((reply) => reply.request === request && reply.caller === "admin by cookie").body;
  expect(first("GET /stats")).toMatchObject({ participants: 7, recordings: 20 });
  expect(first("GET /participants/<bea>")).toMatchObject({
    studies: ["alder"],
    tags: ["cohort"],
    external_ids: [{ study: "alder", id: "A-2" }],
    recordings: 5,
    created_at: "<when Bea joined>",
  });
});

test("the same comparison does find the other study in what the whole program's staff get", async ({ twins }) => {
  const paths = [
    "/stats",
    "/studies",
    "/participants/<ann>",
    "/participants/<ann>/notes",
    "/participants/<ann>/devices",
  ];
  paths.push("/participants/<bea>/tasks", "/recordings/<cal: basic 2>", "/tasksets/joint", "/consents/joint");
  for (const path of [...paths, "/jobs", "/staff", "/tokens", "/audit?action=change"]) {
    const replies = twins.map(async ({ program, names }) => names.reader()(await program.owner.get(names.fill(path))));
    expect(differences(...(await Promise.all(replies))).join(), path).toMatch(/birch/);
  }
});

test("what cannot be hidden tells no more than the manual says", async ({ twins: [, twin] }) => {
  const { names, birch } = twin;
  const alder = await twin.hire("latecomer", "admin", ["alder"]);
  const path = "/studies/alder/external-ids";
  const before = await alder.all(path);
  // The same words for an ID that is held and for one that is free.
  const refusals = [];
  for (const id of ["BIRCH-1", "BIRCH-FREE"]) {
    const { refusal, json } = await alder.post(path, { ids: ["fresh", id, "BIRCH-3"] });
    refusals.push([refusal, JSON.stringify(json).replaceAll(id, "ID")]);
  }
  expect(refusals).toEqual(Array(2).fill(["409 taken", refusals[0][1]]));
  expect(refusals[0][1]).not.toMatch(/birch/i);
  expect(await alder.all(path)).toEqual(before);
  expect(await alder.all(`/audit?action=change.external_ids&staff_id=${alder.id}`)).toMatchObject(
    Array(2).fill({ detail: { action: "refuse" } }),
  );

  // A taken staff address does not say whose colleague it is.
  const central = await twin.hire("central", "viewer", undefined);
  const invite = async ({ email }) =>
    String((await alder.post("/staff", { email, role: "viewer" })).bytes).replace(email, "");
  expect(await invite(birch)).toEqual(await invite(central));
  expect(await invite(birch)).toContain('"taken"');
  const shared = await twin.hire("shared", "viewer", ["alder", "birch"]);
  for (const reply of [
    await alder.patch(`/staff/${shared.id}`, { role: "admin" }),
    await alder.post(`/staff/${shared.id}/link`),
  ]) {
    expect([reply.refusal, /birch/i.test(String(reply.bytes))]).toEqual(["403 forbidden", false]);
  }

  const canRedo = async (take) => (await alder.ok(names.fill(`/recordings/<fay: ${take}>`))).can_redo;
  expect([await canRedo("alder-words 1"), await canRedo("joint 3")], "a taskset is shared").toEqual([true, false]);

  // These need an ID that cannot be guessed.
  const job = await alder.post("/jobs", { id: names.fill("<birch-job>"), q: "", action: { unassign: {} } });
  expect([job.refusal, /birch|spare/.test(String(job.bytes))]).toEqual(["409 taken", false]);
  const erased = names.fill("<birch-erased: basic 2>");
  expect(await alder.ok("/datasets/erased", { recordings: [erased] })).toEqual({ recordings: [erased] });
});
