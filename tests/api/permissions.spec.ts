import { randomUUID } from "node:crypto";
import { Client, member, Person, staff } from "../support/client.ts";
import { SMALLEST, study, VARIED } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";
import { Journal, SYMPTOMS } from "../support/own-data.ts";

const NORTH = study("north", { open: true });
const ROLES = ["viewer", "reviewer", "admin", "owner"];
/** Each role from `lowest` up, by token and in the console. */
const from = (lowest) => ROLES.slice(ROLES.indexOf(lowest)).flatMap((role) => [role, `${role} in the console`]);
const partners = (lowest) => ROLES.slice(ROLES.indexOf(lowest), -1).map((role) => `partner ${role}`);
const NOBODIES = ["stranger", "impostor", "removed", "expired", "expired token"];
const ADMITS = {
  anyone: [...NOBODIES, "account", "participant", ...from("viewer"), ...partners("viewer")],
  account: ["account", "participant"],
  participant: ["participant"],
  "participant-or-staff": ["participant", ...from("viewer"), ...partners("viewer")],
  viewer: [...from("viewer"), ...partners("viewer")],
  reviewer: [...from("reviewer"), ...partners("reviewer")],
  admin: [...from("admin"), ...partners("admin")],
  "program-admin": from("admin"),
  owner: from("owner"),
  "program-owner": from("owner"),
};

