// Installs the programs that turn Rust's WebAssembly into something that workerd and browsers run.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE, type Env, fail, ROOT, step } from "./steps.ts";
import { wasmTarget } from "./wasm-target.ts";

export interface WorkerTools {
  workerBuild: string;
  env: Env;
}

export function bindgenTools(): { wasmBindgen: string; env: Env } {
  const env = wasmTarget(CACHE);
  // Its own lock file names a crate that can no longer be fetched everywhere, so no --locked.
  return { wasmBindgen: install("wasm-bindgen-cli", lockedVersion("wasm-bindgen"), "wasm-bindgen", []), env };
}

export function workerTools(): WorkerTools {
  const { wasmBindgen, env: target } = bindgenTools();
  const workerBuild = install("worker-build", lockedVersion("worker"), "worker-build", ["--locked"]);
  const env = {
    ...target,
    // worker-build downloads each of these unless it is told where they are.
    WASM_BINDGEN_BIN: wasmBindgen,
    ESBUILD_BIN: join(ROOT, "node_modules/.bin/esbuild"),
  };
  return { workerBuild, env };
}

/** Each tool must match the library that it works on. */
function lockedVersion(crate: string): string {
  const entry = new RegExp(`name = "${crate}"\\r?\\nversion = "([^"]+)"`);
  return entry.exec(readFileSync(join(ROOT, "Cargo.lock"), "utf8"))?.[1] ?? fail(`Cargo.lock does not list ${crate}.`);
}

function install(crate: string, version: string, program: string, flags: string[]): string {
  const root = join(CACHE, `${program}-${version}`);
  const path = join(root, "bin", program);
  if (!existsSync(path)) {
    step(
      `Installing ${program} ${version} (a few minutes, once)`,
      ["cargo", "install", "--debug", ...flags, "--root", root, "--bin", program, `${crate}@${version}`],
      { env: { CARGO_PROFILE_DEV_DEBUG: "false" }, remedy: "It needs the network and a C compiler." },
    );
  }
  return path;
}
