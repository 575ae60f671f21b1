import { globSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { runWithFaults, SABOTEUR, SEED } from "../faults/run.ts";
import { expect, test } from "../support/fixtures.ts";
import { ROOT } from "../support/program.ts";

const read = (...path) => readFileSync(join(...path), "latin1");

test(`nothing is lost in a short run with every kind of fault (seed ${SEED})`, async () => {
  await runWithFaults({ takes: 200, jobs: 4, changes: 6, crons: 6, outages: 2 });
});

test("neither the built Worker nor anything else in the package has a fault switch", () => {
  const switches = /saboteur|cut-take|WITNESS/g;
  expect(new Set(read(SABOTEUR).match(switches)).size, "the words to look for are the saboteur's").toBe(3);
  const { files } = JSON.parse(read(ROOT, "package.json"));
  const patterns = [...files, "build/worker"].flatMap((path) => [path, `${path}/**`]);
  const shipped = globSync(patterns, { cwd: ROOT }).filter((path) => statSync(join(ROOT, path)).isFile());
  expect(shipped).toContain(join("build/worker/index_bg.wasm"));
  expect(shipped.filter((path) => !path.endsWith(".md") && read(ROOT, path).match(switches))).toEqual([]);

  // Nor can a deploy be given a hook: its entry is the Worker itself, which loads nothing but its own WebAssembly.
  for (const config of ["wrangler.toml", "cli/template/wrangler.toml"]) {
    expect(read(ROOT, config).match(/^main = .*/gm)).toEqual([expect.stringMatching(/build\/worker\/index\.js"$/)]);
  }
  const imports = read(ROOT, "build/worker/index.js").matchAll(/\b(?:from|import)\s*\(?"([^"]+)"/g);
  expect(new Set(imports.map(([, name]) => name))).toEqual(new Set(["cloudflare:workers", "./index_bg.wasm"]));
});
