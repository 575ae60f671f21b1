// Finds or makes a Rust toolchain that compiles to WebAssembly.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { announce, aptInstall, ask, type Env, fail, run, runAsRoot } from "./steps.ts";

const TARGET = "wasm32-unknown-unknown";
const DEBIAN_RUSTC = "/usr/bin/rustc";

/** The environment in which `cargo` builds for WebAssembly. */
export function wasmTarget(cache: string): Env {
  if (hasTarget("rustc")) return {};
  if (hasTarget(DEBIAN_RUSTC)) return debianEnv(cache);
  announce(`Adding Rust's ${TARGET} target`);
  if (run(["rustup", "target", "add", TARGET]) && hasTarget("rustc")) return {};
  announce("rustup could not add it, so trying Debian's Rust");
  if (aptInstall(["rustc-web", "cargo-web", "rust-web-src"]) && buildStandardLibrary()) return debianEnv(cache);
  return fail(`Could not install Rust's WebAssembly target. Run \`rustup target add ${TARGET}\`, then try again.`);
}

function libraryFolder(rustc: string): string | undefined {
  return ask([rustc, "--print", "target-libdir", "--target", TARGET]);
}

function hasTarget(rustc: string): boolean {
  const folder = libraryFolder(rustc);
  return folder !== undefined && existsSync(folder) && readdirSync(folder).some((file) => file.startsWith("libstd-"));
}

/** Debian ships the standard library's source, but no WebAssembly build of it. */
function buildStandardLibrary(): boolean {
  announce("Building Rust's standard library for WebAssembly (about a minute)");
  const destination = libraryFolder(DEBIAN_RUSTC);
  const crate = mkdtempSync(join(tmpdir(), "sayso-std-"));
  try {
    writeFileSync(join(crate, "lib.rs"), "");
    writeFileSync(join(crate, "Cargo.toml"), '[package]\nname = "empty"\nedition = "2021"\n[lib]\npath = "lib.rs"\n');
    const build = ["/usr/bin/cargo", "build", "--release", "--target", TARGET, "-Zbuild-std=std,panic_abort"];
    const env = {
      RUSTC: DEBIAN_RUSTC,
      RUSTC_BOOTSTRAP: "1",
      RUSTFLAGS: "-Cembed-bitcode=yes",
      CARGO_TARGET_DIR: crate,
    };
    if (destination === undefined || !run(build, { cwd: crate, env })) return false;
    const built = join(crate, TARGET, "release/deps");
    const libraries = readdirSync(built).filter((file) => /\.r(lib|meta)$/.test(file) && !file.startsWith("libempty-"));
    return runAsRoot(["install", "-m644", "-D", "-t", destination, ...libraries.map((file) => join(built, file))]);
  } finally {
    rmSync(crate, { recursive: true });
  }
}

function debianEnv(cache: string): Env {
  // Only these two go ahead of PATH: all of /usr/bin would shadow the project's Node.js.
  const links = join(cache, "debian-rust");
  mkdirSync(links, { recursive: true });
  for (const program of ["rustc", "cargo"]) {
    if (!existsSync(join(links, program))) symlinkSync(join("/usr/bin", program), join(links, program));
  }
  // Debian's Rust has no linker for the target, and rustup's has one.
  const linker = join(ask(["rustc", "--print", "target-libdir"]) ?? "", "../bin/rust-lld");
  if (!existsSync(linker)) fail("Could not find rust-lld. Install Rust with rustup, then try again.");
  return { PATH: links + delimiter + process.env.PATH, CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker };
}
