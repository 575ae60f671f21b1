// Compiles the rules of `sayso check` to WebAssembly, for the console.
import { join } from "node:path";
import { step, targetFolder } from "./steps.ts";
import { bindgenTools } from "./worker-tools.ts";

export function buildDesk(): void {
  const { wasmBindgen, env } = bindgenTools();
  const flags = ["--locked", "--package", "sayso-desk", "--profile", "desk", "--target", "wasm32-unknown-unknown"];
  step("Building the console's checks", ["cargo", "build", ...flags], { env });
  const built = join(targetFolder(), "wasm32-unknown-unknown/desk/sayso_desk.wasm");
  const trimmed = ["--remove-name-section", "--remove-producers-section", "--omit-default-module-path"];
  const out = ["--target", "web", "--out-dir", "build/desk", "--out-name", "desk"];
  step("Binding them for the browser", [wasmBindgen, built, ...out, ...trimmed]);
}
