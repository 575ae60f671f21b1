// `npm run try:package [packed] [git] [FILE.tgz]`: installs Sayso in an empty folder as a team would, and uses it.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Installation, runMainJob } from "./main-job.ts";
import { announce, ask, fail, ROOT } from "./steps.ts";

const SAYSO: Installation["sayso"] = ["npx", "--no-install", "sayso"];
const routes: string[] = process.argv.length > 2 ? process.argv.slice(2) : ["packed", "git"];
const unknown: string | undefined = routes.find((route) => !/^(packed|git|.+\.tgz)$/.test(route));
if (unknown) fail(`${unknown} is not "packed", "git" or a .tgz file.`);
const scratch: string = mkdtempSync(join(tmpdir(), "sayso-package-"));

for (const route of routes) {
  const start = performance.now();
  if (route === "git") await tryGit();
  else await tryPacked(route === "packed" ? pack() : resolve(route));
  announce(`${route}: passed in ${Math.round((performance.now() - start) / 1000)} s`);
}
// After a failure it stays, to be looked at.
rmSync(scratch, { recursive: true });

function pack(): string {
  const folder = mkdtempSync(join(scratch, "pack-"));
  run(["npm", "pack", "--loglevel=warn", "--pack-destination", folder], ROOT, outside({ rust: true }));
  return join(folder, readdirSync(folder)[0] ?? fail("npm packed nothing."));
}

async function tryPacked(tarball: string): Promise<void> {
  const [cwd, env] = [mkdtempSync(join(scratch, "study-")), outside({ rust: false })];
  announce(`The package is ${(statSync(tarball).size / 1e6).toFixed(1)} MB`);
  run(["npm", "install", tarball], cwd, env);
  run([...SAYSO, "new", "."], cwd, env);
  await runMainJob({ sayso: SAYSO, cwd, env }, ".");
  run(["npx", "--no-install", "wrangler", "deploy", "--dry-run", "--env="], cwd, env);

  // A second program, installed from what the first copy wrote into its package.json.
  const second = join(scratch, `second-${readdirSync(scratch).length}`);
  run([...SAYSO, "new", second], cwd, env);
  // Only on Linux does Node.js come without an install script.
  run(["npm", "install", `--ignore-scripts=${process.platform === "linux"}`], second, env);
  await runMainJob({ sayso: SAYSO, cwd: second, env }, ".");
  run([...SAYSO, "deploy", "--dry-run", "--env", "staging"], second, env);
}

/** npm clones the last commit, so changes since then are not tried. */
async function tryGit(): Promise<void> {
  const [cwd, env] = [join(scratch, "from-git"), outside({ rust: false })];
  mkdirSync(cwd);
  const source = `git+${pathToFileURL(ROOT)}#${ask(["git", "rev-parse", "HEAD"]) ?? fail("This is not a git checkout.")}`;
  run(["npm", "install", source], cwd, outside({ rust: true }));
  run([...SAYSO, "new", "my-study"], cwd, env);
  await runMainJob({ sayso: SAYSO, cwd, env }, "my-study");
}

/** A shell that knows nothing of this checkout, and so has the machine's own Node.js. */
function outside({ rust }: { rust: boolean }): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(SAYSO_|NODE$|npm_(package_|lifecycle_|command|node_execpath|config_local_prefix))/.test(name),
  );
  const path = (process.env.PATH ?? "").split(delimiter).filter((folder) => {
    const isRustOnly =
      existsSync(join(folder, "cargo")) && !existsSync(join(folder, "sh")) && !existsSync(join(folder, "npm"));
    return !folder.includes("node_modules/.bin") && (rust || !isRustOnly);
  });
  const quiet = { WRANGLER_SEND_METRICS: "false", WRANGLER_HIDE_BANNER: "true" };
  return { ...Object.fromEntries(inherited), ...quiet, PATH: path.join(delimiter) };
}

function run([program = "", ...args]: string[], cwd: string, env: NodeJS.ProcessEnv): void {
  announce([program, ...args].join(" "));
  if (spawnSync(program, args, { cwd, env, stdio: "inherit" }).status !== 0) fail(`That failed, in ${cwd}.`);
}
