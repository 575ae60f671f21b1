// A hook that fails a call which Cloudflare would refuse. workerd alone lets most of these through.

/** Begins each line that is logged. The Worker may swallow the error, so the line is what tests look for. */
export const BREACH = "Over a limit of Cloudflare's:";

/** The Free plan's. A batch is one request to D1, and counts once. */
const D1_CALLS = 50;
/** Paid's. Only for a Durable Object's answer, since the counters may have a large program's ledger to fold. */
const D1_CALLS_OF_OBJECTS = 1000;
/** Cloudflare does not promise that a batch counts once, so Paid's limit holds even if each statement counts. */
const STATEMENTS = 1000;
const CALLS = 1000;
const PARAMETERS = 100;
const SQL_BYTES = 100_000;
const VALUE_BYTES = 2_000_000;
const FUNCTION_ARGUMENTS = 32;
const DELETED_KEYS = 1000;

/** Texts, comments, a bracket with the word before it, and the signs that end an argument. */
const TOKENS = /'[^']*'|"[^"]*"|--.*|(\w*)\(\s*(SELECT\b|WITH\b)?|\w+|[,)]/gi;

/** @type {WeakMap<object, { calls: number, d1Calls: number, statements: number }>} */
const tallies = new WeakMap();
const encoder = new TextEncoder();

/** @type {import("./wrap.mjs").Hook} */
export default {
  invoke(invocation, proceed) {
    tallies.set(invocation, { calls: 0, d1Calls: 0, statements: 0 });
    return proceed();
  },

  async call({ service, method, args, statements }, proceed, invocation) {
    /** @type {(count: number, limit: number, what: string, sql?: string) => void} */
    const hold = (count, limit, what, sql) => {
      if (count <= limit) return;
      const place = `${invocation.kind} ${invocation.name.split("?")[0]}${sql ? `: ${sql.slice(0, 200)}` : ""}`;
      const message = `${BREACH} ${count} ${what}, where it allows ${limit}. In ${place}`;
      console.error(message);
      throw new Error(message);
    };
    const tally = tallies.get(invocation);
    if (!tally) throw new Error("A call came before its invocation.");
    hold(++tally.calls, CALLS, "calls to its services");
    if (service === "r2" && method === "delete") hold([args[0]].flat().length, DELETED_KEYS, "keys to delete");
    if (service === "d1") {
      hold(++tally.d1Calls, invocation.kind === "object" ? D1_CALLS_OF_OBJECTS : D1_CALLS, "calls to D1");
      tally.statements += statements.length;
      if (invocation.kind !== "object") hold(tally.statements, STATEMENTS, "statements");
    }
    for (const { sql, values } of statements) {
      hold(values.length, PARAMETERS, "bound parameters", sql);
      hold(bytesNear(sql, SQL_BYTES), SQL_BYTES, "bytes of SQL", sql);
      for (const value of values) hold(bytesNear(value, VALUE_BYTES), VALUE_BYTES, "bytes in one value", sql);
      if (hasCommas(sql, FUNCTION_ARGUMENTS))
        hold(mostArguments(sql), FUNCTION_ARGUMENTS, "arguments of a function", sql);
    }
    return proceed();
  },
};

/**
 * Encodes only a text that could be over the limit, and gives 0 for any other.
 * @type {(value: any, limit: number) => number}
 */
function bytesNear(value, limit) {
  if (typeof value !== "string") return value?.byteLength ?? 0;
  return value.length * 3 > limit ? encoder.encode(value).length : 0;
}

/** @type {(sql: string, least: number) => boolean} */
const hasCommas = (sql, least) => sql.split(",", least + 1).length > least;

/**
 * The project writes a function's name hard against its bracket, and a space before any other list.
 * @type {(sql: string) => number}
 */
function mostArguments(sql) {
  /** @type {number[]} */
  const open = [];
  let most = 0;
  for (const [token, name, subquery] of sql.matchAll(TOKENS)) {
    if (name !== undefined) open.push(name && !subquery ? 1 : -Infinity);
    else if (token === ",") open.push((open.pop() ?? -Infinity) + 1);
    else if (token === ")") most = Math.max(most, open.pop() ?? 0);
  }
  return most;
}