/** A new route fails the test below until it is listed here. */
const ROUTES = {
  "GET /openapi.json": "anyone",
  "GET /auth/account-number": "anyone",
  "POST /auth/account-number": "anyone",
  "POST /auth/owner": "anyone",
  "POST /console/sign-in": "anyone",
  "POST /claims/check": "anyone",
  "GET /health": "anyone",
  "POST /auth/email": "anyone",
  "POST /auth/email/check": "anyone",
  "POST /auth/email/confirm": "anyone",
  "POST /auth/provider": "anyone",
  "POST /auth/provider/finish": "anyone",
  "POST /auth/external-id": "anyone",
  "POST /studies/check": "anyone",
  "GET /console/methods": "anyone",
  "POST /console/claim": "anyone",
  "POST /console/email": "anyone",
  "POST /console/email/confirm": "anyone",
  "POST /console/provider": "anyone",
  "POST /console/provider/finish": "anyone",
  "POST /console/access": "anyone",
  "GET /me": "account",
  "POST /me/claim": "account",
  "POST /me/enrollment": "account",
  "POST /me/preferences": "account",
  "POST /me/agreements": "participant",
  "POST /me/sittings": "participant",
  "POST /me/skips": "participant",
  "GET /me/studies": "participant",
  "POST /me/studies": "participant",
  "DELETE /me/studies/{id}": "participant",
  "GET /me/identities": "participant",
  "POST /me/identities/account-number": "participant",
  "POST /me/identities/email": "participant",
  "POST /me/identities/email/confirm": "participant",
  "POST /me/identities/provider": "participant",
  "POST /me/identities/provider/finish": "participant",
  "DELETE /me/identities/{id}": "participant",
  "GET /me/tasks": "participant",
  "GET /me/tasks/{id}": "participant",
  "GET /me/recordings": "participant",
  "GET /me/recordings/{id}/audio": "participant",
  "POST /me/account-number/check": "participant",
  "GET /me/consents": "participant",
  "GET /me/answers": "participant",
  "PUT /me/answers": "participant",
  "GET /me/data": "participant",
  "GET /me/data/{table}": "participant",
  "GET /me/journals": "participant",
  "POST /me/journals": "participant",
  "GET /me/journals/{journal}/entries": "participant",
  "PUT /me/journals/{journal}/entries/{entry}": "participant",
  "GET /me/journals/{journal}/entries/{entry}/audio": "participant",
  "GET /media/{name}": "participant-or-staff",
  "PUT /me/takes/{uuid}": "participant",
  "GET /consents/{id}/{version}": "participant-or-staff",
  "GET /console/me": "viewer",
  "GET /studies": "viewer",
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
  "GET /recordings/{id}": "viewer",
  "GET /review/scales": "viewer",
  "POST /datasets/count": "viewer",
  "GET /recordings/{id}/audio": "reviewer",
  "GET /recordings/{id}/reviews": "reviewer",
  "PATCH /recordings/{id}/review": "reviewer",
  "POST /review/claims": "reviewer",
  "DELETE /review/claims": "reviewer",
  "POST /datasets/recordings": "reviewer",
  "POST /datasets/facts": "reviewer",
  "POST /datasets/erased": "reviewer",
  "GET /consents/{id}/{version}/preview": "viewer",
  "POST /participants": "admin",
  "PATCH /participants/{speaker_id}": "admin",
  "GET /participants/{speaker_id}/merge": "program-admin",
  "POST /participants/{speaker_id}/merge": "program-admin",
  "GET /participants/{speaker_id}/notes": "admin",
  "POST /participants/{speaker_id}/notes": "admin",
  "DELETE /notes/{id}": "admin",
  "GET /participants/{speaker_id}/consents": "program-admin",
  "POST /participants/{speaker_id}/withdrawals": "program-admin",
  "GET /participants/{speaker_id}/answers": "program-admin",
  "PUT /participants/{speaker_id}/answers": "program-admin",
  "GET /participants/{speaker_id}/data": "program-admin",
  "GET /participants/{speaker_id}/data/{table}": "program-admin",
  "GET /participants/{speaker_id}/recordings/{id}/audio": "program-admin",
  "GET /participants/{speaker_id}/journals/{journal}/entries/{entry}/audio": "program-admin",
  "GET /journal-copies": "program-admin",
  "POST /claim-links": "admin",
  "POST /assignments": "admin",
  "POST /jobs": "admin",
  "POST /jobs/preview": "admin",
  "GET /jobs": "admin",
  "GET /jobs/{id}": "admin",
  "POST /imports/check": "program-admin",
  "POST /imports": "program-admin",
  "POST /imports/withdrawals": "program-admin",
  "GET /sources": "program-admin",
  "GET /sources/{sha256}": "program-admin",
  "GET /deployment": "program-admin",
  "GET /stored/files": "program-admin",
  "GET /stored/objects": "program-admin",
  "GET /stored/object": "program-admin",
  "POST /stored/recount": "program-admin",
  "DELETE /stored/strays": "program-owner",
  "GET /backup": "program-admin",
  "GET /backup/parts/{name}": "program-admin",
  "POST /restore": "program-owner",
  "GET /restore/files": "program-owner",
  "PUT /restore/file": "program-owner",
  "POST /restore/rows": "program-owner",
  "POST /restore/finish": "program-owner",
  "GET /studies/{id}/external-ids": "admin",
  "POST /studies/{id}/external-ids": "admin",
  "POST /studies/{id}/external-ids/generate": "admin",
  "POST /studies/{id}/external-ids/change": "admin",
  "POST /participants/{speaker_id}/studies": "admin",
  "DELETE /participants/{speaker_id}/studies/{id}": "admin",
  "DELETE /studies/{id}": "owner",
  "GET /staff": "admin",
  "POST /staff": "admin",
  "PATCH /staff/{id}": "admin",
  "DELETE /staff/{id}": "admin",
  "POST /staff/{id}/link": "admin",
  "GET /tokens": "admin",
  "POST /tokens": "admin",
  "DELETE /tokens/{id}": "admin",
  "GET /audit": "admin",
  "GET /audit.csv": "admin",
  "POST /console/links": "owner",
  "GET /settings": "owner",
  "PATCH /settings": "owner",
  "POST /console/sign-out": "viewer",
  "POST /console/sign-out-everywhere": "viewer",
  "POST /auth/sign-out": "account",
  "POST /auth/sign-out-everywhere": "account",
  // These come last, since they delete what the others read.
  "DELETE /me/journal-copies": "participant",
  "DELETE /me/journals/{journal}/entries/{entry}": "participant",
  "DELETE /me/journals/{journal}": "participant",
  "DELETE /participants/{speaker_id}/journals": "program-admin",
  "DELETE /me/recordings/{id}": "participant",
  "DELETE /participants/{speaker_id}/recordings/{id}": "program-admin",
  "DELETE /me/recordings": "participant",
  "DELETE /participants/{speaker_id}/recordings": "program-admin",
  "DELETE /participants/{speaker_id}": "program-admin",
  "DELETE /me": "account",
};

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "strict-transport-security": "max-age=31536000",
  "x-content-type-options": "nosniff",
};

