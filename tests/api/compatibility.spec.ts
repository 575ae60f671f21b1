import { readFileSync } from "node:fs";
import { join } from "node:path";
import { breaksBetween } from "../support/breaks.ts";
import { expect, test } from "../support/fixtures.ts";

const STORED = JSON.parse(readFileSync(join(import.meta.dirname, "../fixtures/openapi.json"), "utf8"));

test("today's API breaks nothing in the stored OpenAPI document", async ({ shared }) => {
  expect(breaksBetween(STORED, await shared.owner.ok("/openapi.json"))).toEqual([]);
});

/** What the comparison says once `change` has been made to a copy of the stored document. */
function after(change, paths = STORED.paths) {
  const document = structuredClone(STORED);
  const route = (method, path) => document.paths[`/api/v1${path}`][method];
  const parameter = (path, wanted) => route("get", path).parameters.find(({ name }) => name === wanted);
  change({ ...document.components.schemas, document, route, parameter });
  return breaksBetween({ ...STORED, paths }, document);
}

const TEXT = { type: "string" };

const BREAKS = {
  "GET /stats: the route is gone": ({ document }) => delete document.paths["/api/v1/stats"],
  "DELETE /me: the route is gone": ({ document }) => delete document.paths["/api/v1/me"].delete,
  "GET /overview: days is gone": ({ parameter }) => Object.assign(parameter("/overview", "days"), { name: "weeks" }),
  "GET /overview: tz is gone": ({ parameter }) => Object.assign(parameter("/overview", "tz"), { in: "header" }),
  "GET /overview: days is now required": ({ parameter }) =>
    Object.assign(parameter("/overview", "days"), { required: true }),
  "GET /overview: days is no longer integer": ({ parameter }) =>
    Object.assign(parameter("/overview", "days"), { schema: TEXT }),
  "GET /overview: days has a tighter maximum": ({ parameter }) =>
    Object.assign(parameter("/overview", "days").schema, { maximum: 9 }),
  "GET /overview: days has a tighter minimum": ({ parameter }) =>
    Object.assign(parameter("/overview", "days").schema, { minimum: 1 }),
  "GET /overview: tz takes only some values": ({ parameter }) =>
    Object.assign(parameter("/overview", "tz").schema, { enum: ["UTC"] }),
  "GET /stats: year is now required": ({ route }) =>
    route("get", "/stats").parameters.push({ name: "year", required: true }),
  "DELETE /me: body is now required": ({ route }) =>
    Object.assign(route("delete", "/me"), { requestBody: { required: true } }),
  "POST /me/skips: body is no longer application/json": ({ route }) => delete route("post", "/me/skips").requestBody,
  "POST /tokens: body.name is gone": ({ NewToken }) => delete NewToken.properties.name,
  "POST /tokens: body.name is now required": ({ NewToken }) => NewToken.required.push("name"),
  "POST /tokens: body.role lost the value owner": ({ Role }) => Role.enum.pop(),
  "POST /tokens: body.name is no longer null": ({ NewToken }) => Object.assign(NewToken.properties, { name: TEXT }),
  "POST /me/skips: body.tasks[] is no longer string": ({ TaskId }) => Object.assign(TaskId, { type: "integer" }),
  "POST /datasets/count: body.from has another format": ({ Choice }) =>
    Object.assign(Choice.properties.from, { format: "date-time" }),
  "POST /jobs: body.except is gone": ({ People }) => delete People.properties.except,
  "POST /jobs: body.action.tag.add is gone": ({ Retag }) => delete Retag.properties.add,
  "POST /jobs: body.action.assign is gone": ({ Action }) => Action.oneOf.shift(),
  "PUT /me/answers: body.answers has no more free keys": ({ CorrectedAnswers }) =>
    Object.assign(CorrectedAnswers.properties.answers, { additionalProperties: false }),
  "GET /stats: reply 200 is gone": ({ route }) => delete route("get", "/stats").responses[200],
  "GET /stats: reply 200.recordings is gone": ({ Stats }) => delete Stats.properties.recordings,
  "GET /stats: reply 200.recordings may now be left out": ({ Stats }) => Object.assign(Stats, { required: [] }),
  "GET /stats: reply 200.recordings may now be null": ({ Stats }) =>
    Object.assign(Stats.properties.recordings, { type: ["integer", "null"] }),
  "GET /stats: reply 200.recordings may now be number": ({ Stats }) =>
    Object.assign(Stats.properties.recordings, { type: "number" }),
  "GET /staff: reply 200.items[].role lost the value owner": ({ Role }) => Role.enum.pop(),
  "GET /stats: reply default.error.code lost the value busy": ({ ErrorCode }) =>
    Object.assign(ErrorCode, { enum: ["internal"] }),
  "GET /stats: no longer admits program viewer, study viewer": ({ route }) =>
    Object.assign(route("get", "/stats"), { "x-access": "reviewer" }),
  "GET /staff: no longer admits study admin": ({ route }) =>
    Object.assign(route("get", "/staff"), { "x-access": "program-admin" }),
  "GET /me: no longer admits account": ({ route }) => Object.assign(route("get", "/me"), { "x-access": "participant" }),
  "GET /stats: no longer takes a token sign-in": ({ route }) => route("get", "/stats").security.pop(),
  "The participant sign-in has changed": ({ document }) =>
    Object.assign(document.components.securitySchemes.participant, { name: "id" }),
};

test("the comparison catches each kind of break, and lets the API grow", () => {
  for (const [said, change] of Object.entries(BREAKS)) {
    const named = Object.entries(STORED.paths).filter(([path]) => said.includes(` ${path.replace("/api/v1", "")}:`));
    expect.soft(after(change, Object.fromEntries(named))).toContain(said);
  }

  const grow = ({ document, route, Stats, NewToken, Role, Action }) => {
    document.paths["/api/v1/more"] = { get: route("get", "/stats") };
    route("get", "/stats").parameters.push({ name: "year", in: "query", schema: TEXT });
    route("get", "/staff")["x-access"] = "viewer";
    Stats.properties.more = TEXT;
    Stats.required.push("more");
    NewToken.properties.more = TEXT;
    NewToken.required = [];
    Role.enum.push("guest");
    Action.oneOf.unshift({ type: "object", required: ["more"], properties: { more: TEXT } });
  };
  expect(after(grow)).toEqual([]);
});
