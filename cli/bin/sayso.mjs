#!/usr/bin/env node
// Starts the compiled command, and tells it where the Worker, the pages and Node.js are.
// Like install-packages.mjs, this must work on whatever Node.js the machine has.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** @type {string} */
const home = fileURLToPath(new URL("../..", import.meta.url));
/** @type {string} */
const command = join(home, "build/sayso");
/** @type {string[]} */
const args = process.argv.slice(2);
/** @type {NodeJS.ProcessEnv} */
const env = { ...process.env, SAYSO_HOME: home };

if (!existsSync(command)) {
  console.error(`Sayso is not built yet. Run \`npm run build\` in ${home}`);
  process.exit(1);
}
process.execve?.(command, ["sayso", ...args], env);

const child = spawn(command, args, { stdio: "inherit", env });
for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"]))
  process.on(signal, () => child.kill(signal));
child.on("exit", (code) => process.exit(code ?? 1));
