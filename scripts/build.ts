// `npm run build`: installs what is missing, then fills build/ with the command, the Worker, the desk and the pages.
import { copyFileSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { writeApiTypes } from "./api-types.ts";
import { buildDesk } from "./build-desk.ts";
import { buildWeb } from "./build-web.ts";
import { buildWorker } from "./build-worker.ts";
import { whenChanged } from "./stamps.ts";
import { announce, ask, fail, ROOT, step, targetFolder } from "./steps.ts";

const RUST: string[] = ["Cargo.toml", "Cargo.lock", "domain/Cargo.toml", "domain/src"];
const LIBRARIES: string[] = [...RUST, "sitegen/Cargo.toml", "sitegen/src", "layouts/Cargo.toml", "layouts/src"];

if (ask(["cargo", "--version"]) === undefined) {
  fail(
    "Could not run cargo. Install Rust with rustup (https://rustup.rs), run `rustup default stable`, and try again.",
  );
}
mkdirSync(join(ROOT, "build"), { recursive: true });

await whenChanged("build/worker/index.js", [...RUST, "worker", "scripts/build-worker.ts"], buildWorker);

await whenChanged("web/shared/schema.d.ts", ["worker/openapi.json", "scripts/api-types.ts"], () => {
  announce("Generating the browser's types from the API");
  return writeApiTypes();
});

await whenChanged("build/desk/desk.js", [...LIBRARIES, "desk", "scripts/build-desk.ts"], buildDesk);

await whenChanged(
  "build/web/manifest.json",
  ["web", "build/desk", "worker/openapi.json", "scripts/build-web.ts", "package-lock.json"],
  () => {
    announce("Building the pages");
    return buildWeb();
  },
);

await whenChanged("build/sayso", [...LIBRARIES, "cli/Cargo.toml", "cli/src"], () => {
  step("Building the sayso command", ["cargo", "build", "--locked", "--bin", "sayso"]);
  // By renaming, since the old one may be running.
  copyFileSync(join(targetFolder(), "debug/sayso"), join(ROOT, "build/sayso.part"));
  renameSync(join(ROOT, "build/sayso.part"), join(ROOT, "build/sayso"));
});

announce("Built");
