// Runs the compiled command with no Node.js in front of it. GNU time gives its peak memory.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { findCommand } from "../../../cli/bin/platform.mjs";
import { ROOT } from "../../support/program.ts";
import { timed } from "./report.ts";

export async function sayso({ folder, url, token }, ...args) {
  const env = { ...process.env, SAYSO_HOME: ROOT, SAYSO_NODE: process.execPath, SAYSO_URL: url, SAYSO_TOKEN: token };
  const run = () => promisify(execFile)("time", ["-f", "%M", findCommand(ROOT), ...args], { cwd: folder, env });
  const { result, ms } = await timed(run);
  return { ms, bytes: 1024 * Number(result.stderr.trim().split("\n").at(-1)) };
}
