// Bundles the browser's code under hashed names, and gathers the templates and words that the generator reads.
import { cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { buildDesk } from "./build-desk.ts";
import { filesIn } from "./stamps.ts";
import { ROOT } from "./steps.ts";

const WEB: string = join(ROOT, "web");
const OUT: string = join(ROOT, "build/web");

/** From each entry's name to its hashed address. */
type Manifest = Record<string, string>;

export async function buildWeb(): Promise<void> {
  if (!existsSync(join(ROOT, "build/desk/desk.js"))) buildDesk();
  rmSync(OUT, { recursive: true, force: true });
  const templates = filesIn(WEB).filter((file) => file.endsWith(".html"));
  for (const template of templates) cpSync(template, join(OUT, "templates", basename(template)));
  cpSync(join(WEB, "locales"), join(OUT, "locales"), { recursive: true });
  cpSync(join(WEB, "_headers"), join(OUT, "_headers"));
  cpSync(join(ROOT, "worker/openapi.json"), join(OUT, "_catalog/openapi.json"));

  // A page's script stands beside its template, under the name of their folder.
  const scripts = templates.flatMap((file) => [".ts", ".tsx"].map((end) => file.replace(/\.html$/, end)));
  const pages = scripts.filter((file) => existsSync(file) && basename(dirname(file)) === parse(file).name);
  const others = [
    "participant/participant.css",
    "participant/sound/worklet.ts",
    "shared/icon.svg",
    "shared/research-copy.ts",
  ];
  // Nothing is split off into shared files, so a page names all that it needs, and the service worker can see that.
  const manifest = await bundle([...pages, ...others.map((file) => join(WEB, file))], {});
  const sheets = ["admin.css", "propose/propose.css"].map((file) => `@import "./admin/${file}";`);
  const stdin = { contents: sheets.join(""), resolveDir: WEB, loader: "css" as const };
  Object.assign(manifest, await bundle([], { stdin, entryNames: "admin-[hash]" }));
  await bundle([join(WEB, "participant/offline/service-worker.ts")], {
    outdir: OUT,
    entryNames: "[name]",
    format: "iife",
  });
  writeFileSync(join(OUT, "manifest.json"), JSON.stringify(manifest));
}

async function bundle(entryPoints: string[], options: BuildOptions): Promise<Manifest> {
  const { metafile } = await build({
    entryPoints,
    absWorkingDir: ROOT,
    outdir: join(OUT, "assets"),
    entryNames: "[name]-[hash]",
    loader: { ".svg": "copy", ".wasm": "file" },
    publicPath: "/assets",
    bundle: true,
    minify: true,
    format: "esm",
    target: ["chrome90", "firefox91", "safari15"],
    jsx: "automatic",
    jsxImportSource: "preact",
    ...options,
    metafile: true,
  });
  const files = Object.keys(metafile.outputs).map((path) => basename(path));
  return Object.fromEntries(files.map((file) => [file.replace(/-\w{8}\./, "."), `/assets/${file}`]));
}
