// `sayso build`, each time into a folder that has no earlier build.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { Program } from "../../support/program.ts";
import { sayso } from "./command.ts";
import { sixLanguages } from "./content.ts";
import { markdown, median, megabytes, seconds, whole } from "./report.ts";

const RUNS = 3;

async function build(tasks) {
  const [program, runs] = [new Program(sixLanguages(tasks)), []];
  try {
    while (runs.length < RUNS) {
      rmSync(join(program.folder, "dist"), { recursive: true, force: true });
      runs.push(await sayso(program, "build"));
    }
  } finally {
    await program.remove();
  }
  return { tasks, ms: median(runs.map(({ ms }) => ms)), bytes: median(runs.map(({ bytes }) => bytes)) };
}

export async function measure({ report, scale }) {
  const builds = [];
  // A taskset can have at most 250,000.
  for (const tasks of [5000, 25_000, 50_000, 250_000]) builds.push(await build(tasks * scale));
  const { tasks, ms } = builds[2];
  report.target(`\`sayso build\`, ${whole(tasks)} tasks, 6 languages`, "under 1 s", seconds(ms), ms < 1000);
  for (const [few, many] of [0, 1].map((at) => [builds[at], builds[at + 2]])) {
    const [time, memory] = [many.ms / few.ms, many.bytes / few.bytes];
    const what = `\`sayso build\`, ${whole(many.tasks)} tasks against ${whole(few.tasks)}`;
    const figure = `${time.toFixed(1)} times the time, ${memory.toFixed(1)} the memory`;
    report.target(what, "12 times", figure, Math.max(time, memory) <= 12);
  }
  const rows = builds.map((one) => [whole(one.tasks), seconds(one.ms), megabytes(one.bytes)]);
  report.detail("`sayso build`", markdown(["Tasks", "Time", "Peak memory"], rows));
}
