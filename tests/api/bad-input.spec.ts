import { inspect } from "node:util";
import { examplesOf, inOrder, staffFor, succeed } from "../support/examples.ts";
import { expect, test } from "../support/fixtures.ts";
import { draw, mutationsOf } from "../support/mutations.ts";
import { call } from "../support/operations.ts";
import { seeded } from "../support/random.ts";
import { World } from "../support/world.ts";

const SEED = process.env.SEED ?? "1";
/** How many bad requests are made of each good one. */
const TRIES = Number(process.env.BAD_INPUT ?? 3);

const BRIEFLY = { depth: 5, maxStringLength: 80, maxArrayLength: 2, breakLength: Infinity, compact: true };

function faultOf({ status, json, refusal }, { components }, { field }, { access }) {
  if (status >= 500) return "a failure";
  if (status < 400) return undefined;
  const { code, message } = json?.error ?? {};
  if (!components.schemas.ErrorCode.enum.includes(code) || !message) return "not the shape of an error";
  const isShutOut = refusal === "401 unauthenticated" && access !== "anyone" && field !== "Sayso-Speaker";
  return isShutOut ? "the caller was no longer signed in" : undefined;
}

/** Gives a list's first request a real cursor, to be spoiled in turn. */
async function withCursor(operation, request) {
  if (!operation.parameters.some(({ name }) => name === "limit")) return request;
  const { next } = await succeed(operation, { ...request, values: { ...request.values, limit: 1 } });
  return { ...request, values: { ...request.values, cursor: next ?? undefined } };
}

/** For each bad request that is made of the example, what was wrong with its reply, if anything. */
async function* spoil({ document }, operation, example, random) {
  const make = async () => withCursor(operation, await example());
  let request = await make();
  for (const mutation of draw(mutationsOf(document, operation, request), TRIES, random)) {
    const bad = mutation.apply(request);
    const reply = await call(operation, bad);
    const fault = faultOf(reply, document, mutation, operation);
    yield fault && `${mutation.field}: ${fault}, ${reply.refusal}, for ${inspect([bad.values, bad.body], BRIEFLY)}`;
    const isUsedUp = operation.method !== "GET" && (reply.status < 400 || [401, 429].includes(reply.status));
    if (isUsedUp) request = await make();
  }
  // So what was refused was refused for its one flaw. A proof is spent even by a wrong try.
  await succeed(operation, /\/(finish|confirm)$/.test(operation.pattern) ? await make() : request);
}

test(`no bad input makes the Worker fail, and each refusal has the one shape (seed ${SEED})`, async () => {
  if (process.env.BAD_INPUT) test.setTimeout(0);
  await using world = await World.start();
  const faults = [];
  let sent = 0;
  for (const operation of inOrder(world)) {
    const random = seeded(`${SEED} ${operation.route}`);
    const staff = staffFor(world, operation);
    for (const example of examplesOf(world, operation, staff[Math.floor(random() * staff.length)])) {
      try {
        for await (const fault of spoil(world, operation, example, random)) {
          if (fault) faults.push(`${operation.route}, ${fault}`);
          sent++;
        }
      } catch ({ message }) {
        faults.push(`${operation.route}: ${message}`);
      }
    }
  }
  await world.cron();
  for (const { id } of await world.owner.all("/jobs")) expect((await world.owner.ended(id)).state).toBe("done");
  if (process.env.BAD_INPUT) console.log(`${sent} bad requests to ${world.operations.length} operations`);
  expect.soft(faults).toEqual([]);
  expect.soft(world.errors(), "what the Worker logged as errors").toBe("");
});
