// CPU time for one upload, from one client.
import { readFileSync } from "node:fs";
import { untilMeasured } from "../../support/scale-speaker.ts";
import { INSPECTED, inspect } from "./inspector.ts";
import { markdown, median } from "./report.ts";
import { bareWorker, shipped, speakersOf, upload, withoutMeasuring } from "./servers.ts";

const [WARM_UP, INTERVAL_US] = [100, 1000];

/** User and system time of all its threads. Linux counts in hundredths of a second. */
function processMs({ pid }) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return (Number(user) + Number(system)) * 10;
}

/** V8 takes a sample only while the isolate is entered, so those of local D1 and R2, on the same thread, get none. */
async function isolateMs(rig, work) {
  using inspector = await inspect(rig);
  await inspector.ask("Profiler.enable");
  await inspector.ask("Profiler.setSamplingInterval", { interval: INTERVAL_US });
  await inspector.ask("Profiler.start");
  await work();
  const { samples, timeDeltas } = (await inspector.ask("Profiler.stop")).profile;
  const adjacent = timeDeltas.filter((delta) => delta > INTERVAL_US / 2 && delta < INTERVAL_US * 1.9);
  return (samples.length * (median(adjacent) ?? INTERVAL_US)) / 1000;
}

async function costs(rig, speakers, uploads, settle = async () => {}) {
  const send = async (count) => {
    await upload(speakers, (begun) => begun < count, { url: rig.url });
    await settle(rig);
  };
  await send(WARM_UP);
  const before = processMs(rig);
  await send(uploads);
  const all = processMs(rig) - before;
  return { all: all / uploads, isolate: (await isolateMs(rig, () => send(uploads))) / uploads };
}

export async function measure({ report, scale }) {
  const uploads = scale < 1 ? 100 : 200;
  await using unmeasured = await withoutMeasuring(INSPECTED).start();
  await using ours = await shipped(INSPECTED).start();
  await using bare = await bareWorker(INSPECTED);
  const speakers = await speakersOf(unmeasured, 1);
  const found = {
    "The bare Worker": await costs(bare, speakers, uploads),
    "An upload": await costs(unmeasured, speakers, uploads),
    "An upload and its measuring": await costs(ours, await speakersOf(ours, 1), uploads, untilMeasured),
  };
  const [, own, both] = Object.values(found);
  const ms = (time) => `${time.toFixed(1)} ms`;
  report.target("CPU time of one upload", "under 10 ms", ms(own.isolate), own.isolate < 10);
  report.figure("CPU time of measuring that take", ms(both.isolate - own.isolate));
  const rows = Object.entries(found).map(([what, { isolate, all }]) => [what, ms(isolate), ms(all)]);
  report.detail("CPU time", markdown(["For one take", "In the Worker's isolate", "In all of workerd"], rows));
}
