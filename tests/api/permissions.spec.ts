import { randomUUID } from "node:crypto";
import { Client, Person, staff } from "../support/client.ts";
import { SMALLEST, VARIED } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const STAFF = ["viewer", "reviewer", "admin", "owner"];
const ADMITS = {
  anyone: ["stranger", "account", "participant", ...STAFF, "partner"],
  account: ["account", "participant"],
  participant: ["participant"],
  "participant-or-staff": ["participant", ...STAFF, "partner"],
  viewer: [...STAFF, "partner"],
  reviewer: [...STAFF.slice(1), "partner"],
  "program-viewer": STAFF,
  "program-admin": STAFF.slice(2),
  owner: ["owner"],
};

/** A new route fails the test below until it is listed here. */
const ROUTES = {
  "GET /openapi.json": "anyone",
  "GET /auth/account-number": "anyone",
  "POST /auth/account-number": "anyone",
  "POST /auth/owner": "anyone",
  "POST /console/sign-in": "anyone",
  "POST /claims/check": "anyone",
  "GET /me": "account",
  "POST /me/claim": "account",
  "POST /me/enrollment": "account",
  "POST /me/preferences": "account",
  "POST /me/agreements": "participant",
  "POST /me/sittings": "participant",
  "POST /me/skips": "participant",
  "GET /me/tasks": "participant",
  "GET /me/tasks/{id}": "participant",
  "GET /me/recordings": "participant",
  "GET /me/recordings/{id}/audio": "participant",
  "GET /media/{name}": "participant-or-staff",
  "PUT /me/takes/{uuid}": "participant",
  "GET /consents/{id}/{version}": "participant-or-staff",
  "GET /console/me": "viewer",
  "POST /console/sign-out": "viewer",
  "GET /stats": "viewer",
  "GET /tasksets/{id}/tasks": "viewer",
  "GET /participants": "viewer",
  "GET /participants/{speaker_id}": "viewer",
  "POST /participants/search": "viewer",
  "GET /participants/{speaker_id}/tasks": "viewer",
  "GET /participants/{speaker_id}/devices": "viewer",
  "GET /overview": "viewer",
  "GET /tasksets": "viewer",
  "GET /tasksets/{id}": "viewer",
  "GET /tasksets/{id}/prompts.csv": "viewer",
  "GET /consents": "viewer",
  "GET /consents/{id}": "viewer",
  "GET /invitations/preview": "viewer",
  "GET /recordings": "viewer",
  "GET /recordings/{id}/audio": "reviewer",
  "GET /consents/{id}/{version}/preview": "program-viewer",
  "POST /participants": "program-admin",
  "PATCH /participants/{speaker_id}": "program-admin",
  "GET /participants/{speaker_id}/merge": "program-admin",
  "POST /participants/{speaker_id}/merge": "program-admin",
  "GET /participants/{speaker_id}/notes": "program-admin",
  "POST /participants/{speaker_id}/notes": "program-admin",
  "DELETE /notes/{id}": "program-admin",
  "POST /claim-links": "program-admin",
  "POST /assignments": "program-admin",
  "POST /jobs": "program-admin",
  "POST /jobs/preview": "program-admin",
  "GET /jobs": "program-admin",
  "GET /jobs/{id}": "program-admin",
  "GET /sources": "program-admin",
  "GET /sources/{sha256}": "program-admin",
  "POST /console/links": "owner",
  "POST /auth/sign-out": "account",
};

test("every route admits exactly the callers that it declares", async ({ serve }) => {
  const program = await serve(VARIED);
  const { paths } = await new Client(program.url).ok("/openapi.json");
  const declared = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, entry]) => [`${method.toUpperCase()} ${path.slice(7)}`, entry["x-access"]]),
  );
  expect(Object.fromEntries(declared)).toEqual(ROUTES);

  const participant = await Person.ready(program);
  program.sql("INSERT INTO memberships VALUES (?, 'north')", participant.speaker);
  program.sql("UPDATE assignments SET study = 'north'");
  const recording = (await participant.upload()).json.id;
  const twin = await Person.enrolled(program);
  const { job } = await program.owner.ok("/assignments", { speakers: [], taskset: "basic", pick: "all" });
  const source = (await program.owner.ok("/sources")).files.find(({ media }) => !media);
  const callers = {
    stranger: new Client(program.url),
    impostor: new Client(program.url, { authorization: "Bearer sayso_guess", cookie: "__Host-sayso=a.b.c" }),
    account: await Person.withAccount(program),
    participant,
    ...Object.fromEntries(STAFF.map((role) => [role, staff(program, role)])),
    partner: staff(program, "admin", { studies: ["north"] }),
  };
  for (const [route, access] of Object.entries(ROUTES)) {
    const [method, pattern] = route.split(" ");
    const path = pattern
      .replace("{id}/{version}", "main/v1")
      .replace("tasks/{id}", `tasks/${participant.tasks[0].id}`)
      .replace("{name}", participant.tasks[1].media)
      .replace("tasksets/{id}", "tasksets/basic")
      .replace("consents/{id}", "consents/main")
      .replace("jobs/{id}", `jobs/${job}`)
      .replace("notes/{id}", "notes/1")
      .replace("{sha256}", source.sha256)
      .replace("/merge", `/merge?into=${twin.speaker}`)
      .replace("invitations/preview", "invitations/preview?language=en")
      .replace("{id}/audio", `${recording}/audio`)
      .replace("{speaker_id}", participant.speaker)
      .replace("{uuid}", randomUUID());
    for (const [name, caller] of Object.entries(callers)) {
      const { status, refusal } = await caller.send(method, path);
      // No body is sent, so a caller who is let in to a route that takes one gets 400.
      if (ADMITS[access].includes(name === "impostor" ? "stranger" : name)) {
        expect(method === "GET" ? [200] : [200, 204, 400], `${name}: ${route}`).toContain(status);
      } else {
        expect(["401 unauthenticated", "403 forbidden", "409 not_enrolled"], `${name}: ${route}`).toContain(refusal);
      }
    }
  }
});

