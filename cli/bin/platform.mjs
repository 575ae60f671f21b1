// Chooses the programs that suit this machine, or says why none does.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

/** @type {string} */
export const PLATFORM = `${process.platform}-${process.arch}`;
/** What wrangler and Miniflare need. @type {string} */
const OLDEST_NODE = "22.19.0";
/** @type {string} */
const OTHERWISE = "Install a package that was built for it, or install Sayso from git, which compiles it with Rust.";
/** @type {(a: string, b: string) => number} */
const compareVersions = new Intl.Collator("en", { numeric: true }).compare;

/**
 * A checkout's own build, or the package's for this platform.
 * @param {string} home
 * @returns {string}
 */
export function findCommand(home) {
  if (process.platform === "win32") stop("Sayso does not run on Windows itself. Install and run it inside WSL 2.");
  const [built, native] = [join(home, "build/sayso"), join(home, "build/native")];
  if (existsSync(built)) return built;
  if (existsSync(join(home, "Cargo.toml"))) stop(`Sayso is not built yet. Run \`npm run build\` in ${home}`);
  if (!existsSync(native)) stop("Sayso was installed without being built. Install it again with npm's scripts on.");
  const command = join(native, PLATFORM, "sayso");
  if (!existsSync(command)) {
    stop(`This package of Sayso serves ${readdirSync(native).join(", ")}. This machine is ${PLATFORM}. ${OTHERWISE}`);
  }
  if (process.platform === "linux") checkLibrary(command);
  return command;
}

/**
 * The package `node` gets its program from an install script, which npm may skip. Those for Linux need none.
 * package.json renames them to sort before `node`, so that npm links theirs into .bin, where `npx wrangler` finds it.
 * @returns {string}
 */
export function findNode() {
  const folders = createRequire(import.meta.url).resolve.paths("node-package") ?? [];
  const pinned = folders.flatMap((folder) =>
    ["node", `${PLATFORM}-node`].map((name) => join(folder, name, "bin/node")),
  );
  const own = compareVersions(process.versions.node, OLDEST_NODE) >= 0 ? process.execPath : undefined;
  const remedy = "Run `npm rebuild node --ignore-scripts=false` to get Sayso's own, or install a newer one.";
  return (
    pinned.find(existsSync) ?? own ?? stop(`Sayso needs Node.js ${OLDEST_NODE}, not ${process.version}. ${remedy}`)
  );
}

/**
 * The system's loader would say only "not found".
 * @param {string} command
 * @returns {void}
 */
function checkLibrary(command) {
  // The versions that a program needs are named near its start.
  const named = readFileSync(command).toString("latin1", 0, 1_000_000);
  const [needed] = (named.match(/(?<=GLIBC_)\d+\.\d+/g) ?? []).sort(compareVersions).slice(-1);
  // Without this, the report looks up the name of every open socket.
  Object.assign(process.report, { excludeNetwork: true });
  const { header } = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport());
  const found = header.glibcVersionRuntime;
  if (!found) stop("Sayso and Cloudflare's runtime need glibc, which this Linux lacks. Use Debian or Ubuntu, say.");
  if (needed && compareVersions(found, needed) < 0) {
    stop(`This package of Sayso needs glibc ${needed} or later. This machine has ${found}. ${OTHERWISE}`);
  }
}

/**
 * @param {string} message
 * @returns {never}
 */
function stop(message) {
  console.error(message);
  process.exit(1);
}