test("every route admits exactly the callers that it declares, from no other site, with every header", async ({
  serve,
}) => {
  const program = await serve({ ...VARIED, ...NORTH, "content/journal.toml": SYMPTOMS });
  const { paths } = await new Client(program.url).ok("/openapi.json");
  const declared = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, entry]) => [`${method.toUpperCase()} ${path.slice(7)}`, entry["x-access"]]),
  );
  expect(Object.fromEntries(declared)).toEqual(ROUTES);

  const participant = await Person.ready(program, { study: "north" });
  const recording = (await participant.upload()).json.id;
  const twin = await Person.enrolled(program);
  const journal = await Journal.of(participant);
  const entry = await journal.write({}, Buffer.alloc(10));
  const { job } = await program.owner.ok("/jobs?study=north", { speakers: [], action: { unassign: {} } });
  const source = (await program.owner.ok("/sources")).files.find(({ media }) => !media);
  const [{ key }] = await program.owner.all("/stored/files");
  const { parts } = await program.owner.ok("/backup");
  const callers = {
    stranger: new Client(program.url),
    impostor: new Client(program.url, { authorization: "Bearer sayso_guess", cookie: "__Host-sayso=a.b.c" }),
    account: await Person.withAccount(program),
    participant,
    removed: await member(program, "owner"),
    expired: await member(program, "owner"),
    "expired token": staff(program, "owner"),
  };
  for (const role of ROLES) {
    callers[role] = staff(program, role);
    callers[`${role} in the console`] = await member(program, role);
    if (role !== "owner") callers[`partner ${role}`] = staff(program, role, { studies: ["north"] });
  }
  await program.owner.delete(`/staff/${callers.removed.id}`);
  await program.owner.patch(`/staff/${callers.expired.id}`, { expires_at: "2020-01-01T00:00:00Z" });
  program.sql("UPDATE tokens SET expires_at = 1 WHERE staff_id = ?", callers["expired token"].id);
  expect(Object.keys(callers).sort()).toEqual(ADMITS.anyone.toSorted());
  for (const [route, access] of Object.entries(ROUTES)) {
    const [method, pattern] = route.split(" ");
    const path = pattern
      .replace("{id}/{version}", "main/v1")
      .replace("tasks/{id}", `tasks/${participant.tasks[0].id}`)
      .replace("parts/{name}", `parts/${parts[0].name}`)
      .replace(/stored\/object$/, `stored/object?key=${key}`)
      .replace("{name}", participant.tasks[1].media)
      .replace("tasksets/{id}", "tasksets/basic")
      .replace("consents/{id}", "consents/main")
      .replace("studies/{id}/", "studies/north/")
      .replace("studies/{id}", "studies/south")
      .replace("jobs/{id}", `jobs/${job}`)
      .replace("notes/{id}", "notes/1")
      .replace("{sha256}", source.sha256)
      .replace("/merge", `/merge?into=${twin.speaker}`)
      .replace("invitations/preview", "invitations/preview?language=en")
      .replace("recordings/{id}", `recordings/${recording}`)
      .replace(/participants\/{speaker_id}$/, (whole) => (method === "DELETE" ? `participants/${twin.speaker}` : whole))
      .replace("{speaker_id}", participant.speaker)
      .replace("{table}", "participants")
      .replace("{journal}", journal.id)
      .replace("{entry}", entry.id)
      .replace("{uuid}", randomUUID());
    const faults = await Promise.all(
      Object.entries(callers).map(async ([name, caller]) => {
        const { status, refusal, headers } = await new Client(program.url, { ...caller.headers }).send(method, path);
        // No body is sent, and no member, token or study to leave is named, so a caller who is let in may get 400 or 404.
        const isAnswered = [200, 204, 400, 404].includes(status) || refusal === "403 method_off";
        // Several delete the same thing at once.
        const isTooLate = method === "DELETE" && ["410 deleted", "503 busy"].includes(refusal);
        // No restore can be under way where there are participants.
        const isOutOfTurn = path.startsWith("/restore") && refusal === "409 cannot_restore";
        const isIn = isOutOfTurn || (method === "GET" ? status === 200 : isAnswered || isTooLate);
        const isOut = ["401 unauthenticated", "403 forbidden", "409 not_enrolled"].includes(refusal);
        const lacking = Object.keys(HEADERS).filter((header) => headers.get(header) !== HEADERS[header]);
        return (ADMITS[access].includes(name) ? isIn : isOut) ? lacking : [`${name}: ${refusal}`];
      }),
    );
    expect(faults.flat(), route).toEqual([]);
    const both = { cookie: `${participant.headers.cookie}; ${callers["owner in the console"].headers.cookie}` };
    const forged = await new Client(program.url, both).send(method, path, undefined, {
      origin: "https://other.example",
    });
    expect([forged.refusal, forged.headers.get("access-control-allow-origin")], route).toEqual([
      "403 cross_site",
      null,
    ]);
    if (route.includes("sign-out")) {
      for (const undo of ["DELETE FROM revoked_cookies", "UPDATE accounts SET epoch = 0", "UPDATE staff SET epoch = 0"])
        program.sql(undo);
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
  const program = await serve({ ...SMALLEST, ...NORTH });
  const [member, outsider] = [await Person.ready(program, { study: "north" }), await Person.ready(program)];
  const [own, foreign] = [(await member.upload()).json.id, (await outsider.upload()).json.id];

  const partner = staff(program, "admin", { studies: ["north"] });
  expect(await partner.all("/participants")).toMatchObject([{ speaker_id: member.speaker, studies: ["north"] }]);
  expect(await partner.all("/recordings")).toMatchObject([{ id: own }]);
  expect((await partner.ok("/stats")).recordings).toBe(1);
  expect((await partner.get(`/recordings/${own}/audio`)).status).toBe(200);
  const theirs = ["", "/tasks", "/devices"].map((part) => `/participants/${outsider.speaker}${part}`);
  for (const path of [...theirs, `/recordings/${foreign}/audio`]) expect((await partner.get(path)).status).toBe(404);
  const { funnel, days } = await partner.ok("/overview?days=2");
  expect([funnel.started, days[0].recordings + days[1].recordings]).toEqual([1, 1]);
  expect(await partner.ok("/consents/main")).toMatchObject({ audience: 1, versions: [{ agreed: 1 }] });
  expect(await partner.all(`/participants/${member.speaker}/tasks`)).toHaveLength(5);
  expect(await partner.all(`/participants/${member.speaker}/devices`)).toHaveLength(1);

  const nobody = staff(program, "admin", { studies: [] });
  expect([await nobody.all("/participants"), await nobody.all("/recordings")]).toEqual([[], []]);
  expect(await nobody.ok("/stats")).toMatchObject({ participants: 0, recordings: 0 });
  expect([await nobody.all("/tasksets"), await nobody.all("/consents")]).toEqual([[], []]);
  expect(await nobody.ok("/overview")).toMatchObject({ recorded_ms: 0, funnel: { started: 0 } });
});
