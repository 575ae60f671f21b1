#!/usr/bin/env node
// Starts the compiled command, and tells it where the Worker, the pages and Node.js are.
// The files in this folder must work on whatever Node.js the machine has.
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { findCommand, findNode } from "./platform.mjs";

/** @type {string} */
const home = fileURLToPath(new URL("../..", import.meta.url));
/** @type {string} */
const command = findCommand(home);
/** @type {string[]} */
const args = process.argv.slice(2);
/** @type {NodeJS.ProcessEnv} */
const env = { ...process.env, SAYSO_HOME: home, SAYSO_NODE: findNode() };

process.execve?.(command, ["sayso", ...args], env);

const child = spawn(command, args, { stdio: "inherit", env });
for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"]))
  process.on(signal, () => child.kill(signal));
child.on("exit", (code) => process.exit(code ?? 1));
