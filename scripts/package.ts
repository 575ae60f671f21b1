// After a build, adds what only the npm package needs. `files` in package.json lists what is packed.
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { PLATFORM } from "../cli/bin/platform.mjs";
import { ROOT, step } from "./steps.ts";

const NATIVE: string = join(ROOT, "build/native");
const { dependencies }: { dependencies: Record<string, string> } = JSON.parse(
  readFileSync(join(ROOT, "package.json"), "utf8"),
);

// Node.js runs no TypeScript in node_modules. The bundles lie as deep as their sources, so paths from them still hold.
await build({
  entryPoints: ["cli/runner/main.ts", "cli/runner/backdate.ts"],
  absWorkingDir: ROOT,
  outdir: "build/runner",
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node22",
  external: Object.keys(dependencies),
});

// A command of another platform would be from an older build.
rmSync(NATIVE, { recursive: true, force: true });
mkdirSync(join(NATIVE, PLATFORM), { recursive: true });
step(`Stripping the command for ${PLATFORM}`, ["strip", "-o", join(NATIVE, PLATFORM, "sayso"), "build/sayso"], {
  remedy: "It needs `strip`, which comes with the C compiler.",
});

// worker-build leaves this, and npm would obey it.
rmSync(join(ROOT, "build/worker/.gitignore"), { force: true });
