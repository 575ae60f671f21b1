// A second Worker, which applies the migrations. Reaching D1 from Node.js instead would have Miniflare start a thread
// and load itself again there, which is a quarter of a start.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { get, type IncomingMessage } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { V4WorkerOptions } from "miniflare";
import { askWrangler, HOME } from "./wrangler.ts";

const MIGRATIONS: string = join(HOME, "worker/migrations");
/** Only this process can name it, so no request from outside is routed to it. */
const HOST: string = `${randomUUID()}.invalid`;

/** Keeps the same record as `wrangler d1 migrations apply`. */
const SCRIPT: string = `export default {
  async fetch(_, { DB, MIGRATIONS }) {
    try {
      await DB.exec("CREATE TABLE IF NOT EXISTS d1_migrations (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, applied_at TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL)");
      const applied = (await DB.prepare("SELECT name FROM d1_migrations").raw()).flat();
      for (const { name, sql } of MIGRATIONS.filter(({ name }) => !applied.includes(name))) {
        await DB.batch([DB.prepare(sql), DB.prepare("INSERT INTO d1_migrations (name) VALUES (?)").bind(name)]);
      }
      return new Response(null, { status: 204 });
    } catch (error) {
      return new Response(error.message, { status: 500 });
    }
  },
};`;

export function migratorOptions({ compatibilityDate, d1Databases }: V4WorkerOptions): V4WorkerOptions {
  const names = readdirSync(MIGRATIONS).filter((name) => name.endsWith(".sql"));
  const migrations = names.sort().map((name) => {
    const file = join(MIGRATIONS, name);
    const statements = askWrangler(file, (wrangler) => wrangler.unstable_splitSqlQuery(readFileSync(file, "utf8")));
    return { name, sql: statements.join(";\n") };
  });
  return {
    name: "migrator",
    modules: true,
    script: SCRIPT,
    routes: [`${HOST}/*`],
    compatibilityDate,
    d1Databases,
    bindings: { MIGRATIONS: migrations },
  };
}

/** `url` is that of a workerd which has the migrator. */
export async function migrate(url: URL): Promise<void> {
  const [reply] = (await once(get(url, { headers: { host: HOST }, agent: false }), "response")) as [IncomingMessage];
  const reason = await text(reply);
  if (reply.statusCode !== 204) throw new Error(`Could not migrate the database. ${reason}`);
}
