// A program in a temporary folder, served by the real `sayso dev`.
import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { cpSync, existsSync, globSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { backup, DatabaseSync } from "node:sqlite";
import { expect } from "@playwright/test";
import { findNode } from "../../cli/bin/platform.mjs";
import { BREACH } from "../../cli/runner/hooks/limits.mjs";
import { Client } from "./client.ts";

export const ROOT = join(import.meta.dirname, "../..");
/** Not through the launcher, which costs a start of Node.js. The tests of the package and of deploying use that. */
const SAYSO = join(ROOT, "build/sayso");
const LAUNCHED = { SAYSO_HOME: ROOT, SAYSO_NODE: findNode() };

export class Program {
  folder = mkdtempSync(join(tmpdir(), "sayso test é "));
  output = "";
  url = "";
  token = "";
  #server;

  /** Without files, a copy of the sample. */
  constructor(files) {
    if (files) this.write(files);
    for (const name of files ? [] : ["content", "consents", "tasksets"]) {
      cpSync(join(ROOT, name), join(this.folder, name), { recursive: true });
    }
  }

  get owner() {
    return new Client(this.url, { authorization: `Bearer ${this.token}` });
  }

  write(files) {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(this.folder, path)), { recursive: true });
      writeFileSync(join(this.folder, path), text);
    }
  }

  run(args, env = {}): Promise<{ status: number; stdout: string; stderr: string }> {
    const options = {
      cwd: this.folder,
      env: { ...process.env, ...LAUNCHED, SAYSO_URL: "", SAYSO_TOKEN: "", ...env },
      maxBuffer: 1e8,
    };
    return new Promise((resolve) => {
      execFile(SAYSO, args, options, (error, stdout, stderr) =>
        resolve({ status: error ? Number(error.code) : 0, stdout, stderr }),
      );
    });
  }

  async start(...flags) {
    const address = join(this.folder, ".sayso/dev.json");
    this.output = "";
    this.#server = spawn(SAYSO, ["dev", this.folder, "--port", "0", ...flags], {
      env: { ...process.env, ...LAUNCHED },
    });
    for (const stream of [this.#server.stdout, this.#server.stderr]) stream.on("data", (text) => (this.output += text));
    await expect
      .poll(() => existsSync(address) || this.#server.exitCode !== null, { intervals: [50], timeout: 90_000 })
      .toBe(true);
    expect(this.#server.exitCode, this.output).toBeNull();
    ({ url: this.url, owner_token: this.token } = JSON.parse(readFileSync(address, "utf8")));
    return this;
  }

  /** Changes files, and waits for the server to say `verdict`. */
  async edit(files, verdict = "Rebuilt.") {
    const before = this.output.length;
    this.write(files);
    await expect.poll(() => this.output.slice(before), { intervals: [50] }).toContain(verdict);
  }

  /** Gives the running Worker these secrets and variables, as a deploy would. */
  configure(variables) {
    const lines = Object.entries(variables).map(([name, value]) => `${name}="${value}"\n`);
    const welcome = `Configured at ${performance.now()}`;
    return this.edit({ ".dev.vars": lines.join(""), "content/pages/en/instructions.md": welcome });
  }

  /** The Worker's log, a line for each request. */
  get log() {
    return readFileSync(join(this.folder, ".sayso/requests.log"), "utf8");
  }

  /** Waits until workerd has gone too, which holds the same pipes. */
  async stop() {
    if (this.#server?.kill()) await once(this.#server, "close");
    this.#server = undefined;
    expect(this.output).not.toContain(BREACH);
  }

  async remove() {
    await this.stop().finally(() => rmSync(this.folder, { recursive: true }));
  }

  /**
   * Runs SQL on D1's own file, to see what is stored or to bring about what would take hours. workerd does not wait for
   * a lock, so change nothing while a request is under way.
   */
  sql(query, ...values) {
    return this.#query("d1", query, values);
  }

  objects(prefix) {
    return this.#query("r2", "SELECT key FROM _mf_objects WHERE instr(key, ?) = 1", [prefix]).map(({ key }) => key);
  }

  /** The files of uploads that have begun to reach R2, and have not ended. */
  get arriving() {
    return globSync(".sayso/data/r2/*/blobs/.*.tmp", { cwd: this.folder }).map((file) => join(this.folder, file));
  }

  /** Puts files into R2 that no row knows of, as uploads do that crash. */
  leaveObjects(keys, bytes) {
    const rows = keys.map((key) => [key, randomBytes(40).toString("hex")]);
    for (const [, blob] of rows) writeFileSync(join(this.folder, ".sayso/data/r2/sayso/blobs", blob), bytes);
    const insert = `INSERT INTO _mf_objects
      SELECT value ->> 0, value ->> 1, 'left', ?, 'left', ?, '{}', '{}', '{}' FROM json_each(?)`;
    this.#query("r2", insert, [bytes.length, Date.now(), JSON.stringify(rows)]);
  }

  /** From now on R2 fails to delete. Gives a function that mends it. */
  breakDeleting() {
    this.#query(
      "r2",
      "CREATE TRIGGER broken BEFORE DELETE ON _mf_objects BEGIN SELECT RAISE(ABORT, 'Broken'); END",
      [],
    );
    return () => this.#query("r2", "DROP TRIGGER broken", []);
  }

  /** Gives a function that puts D1, and nothing else, back to how it is now, as Time Travel would. */
  bookmark() {
    const copy = join(this.folder, `.sayso/bookmark-${randomBytes(4).toString("hex")}.sqlite`);
    this.sql("VACUUM INTO ?", copy);
    return async () => {
      using earlier = new DatabaseSync(copy);
      await backup(earlier, this.#file("d1"));
    };
  }

  async cron() {
    expect((await fetch(`${this.url}/cdn-cgi/local/scheduled`)).status).toBe(200);
  }

  #file(store) {
    const files = globSync(`.sayso/data/${store}/*/*.sqlite`, { cwd: this.folder });
    const file = files.find((path) => !path.endsWith("metadata.sqlite"));
    return join(this.folder, file);
  }

  #query(store, query, values) {
    using database = new DatabaseSync(this.#file(store), { timeout: 10_000 });
    // Waiting for the disk would hold the lock against work in the background.
    database.exec("PRAGMA synchronous = OFF");
    return database
      .prepare(query)
      .all(...values)
      .map((row) => ({ ...row }));
  }
}
