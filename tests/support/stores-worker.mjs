// Stands in for the Worker, to read all that its bindings hold or to fill them.
import { DurableObject } from "cloudflare:workers";

/** SQL that makes the same database again. `rows` runs a query. */
async function dump(rows) {
  const own = "sql NOTNULL AND name NOT GLOB '_cf_*' AND name NOT GLOB '__miniflare*'";
  const parts = await rows(`SELECT type, name, sql FROM sqlite_schema WHERE ${own} ORDER BY name = 'sqlite_sequence'`);
  const lines = parts.filter(({ name }) => name !== "sqlite_sequence").map(({ sql }) => sql);
  for (const { name } of parts.filter(({ type }) => type === "table")) {
    if (name === "sqlite_sequence") lines.push("DELETE FROM sqlite_sequence");
    const values = (await rows(`PRAGMA table_info(${name})`)).map((column) => `quote("${column.name}")`);
    for (const { row } of await rows(`SELECT ${values.join(" || ', ' || ")} AS row FROM ${name}`)) {
      lines.push(`INSERT INTO ${name} VALUES (${row})`);
    }
  }
  return lines.map((line) => `${line};\n`).join("");
}

export class Stored extends DurableObject {
  async read() {
    const { storage } = this.ctx;
    const sql = await dump((query) => storage.sql.exec(query).toArray());
    return { sql, values: Object.fromEntries(await storage.list()) };
  }

  async fill({ sql, values }) {
    if (sql) this.ctx.storage.sql.exec(sql.trim());
    await this.ctx.storage.put(values);
  }

  alarm() {}
}

/** `name` is the binding and the ID, with a slash between them. */
function durable(env, name) {
  const [binding, id] = name.split("/");
  return env[binding].get(env[binding].idFromString(id));
}

async function read(env, names) {
  const all = {
    database: await dump(async (query) => (await env.DB.prepare(query).all()).results),
    objects: {},
    durable: {},
  };
  for (const { key } of (await env.FILES.list()).objects) {
    const object = await env.FILES.get(key);
    const { httpMetadata, customMetadata } = object;
    all.objects[key] = { httpMetadata, customMetadata, base64: (await object.bytes()).toBase64() };
  }
  for (const name of names) all.durable[name] = await durable(env, name).read();
  return all;
}

async function fill(env, all) {
  await env.DB.batch(["PRAGMA defer_foreign_keys = ON", all.database.trim()].map((sql) => env.DB.prepare(sql)));
  for (const [key, { base64, ...metadata }] of Object.entries(all.objects)) {
    await env.FILES.put(key, Uint8Array.fromBase64(base64), metadata);
  }
  for (const [name, held] of Object.entries(all.durable)) await durable(env, name).fill(held);
  return {};
}

export default {
  async fetch(request, env) {
    return Response.json(await (request.method === "PUT" ? fill : read)(env, await request.json()));
  },
};
