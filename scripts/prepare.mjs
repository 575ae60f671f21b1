// npm runs this for `npm pack` and for an install from git, which need a build. It also runs it for `npm ci`,
// `npm install` and `npx` in a checkout, which do not. It must work on whatever Node.js the machine has.
import { spawnSync } from "node:child_process";

/** @type {boolean} */
const isPacking = ["pack", "publish"].includes(process.env.npm_command ?? "");
/** npm sets this while it installs a git dependency's own packages, in a clone. @type {boolean} */
const isFromGit = "_PACOTE_NO_PREPARE_" in process.env;

if (isPacking || isFromGit) {
  const install = isFromGit ? [] : ["scripts/install-packages.mjs"];
  for (const script of [...install, "scripts/build.ts", "scripts/package.ts"]) {
    // Each `node` is looked up afresh, and so is the pinned one once that is installed.
    // All output goes to standard error, since `npm pack` prints its result on the other.
    if (spawnSync("node", [script], { stdio: ["ignore", 2, 2] }).status !== 0) process.exit(1);
  }
}
