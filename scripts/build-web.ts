// Bundles the browser's code under hashed names, and gathers the templates and words that the generator reads.
import { cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { filesIn } from "./stamps.ts";
import { ROOT } from "./steps.ts";

const WEB: string = join(ROOT, "web");
const OUT: string = join(ROOT, "build/web");

/** From each entry's name to its hashed address. */
type Manifest = Record<string, string>;

export async function buildWeb(): Promise<void> {
  rmSync(OUT, { recursive: true, force: true });
  const templates = filesIn(WEB).filter((file) => file.endsWith(".html"));
  for (const template of templates) cpSync(template, join(OUT, "templates", basename(template)));
  cpSync(join(WEB, "locales"), join(OUT, "locales"), { recursive: true });
  cpSync(join(WEB, "_headers"), join(OUT, "_headers"));

  // A page's script stands beside its template, under the same name.
  const scripts = templates.flatMap((file) => [".ts", ".tsx"].map((end) => file.replace(/\.html$/, end)));
  const others = ["participant/participant.css", "admin/admin.css", "shared/icon.svg"].map((file) => join(WEB, file));
  const manifest = {
    ...(await bundle([...scripts.filter(existsSync), ...others], { splitting: true })),
    ...(await bundle([join(WEB, "participant/record/worklet.ts")], {})),
  };
  writeFileSync(join(OUT, "manifest.json"), JSON.stringify(manifest));
}

async function bundle(entryPoints: string[], options: BuildOptions): Promise<Manifest> {
  const { metafile } = await build({
    ...options,
    entryPoints,
    absWorkingDir: ROOT,
    outdir: join(OUT, "assets"),
    entryNames: "[name]-[hash]",
    chunkNames: "shared-[hash]",
    loader: { ".svg": "copy" },
    bundle: true,
    minify: true,
    metafile: true,
    format: "esm",
    target: ["chrome90", "firefox91", "safari15"],
    jsx: "automatic",
    jsxImportSource: "preact",
  });
  const files = Object.keys(metafile.outputs).map((path) => basename(path));
  const entries = files.filter((file) => !file.startsWith("shared-"));
  return Object.fromEntries(entries.map((file) => [file.replace(/-\w{8}\./, "."), `/assets/${file}`]));
}
