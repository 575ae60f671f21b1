// Moves a stopped program's D1, R2 and Durable Objects to plain files and back. It goes through the bindings, so the
// files do not depend on how one version of Miniflare keeps them. Alarms and R2's upload times are not kept.
import { globSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect } from "@playwright/test";
import { workerOptions } from "../../cli/runner/worker-options.ts";

const SCRIPT = readFileSync(join(import.meta.dirname, "stores-worker.mjs"), "utf8");

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
export const toJson = (value) => `${JSON.stringify(value, null, 2)}\n`;

const classes = () =>
  Object.entries(workerOptions().durableObjects).map(([binding, { className }]) => [binding, className]);

async function ask(program, method, body) {
  const { convertV4MiniflareOptions, Miniflare } = await import("miniflare");
  const { assets: _assets, modulesRoot: _root, ...options } = workerOptions();
  const script = `${SCRIPT}${classes()
    .map(([, name]) => `export class ${name} extends Stored {}`)
    .join("\n")}`;
  const resourcePersistencePath = join(program.folder, ".sayso/data");
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({ ...options, modules: true, script, resourcePersistencePath }),
  );
  try {
    const reply = await fetch(await miniflare.ready, { method, body: JSON.stringify(body) });
    const text = await reply.text();
    expect(reply.status, text).toBe(200);
    return JSON.parse(text);
  } finally {
    await miniflare.dispose();
  }
}

export async function saveStores(program, folder) {
  const names = classes().flatMap(([binding, name]) =>
    globSync(`.sayso/data/do/*-${name}/*.sqlite`, { cwd: program.folder })
      .map((file) => `${binding}/${basename(file, ".sqlite")}`)
      .filter((found) => !found.endsWith("/metadata")),
  );
  const { database, objects, durable } = await ask(program, "POST", names);
  const files = { "database.sql": database };
  for (const [key, object] of Object.entries(objects)) {
    files[`objects/${key}`] = Buffer.from(object.base64, "base64");
    delete object.base64;
  }
  files["objects.json"] = toJson(objects);
  for (const [name, { sql, values }] of Object.entries(durable)) {
    if (sql) files[`durable/${name}.sql`] = sql;
    if (Object.keys(values).length > 0) files[`durable/${name}.json`] = toJson(values);
  }
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
}

export async function loadStores(program, folder) {
  const text = (path) => readFileSync(join(folder, path), "utf8");
  const [objects, durable] = [readJson(folder, "objects.json"), {}];
  for (const [key, object] of Object.entries(objects))
    object.base64 = readFileSync(join(folder, "objects", key), "base64");
  for (const file of globSync("*/*", { cwd: join(folder, "durable") })) {
    const [name, kind] = file.split(".");
    const part = kind === "sql" ? { sql: text(`durable/${file}`) } : { values: readJson(folder, "durable", file) };
    durable[name] = { values: {}, ...durable[name], ...part };
  }
  await ask(program, "PUT", { database: text("database.sql"), objects, durable });
}