test("one participant cannot use another's sitting, task or take", async ({ shared }) => {
  const [mine, theirs] = [await Person.ready(shared), await Person.ready(shared, { tags: ["als"] })];
  const uuid = randomUUID();
  const stored = await theirs.upload({ uuid });
  expect((await mine.upload({ sitting: theirs.sitting })).refusal).toBe("404 not_found");
  expect((await mine.upload({ task: theirs.tasks[0].id })).refusal).toBe("403 task_not_assigned");
  expect((await mine.get(`/recordings/${stored.json.id}/audio`)).status).toBe(403);
  expect(await mine.ok(`/me?speaker_id=${theirs.speaker}`)).toMatchObject({ speaker_id: mine.speaker, recordings: 0 });
  const own = await mine.upload({ uuid });
  expect([own.status, own.json.id === stored.json.id]).toEqual([201, false]);
});

test("a participant's cookie is no staff cookie, and an altered one is nobody's", async ({ shared }) => {
  const [mine, theirs] = [await Person.ready(shared), await Person.ready(shared)];
  const [token, other] = [mine, theirs].map((person) => person.headers.cookie.split("=")[1].split("."));
  const unsigned = Buffer.from('{"alg":"none"}').toString("base64url");
  for (const forged of [
    [token[0], other[1], token[2]],
    [unsigned, other[1], ""],
  ]) {
    expect((await new Client(shared.url).get("/me", { cookie: `__Host-sayso=${forged.join(".")}` })).status).toBe(401);
  }
  expect((await new Client(shared.url).get("/stats", { cookie: `__Host-sayso-staff=${token.join(".")}` })).status).toBe(
    401,
  );
});

test("a request from another site is refused, even with the cookie", async ({ shared }) => {
  const person = await Person.ready(shared);
  const open = (headers) => person.send("POST", "/me/sittings", { device: {} }, headers);
  for (const headers of [{ origin: "https://other.example" }, { origin: "null" }, { "sec-fetch-site": "same-site" }]) {
    expect((await open(headers)).refusal).toBe("403 cross_site");
  }
  expect((await open({ origin: shared.url, "sec-fetch-site": "same-origin" })).status).toBe(200);
});

test("staff limited to studies see only their own, and an empty list grants nothing", async ({ serve }) => {
  const program = await serve(SMALLEST);
  const [member, outsider] = [await Person.ready(program, { tags: ["private"] }), await Person.ready(program)];
  program.sql("INSERT INTO memberships VALUES (?, 'north')", member.speaker);
  program.sql("UPDATE assignments SET study = 'north' WHERE speaker_id = ?", member.speaker);
  const [own, foreign] = [(await member.upload()).json.id, (await outsider.upload()).json.id];

  const partner = staff(program, "admin", { studies: ["north"] });
  expect(await partner.all("/participants")).toMatchObject([
    { speaker_id: member.speaker, tags: [], studies: ["north"] },
  ]);
  expect(await partner.all("/participants?q=tag:private")).toEqual([]);
  expect(await partner.ok(`/participants/${member.speaker}`)).toMatchObject({ agreements: [], answers: [] });
  expect(await partner.all("/recordings")).toMatchObject([{ id: own }]);
  expect((await partner.ok("/stats")).recordings).toBe(1);
  expect((await partner.get(`/recordings/${own}/audio`)).status).toBe(200);
  const theirs = ["", "/tasks", "/devices"].map((part) => `/participants/${outsider.speaker}${part}`);
  for (const path of [...theirs, `/recordings/${foreign}/audio`]) expect((await partner.get(path)).status).toBe(404);
  const { funnel, days } = await partner.ok("/overview?days=2");
  expect([funnel.started, days[0].recordings + days[1].recordings]).toEqual([1, 1]);
  expect(await partner.ok("/consents/main")).toMatchObject({ audience: 0, versions: [{ agreed: 0 }] });
  expect(await partner.all(`/participants/${member.speaker}/tasks`)).toHaveLength(5);
  expect(await partner.all(`/participants/${member.speaker}/devices`)).toEqual([]);

  const nobody = staff(program, "admin", { studies: [] });
  expect([await nobody.all("/participants"), await nobody.all("/recordings")]).toEqual([[], []]);
  expect(await nobody.ok("/stats")).toMatchObject({ participants: 0, recordings: 0 });
  expect((await nobody.all("/tasksets/basic/tasks"))[0]).toMatchObject({ recordings: 0, assignments: 0 });
  expect(await nobody.ok("/overview")).toMatchObject({ recorded_ms: 0, funnel: { started: 0 } });
});
