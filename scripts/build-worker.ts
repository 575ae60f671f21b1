// Builds the Worker into build/worker.
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT, step } from "./steps.ts";
import { workerTools } from "./worker-tools.ts";

/** Those that Rust and wasm-bindgen use. With any other, wasm-opt could write what workerd does not run. */
const FEATURES: string[] = [
  "mutable-globals",
  "sign-ext",
  "nontrapping-float-to-int",
  "bulk-memory",
  "multivalue",
  "reference-types",
  "exception-handling",
];

/** Chosen by the size once gzipped, which `-Oz` makes larger. In the order of their names, like functions stand together. */
const PASSES: string[] = [
  "code-folding",
  "merge-blocks",
  "remove-unused-brs",
  "vacuum",
  "dae",
  "optimize-instructions",
  "duplicate-function-elimination",
  "remove-unused-module-elements",
  "memory-packing",
  "reorder-functions-by-name",
  "strip-debug",
  "strip-producers",
];

export function buildWorker(): void {
  const { workerBuild, env } = workerTools();
  const [aside, folder] = [join(ROOT, "build/worker.part"), join(ROOT, "build/worker")];
  // Its own call of wasm-opt keeps the functions' names, which would be a tenth of the Worker.
  const command = [workerBuild, "--profile", "worker", "--no-opt", "--out-dir", aside, "--", "--locked"];
  step("Building the Worker", command, { cwd: join(ROOT, "worker"), env });
  const wasm = join(aside, "index_bg.wasm");
  const features = FEATURES.map((feature) => `--enable-${feature}`);
  step("Shrinking the Worker", ["wasm-opt", ...features, ...PASSES.map((pass) => `--${pass}`), wasm, "-o", wasm]);
  rmSync(folder, { recursive: true, force: true });
  renameSync(aside, folder);
}
