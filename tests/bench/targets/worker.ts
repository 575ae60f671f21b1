// The Worker's size, and how long it takes to start.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { workerOptions } from "../../../cli/runner/worker-options.ts";
import { markdown, median, timed, whole } from "./report.ts";
import { bareWorker, shipped } from "./servers.ts";

const STARTS = 7;

async function restart(rig) {
  await rig.stop();
  const start = await timed(() => rig.start());
  const ask = async () => {
    const { result, ms } = await timed(() => rig.owner.get("/health"));
    if (result.status >= 300) throw new Error(`GET /health got ${result.status}.`);
    return ms;
  };
  return [start.ms, await ask(), await ask()];
}

export async function measure({ report }) {
  const { length } = gzipSync(Buffer.concat(workerOptions().modules.map(({ path }) => readFileSync(path))));
  report.target("The Worker, gzipped", "under 1 MB", `${whole(length)} bytes`, length < 1e6);

  await using ours = await shipped().start();
  await using bare = await bareWorker();
  const starts = [];
  while (starts.length < STARTS) starts.push({ Sayso: await restart(ours), Bare: await restart(bare) });
  const medians = (which) => [0, 1, 2].map((step) => median(starts.map((start) => start[which][step])));
  const [[loading, first, second], [bareLoading]] = [medians("Sayso"), medians("Bare")];
  const figure = `${whole(loading - bareLoading)} ms more to load than a bare Worker; first reply ${whole(first)} ms, second ${whole(second)} ms`;
  report.figure("Cold start", figure);
  const rows = ["Sayso", "Bare"].map((which) => [which, ...medians(which).map(whole)]);
  report.detail("Cold start, in ms", markdown(["Worker", "Starting workerd", "First reply", "Second"], rows));
}
