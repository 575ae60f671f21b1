// A program whose Worker runs straight on Miniflare, with hooks that see all it does: see cli/runner/hooks/wrap.mjs.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { hooked } from "../../cli/runner/hooked.ts";
import { BREACH } from "../../cli/runner/hooks/limits.mjs";
import { Inbox } from "../../cli/runner/inbox.ts";
import { migrate, migratorOptions } from "../../cli/runner/migrator.ts";
import { workerOptions } from "../../cli/runner/worker-options.ts";
import { Client, newSecret } from "./client.ts";
import { Program } from "./program.ts";

export class Rig extends Program {
  miniflare;
  /** Of workerd. */
  pid;
  /** The Worker's log, over all starts. */
  lines = [];
  variables = { COOKIE_KEY: newSecret(), IDENTITY_KEY: newSecret(), OWNER_SECRET: newSecret() };
  /** May be changed between starts. */
  settings;
  #isBuilt = false;

  /**
   * @param settings.hooks Paths of hook files, the outermost first.
   * @param settings.bare Runs the Worker as it is shipped, with no wrapper.
   * @param settings.worker More of Miniflare's options for the Worker, such as `bindings` or `serviceBindings`.
   * @param settings.others More Workers for the same workerd.
   * @param settings.shared More of Miniflare's options for workerd, such as `inspectorPort`.
   */
  constructor(files, settings = {}) {
    super(files);
    this.settings = settings;
  }

  get log() {
    return this.lines.map((line) => `${line}\n`).join("");
  }

  /** The first start builds the site and claims the owner. Later ones keep the data, the keys and the address. */
  async start() {
    if (!this.#isBuilt) await this.build();
    const children = [];
    const note = ({ process }) => children.push(process);
    subscribe("child_process", note);
    try {
      this.miniflare = new Miniflare(this.#options());
      this.url = (await this.miniflare.ready).origin;
    } finally {
      unsubscribe("child_process", note);
    }
    this.pid = children.findLast(({ spawnfile }) => spawnfile?.includes("workerd"))?.pid;
    await migrate(new URL(this.url));
    this.token ||= (await new Client(this.url).ok("/auth/owner", { secret: this.variables.OWNER_SECRET })).token;
    return this;
  }

  /** Miniflare ends workerd with SIGKILL, so to the Worker this is a crash. */
  async stop() {
    const { miniflare } = this;
    this.miniflare = undefined;
    await miniflare?.dispose();
    expect(this.output).not.toContain(BREACH);
  }

  [Symbol.asyncDispose]() {
    return this.remove();
  }

  async build() {
    const { status, stderr } = await this.run(["build"]);
    expect(status, stderr).toBe(0);
    this.#isBuilt = true;
  }

  /** Changes these files, and starts again with the new site. */
  async deploy(files = {}) {
    await this.stop();
    this.write(files);
    await this.build();
    return this.start();
  }

  #options() {
    const { hooks = [], bare = false, worker: more = {}, others = [], shared = {} } = this.settings;
    const built = workerOptions();
    const worker = {
      ...built,
      assets: { ...built.assets, directory: join(this.folder, "dist") },
      ...more,
      bindings: { MAIL_FROM: "sayso@example.org", ...this.variables, ...more.bindings },
    };
    return convertV4MiniflareOptions({
      ...built,
      port: this.url ? Number(new URL(this.url).port) : 0,
      workers: [bare ? worker : hooked(worker, hooks), migratorOptions(built), ...others],
      resourcePersistencePath: join(this.folder, ".sayso/data"),
      log: new Inbox(join(this.folder, ".sayso/inbox"), () => {}),
      handleStructuredLogs: ({ level, message }) => {
        this.lines.push(message);
        if (level === "error") this.output += `${message}\n`;
      },
      unsafeTriggerHandlers: true,
      ...shared,
    });
  }
}
