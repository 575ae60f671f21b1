// `npm run bench [-- [--small] PART...]`: measures each target of docs/performance.md. Linux only.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../../support/program.ts";
import { LargeProgram } from "../../support/scale.ts";
import { Report, seconds, timed } from "./report.ts";

/** Those from `reads` on share one large program, and each would disturb the ones before it. */
const PARTS = "uploads cpu memory build deploy export worker reads space filters cost assign upkeep".split(" ");
const OUT = join(ROOT, "build/bench.md");

const { values, positionals } = parseArgs({ options: { small: { type: "boolean" } }, allowPositionals: true });
const unknown = positionals.find((name) => !PARTS.includes(name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are: ${PARTS.join(", ")}.`);
  process.exit(2);
}

// It holds over a gigabyte, so it goes even if the run is cut short.
const scratch = mkdtempSync(join(tmpdir(), "sayso-bench-"));
process.env.TMPDIR = scratch;
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

const scale = values.small ? 0.1 : 1;
const machine = `${availableParallelism()} cores of ${cpus()[0].model}${values.small ? ", at a tenth of the size" : ""}`;
const [report, large] = [new Report(), new LargeProgram(scale)];
for (const name of positionals.length ? PARTS.filter((part) => positionals.includes(part)) : PARTS) {
  const { measure } = await import(`./${name}.ts`);
  const { ms } = await timed(() => measure({ report, large, scale }).catch((error) => report.failure(name, error)));
  console.error(`${name} took ${seconds(ms)}.`);
  writeFileSync(OUT, `On ${machine}.\n\n${report.markdown}`);
}
await large.remove();

console.log(`\n${report.text}\n\nOn ${machine}. This table, and what lies behind it, is in ${OUT}.`);
process.exitCode = report.isBroken ? 1 : 0;
