// Skips a step of the build whose sources have not changed.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./steps.ts";

/** The files at or below a path, sorted. */
export function filesIn(path: string): string[] {
  if (statSync(path).isFile()) return [path];
  const entries = readdirSync(path, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return entries.map((entry) => join(entry.parentPath, entry.name)).sort();
}

export async function whenChanged(output: string, sources: string[], make: () => void | Promise<void>): Promise<void> {
  const hash = createHash("sha256");
  for (const file of sources.flatMap((source) => filesIn(join(ROOT, source)))) {
    hash.update(file).update(readFileSync(file));
  }
  const fingerprint = hash.digest("hex");
  const stamp = join(ROOT, "build", `.${output.replaceAll("/", "-")}.stamp`);
  if (existsSync(join(ROOT, output)) && existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint) return;
  rmSync(stamp, { force: true });
  await make();
  writeFileSync(stamp, fingerprint);
}
