// Stands in for the built Worker, and spends as much of one limit as it is told to.
const repeat = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const run = (env, sql, ...values) => env.DB.batch([env.DB.prepare(sql).bind(...values)]);
/** Two bytes to a character, so that a count of characters would be too low. */
const text = (bytes) => "é".repeat(bytes >> 1) + "e".repeat(bytes % 2);

const WAYS = {
  trips: (env, count) => Promise.all(repeat(count, () => run(env, "SELECT 1"))),
  statements: (env, count) => env.DB.batch(repeat(count, () => env.DB.prepare("SELECT 1"))),
  // Refused by workerd without a trip, and counted all the same.
  calls: async (env, count) => {
    const outcomes = await Promise.allSettled(repeat(count, () => env.FILES.put("key", 0)));
    if (outcomes.at(-1).reason?.name === "Error") throw outcomes.at(-1).reason;
  },
  parameters: (env, count) => run(env, `SELECT 1 IN (${repeat(count, () => "?")})`, ...repeat(count, Number)),
  sql: (env, count) => run(env, `SELECT length('${text(count - "SELECT length('')".length)}')`),
  value: (env, count) => run(env, "SELECT length(?)", text(count)),
  arguments: (env, count) => run(env, `SELECT json_array(${repeat(count, () => "max(1, ',)')")})`),
  keys: (env, count) => env.FILES.delete(repeat(count, String)),
};

const spend = (env, { way, count }) =>
  WAYS[way](env, count).then(
    () => "spent",
    ({ message }) => message,
  );

export default class {
  constructor(context, env) {
    Object.assign(this, { context, env });
  }

  async fetch(request) {
    const order = await request.json();
    if (order.by === "request") return Response.json(await spend(this.env, order));
    if (order.by === "background") {
      this.context.waitUntil(spend(this.env, order));
      return Response.json("later");
    }
    return this.env.JOBS.getByName("one").fetch(request.url, { method: "POST", body: JSON.stringify(order) });
  }

  async scheduled() {
    await spend(this.env, { way: "trips", count: 51 });
  }
}

export class Jobs {
  constructor(state, env) {
    Object.assign(this, { state, env });
  }

  async fetch(request) {
    const order = await request.json();
    if (order.by === "object") return Response.json(await spend(this.env, order));
    await this.state.storage.put("order", order);
    await this.state.storage.setAlarm(Date.now());
    return Response.json("later");
  }

  async alarm() {
    await spend(this.env, await this.state.storage.get("order"));
  }
}
