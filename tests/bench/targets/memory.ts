// The isolate's memory while eight takes of ten minutes arrive, and are then measured.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { workerOptions } from "../../../cli/runner/worker-options.ts";
import { takeOf, untilMeasured } from "../../support/scale-speaker.ts";
import { INSPECTED, inspect } from "./inspector.ts";
import { markdown, megabytes, sum } from "./report.ts";
import { shipped, speakersOf } from "./servers.ts";

/** Asks again as soon as it has an answer. Garbage that waits to be collected counts. */
async function peakDuring(rig, inspector, work) {
  let [peak, readings, isDone] = [{ bytes: 0 }, 0, false];
  const watch = async () => {
    for (; !isDone; readings++) {
      const { totalSize, embedderHeapUsedSize, backingStorageSize } = await inspector.ask("Runtime.getHeapUsage");
      const parts = [totalSize + embedderHeapUsedSize, backingStorageSize];
      if (sum(parts) > peak.bytes) peak = { bytes: sum(parts), parts };
    }
  };
  await Promise.all([watch(), work().finally(() => (isDone = true))]);
  const memories = await (await fetch(`${rig.url}/api/_memory`)).json();
  if (memories.length !== 1) throw new Error(`WebAssembly was started ${memories.length} times.`);
  return { bytes: peak.bytes + memories[0], parts: [...peak.parts, memories[0]], readings };
}

export async function measure({ report, scale }) {
  const { modules, modulesRoot } = workerOptions();
  const added = ["memory-entry.mjs", "memory-watch.mjs"].map((name) => ({
    type: "ESModule",
    path: join(modulesRoot, name),
    contents: readFileSync(join(import.meta.dirname, name), "utf8"),
  }));
  await using rig = shipped({ ...INSPECTED, worker: { ...INSPECTED.worker, modules: [...added, ...modules] } });
  const [speakers, take] = [await speakersOf(await rig.start(), 8), takeOf(600 * scale)];
  using inspector = await inspect(rig);
  const peaks = {
    Before: await peakDuring(rig, inspector, async () => {}),
    "While they arrive": await peakDuring(rig, inspector, () => Promise.all(speakers.map((one) => one.say({ take })))),
    "While they are measured": await peakDuring(rig, inspector, () => untilMeasured(rig)),
  };
  const most = Math.max(...Object.values(peaks).map(({ bytes }) => bytes));
  report.target(`Memory with eight ${10 * scale}-minute takes at once`, "under 64 MB", megabytes(most), most < 64e6);
  const rows = Object.entries(peaks).map(([when, peak]) => [when, ...peak.parts.map(megabytes), peak.readings]);
  report.detail("Memory at its peak", markdown(["When", "Heap", "Array buffers", "WebAssembly", "Readings"], rows));
}
