// The built Worker, unchanged, behind an entry module that shows hooks what it does. No deploy has any of this.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { V4WorkerOptions } from "miniflare";
import { HOME } from "./wrangler.ts";

const HOOKS: string = join(HOME, "cli/runner/hooks");

/**
 * Always has Cloudflare's limits, as the innermost hook. Each of `outer` is a JavaScript file whose default export is a
 * `Hook` of hooks/wrap.mjs.
 */
export function hooked<Options extends V4WorkerOptions>(worker: Options, outer: string[] = []): Options {
  const hooks = [...outer, join(HOOKS, "limits.mjs")];
  const { modules, modulesRoot, durableObjects } = worker as Options & Built;
  const module = (name: string, contents: string) => ({ type: "ESModule", path: join(modulesRoot, name), contents });
  const files = [join(HOOKS, "wrap.mjs"), ...hooks];
  const entry = [
    `import * as built from "./${basename(modules[0].path)}";`,
    `import { wrapWith } from "./wrap.mjs";`,
    ...hooks.map((file, at) => `import hook${at} from "./${basename(file)}";`),
    `const wrap = wrapWith([${hooks.map((_, at) => `hook${at}`)}]);`,
    "export default wrap.worker(built.default);",
    ...Object.values(durableObjects).map(
      ({ className: name }) => `export const ${name} = wrap.durableObject("${name}", built.${name});`,
    ),
  ];
  const added = files.map((file) => module(basename(file), readFileSync(file, "utf8")));
  return { ...worker, modules: [module("entry.mjs", entry.join("\n")), ...added, ...modules] };
}

interface Built {
  modules: [{ path: string }, ...unknown[]];
  modulesRoot: string;
  durableObjects: Record<string, { className: string }>;
}
