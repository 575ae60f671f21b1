// Calls every route that the OpenAPI document gives to participants, as someone with 400 recordings.
import { newSecret, Person } from "../../support/client.ts";
import { mailAfter, newAddress } from "../../support/mail.ts";
import { add } from "../../support/members.ts";
import { Journal, newId } from "../../support/own-data.ts";
import { ANSWERS } from "../../support/scale.ts";
import { Speaker, untilMeasured } from "../../support/scale-speaker.ts";

/** `person` ends up erased. */
export async function visitOwnRoutes({ rig, people }, person, paths, note) {
  const visited = new Set();
  const visit = (route, act, remark = "") => {
    visited.add(route);
    return note(route + remark, act);
  };
  const call = (route, { body, by = person, ...parts } = {}) => {
    const [method, pattern] = route.split(" ");
    const path = pattern.replace(/\{(\w+)\}/g, (_, name) => parts[name]);
    return visit(route, () => by.send(method, path, body), parts.table ? `, ${parts.table}` : "");
  };

  for (const path of ["", "/answers", "/consents", "/identities", "/studies"]) await call(`GET /me${path}`);
  for (const list of ["/me/tasks", "/me/recordings"]) {
    for (let cursor = "", page = 1; cursor !== null; page++) {
      const get = () => person.get(`${list}?limit=200&cursor=${cursor}`);
      cursor = (await visit(`GET ${list}`, get, `, page ${page}`)).next;
    }
  }
  for (const table of (await call("GET /me/data")).tables) await call("GET /me/data/{table}", { table });
  await call("GET /consents/{id}/{version}", { id: "main", version: "v1" });
  await call("GET /media/{name}", { name: person.tasks.find(({ media }) => media).media });

  const task = person.tasks.at(-1).id;
  await call("GET /me/tasks/{id}", { id: task });
  await call("POST /me/skips", { body: { tasks: [task] } });
  person.sitting = (await call("POST /me/sittings", { body: { device: {} } })).id;
  const { id } = await visit("PUT /me/takes/{uuid}", async () => ({ json: await new Speaker(person).say({ task }) }));
  await untilMeasured(rig);
  await call("GET /me/recordings/{id}/audio", { id });
  await call("POST /me/preferences", { body: { text_size: "large" } });
  await call("PUT /me/answers", { body: { answers: { ...ANSWERS, region: "Wales" } } });
  await visitJournal(person, visit, call);
  await visitIdentities(rig, person, call);

  const [newcomer, invited] = [await Person.withAccount(rig), await Person.withAccount(rig)];
  await call("POST /me/enrollment", { by: newcomer, body: { language: "en", answers: ANSWERS } });
  await call("POST /me/agreements", { by: newcomer, body: { consent: "main", version: "v1", ...YES } });
  await call("POST /me/claim", { by: invited, body: { code: (await add(rig.owner)).code } });
  await call("POST /auth/sign-out", { by: newcomer });
  await call("POST /auth/sign-out-everywhere", { by: invited });
  await visit("POST /auth/account-number", () => newcomer.post("/auth/account-number", { secret: people.main.secret }));

  await call("POST /me/studies", { body: { study: "rare" } });
  await call("DELETE /me/studies/{id}", { id: "rare" });
  const withdrawal = { agreed: false, withdraw: true };
  await visit("POST /me/agreements", () => person.answer("clinic-terms", "v1", false, withdrawal), ", a withdrawal");
  await call("DELETE /me/recordings/{id}", { id });
  await call("DELETE /me/recordings");
  await call("DELETE /me");

  const offered = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods)
      .filter(([, operation]) => /^(participant|account)/.test(operation["x-access"]))
      .map(([method]) => `${method.toUpperCase()} ${path.slice(7)}`),
  );
  const missed = offered.filter((route) => !visited.has(route));
  if (missed.length) throw new Error(`These routes are not measured: ${missed.join(", ")}`);
}

const YES = { agreed: true, signature: "Typed Name" };

async function visitJournal(person, visit, call) {
  const { id: journal } = await call("POST /me/journals", { body: { fingerprint: newId(), opener: "account_number" } });
  const [entry, own] = [newId(), Object.assign(new Journal(), { person, path: `/me/journals/${journal}` })];
  await visit("PUT /me/journals/{journal}/entries/{entry}", () => own.put(entry, {}, Buffer.alloc(1000)));
  for (const route of [
    "GET /me/journals",
    "GET /me/journals/{journal}/entries",
    "GET /me/journals/{journal}/entries/{entry}/audio",
    "DELETE /me/journal-copies",
    "DELETE /me/journals/{journal}/entries/{entry}",
    "DELETE /me/journals/{journal}",
  ]) {
    await call(route, { journal, entry });
  }
}

async function visitIdentities(rig, person, call) {
  await call("POST /me/account-number/check", { body: { secret: person.secret } });
  const email = newAddress();
  const ask = () => call("POST /me/identities/email", { body: { email, language: "en" } });
  const { code } = await mailAfter(rig, email, ask);
  await call("POST /me/identities/email/confirm", { body: { email, code } });
  const { url } = await call("POST /me/identities/provider", { body: { provider: "google", language: "en" } });
  await call("POST /me/identities/provider/finish", { body: await rig.provider.signIn(url, newId()) });
  const { id } = (await person.all("/me/identities")).find(({ method }) => method === "account-number");
  await call("DELETE /me/identities/{id}", { id });
  await call("POST /me/identities/account-number", { body: { secret: newSecret() } });
}
