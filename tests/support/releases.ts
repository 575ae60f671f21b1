// What each version of Sayso stored, from tests/fixtures/VERSION/.
import { cpSync, globSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./program.ts";
import { readJson, toJson } from "./stores.ts";

const FIXTURES = join(ROOT, "tests/fixtures");

export class Release {
  constructor(version) {
    Object.assign(this, { version, folder: join(FIXTURES, version) });
  }

  /** What the people in it did and know. */
  get facts() {
    return readJson(this.folder, "facts.json");
  }

  /** A program that has its content and keys, and no data. `folder` is the test's fixture of that name. */
  program(folder) {
    const program = folder({ ".sayso/keys.json": toJson(this.facts.keys) });
    cpSync(join(this.folder, "program"), program.folder, { recursive: true });
    return program;
  }

  /** Runs `sayso restore` on a copy of its backup. `via` is a `Line`, if the program is not to be reached directly. */
  restore(program, via = program) {
    cpSync(join(this.folder, "backup"), join(program.folder, "backup"), { recursive: true });
    return program.run(["restore", "backup"], { SAYSO_URL: via.url, SAYSO_TOKEN: program.token });
  }
}

export const RELEASES = globSync("*.*.*", { cwd: FIXTURES }).map((version) => new Release(version));
export const CURRENT = new Release(readJson(ROOT, "package.json").version);
