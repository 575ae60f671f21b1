// A program served by the runner of `sayso dev` inside the tests' own process, which spares each server the start of
// Node.js and Miniflare. It builds with the real command, but watches no files and prints only the Worker's errors.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Front } from "../../cli/runner/front.ts";
import { Inbox } from "../../cli/runner/inbox.ts";
import { Runtime } from "../../cli/runner/runtime.ts";
import { Client, newSecret } from "./client.ts";
import { Program } from "./program.ts";

export class Hosted extends Program {
  #state = join(this.folder, ".sayso");
  #builds = 0;
  #front;
  #runtime;

  async start() {
    this.output = "";
    mkdirSync(this.#state, { recursive: true });
    const secrets = { ...this.#keys(), OWNER_SECRET: newSecret() };
    const inbox = new Inbox(join(this.#state, "inbox"), () => {});
    this.#runtime = new Runtime(this.#state, inbox, secrets, (error) => (this.output += `${error}\n`));
    this.#front = new Front();
    this.url = await this.#front.listen(0, inbox);
    await this.#serve();
    this.token = (await new Client(this.url).ok("/auth/owner", { secret: secrets.OWNER_SECRET })).token;
    this.write({ ".sayso/dev.json": JSON.stringify({ url: this.url, owner_token: this.token }) });
    return this;
  }

  async edit(files) {
    this.write(files);
    await this.#serve();
  }

  async stop() {
    const [front, runtime] = [this.#front, this.#runtime];
    this.#front = this.#runtime = undefined;
    rmSync(join(this.#state, "dev.json"), { force: true });
    front?.close();
    await runtime?.stop();
    await super.stop();
  }

  #keys() {
    const file = join(this.#state, "keys.json");
    if (!existsSync(file)) {
      this.write({ ".sayso/keys.json": JSON.stringify({ COOKIE_KEY: newSecret(), IDENTITY_KEY: newSecret() }) });
    }
    return JSON.parse(readFileSync(file, "utf8"));
  }

  async #serve() {
    const { status, stderr } = await this.run(["build"]);
    if (status !== 0) throw new Error(stderr);
    // Beside the site that is being served, which stays whole until the switch.
    const site = join(this.#state, `site-${++this.#builds % 2}`);
    rmSync(site, { recursive: true, force: true });
    renameSync(join(this.folder, "dist"), site);
    await this.#front.switchTo(() => this.#runtime.serve(site));
  }
}
