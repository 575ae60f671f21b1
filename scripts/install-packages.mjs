// Installs the npm packages, among them the Node.js that every other script runs on.
// This file must work on whatever Node.js the machine has.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

/** @type {string} */
const STAMP = "node_modules/.sayso-installed";
/** @type {string} */
const wanted = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== wanted) {
  console.log("> Installing npm packages");
  // npm hands its flags down to scripts, and `npm pack --dry-run` needs the packages too.
  const { status } = spawnSync("npm ci --include=dev --dry-run=false", { stdio: "inherit", shell: true });
  if (status !== 0) {
    console.error("\nCould not install the npm packages. See npm's message above, then run `npm ci`.");
    process.exit(1);
  }
  writeFileSync(STAMP, wanted);
}
