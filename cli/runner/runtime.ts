// workerd with D1, R2 and Durable Objects, whose data lasts from one run to the next.
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseEnv } from "node:util";
import { convertV4MiniflareOptions, Miniflare, type MiniflareOptions } from "miniflare";
import { hooked } from "./hooked.ts";
import type { Inbox } from "./inbox.ts";
import { migrate, migratorOptions } from "./migrator.ts";
import { workerOptions } from "./worker-options.ts";

const SECRETS: string[] = ["COOKIE_KEY", "IDENTITY_KEY", "OWNER_SECRET"];

type Secrets = Record<string, string | undefined>;

export class Runtime {
  readonly #state: string;
  readonly #inbox: Inbox;
  readonly #secrets: Secrets;
  readonly #warn: (error: string) => void;
  readonly #log: string;
  #miniflare: Miniflare | undefined;

  constructor(state: string, inbox: Inbox, secrets: Secrets, warn: (error: string) => void) {
    this.#state = state;
    this.#inbox = inbox;
    this.#secrets = secrets;
    this.#warn = warn;
    this.#log = join(state, "requests.log");
    writeFileSync(this.#log, "");
  }

  async serve(site: string): Promise<URL> {
    if (this.#miniflare) {
      await this.#miniflare.setOptions(this.#options(site));
    } else {
      this.#miniflare = new Miniflare(this.#options(site));
      await migrate(await this.#miniflare.ready);
    }
    return this.#miniflare.ready;
  }

  async stop(): Promise<void> {
    await this.#miniflare?.dispose();
  }

  #options(site: string): MiniflareOptions {
    const worker = workerOptions();
    return convertV4MiniflareOptions({
      ...worker,
      workers: [
        hooked({ ...worker, assets: { ...worker.assets, directory: site }, bindings: this.#variables() }),
        migratorOptions(worker),
      ],
      resourcePersistencePath: join(this.#state, "data"),
      log: this.#inbox,
      handleStructuredLogs: ({ level, message }) => {
        appendFileSync(this.#log, `${message}\n`);
        if (level === "error") this.#warn(message);
      },
      // A GET of /cdn-cgi/local/scheduled runs the cron job.
      unsafeTriggerHandlers: true,
    });
  }

  /** The program's `.dev.vars` has the last word, except on the secret with which `sayso dev` is about to claim. */
  #variables(): Record<string, string> {
    const file = join(this.#state, "../.dev.vars");
    const own = existsSync(file) ? parseEnv(readFileSync(file, "utf8").replace(/^\ufeff/, "")) : {};
    if (!this.#miniflare) delete own.OWNER_SECRET;
    const secrets = Object.fromEntries(SECRETS.map((name) => [name, this.#secrets[name] ?? ""]));
    return { MAIL_FROM: "sayso@example.org", ...secrets, ...(own as Record<string, string>) };
  }
}
