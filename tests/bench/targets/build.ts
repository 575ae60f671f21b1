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
  const builds = [await build(50_000 * scale), await build(500_000 * scale)];
  const [few, many] = builds;
  report.target(`\`sayso build\`, ${whole(few.tasks)} tasks, 6 languages`, "under 1 s", seconds(few.ms), few.ms < 1000);
  const [time, memory] = [many.ms / few.ms, many.bytes / few.bytes];
  const figure = `${time.toFixed(1)} times the time, ${memory.toFixed(1)} times the memory`;
  report.target(`\`sayso build\`, ${whole(many.tasks)} tasks`, "12 times", figure, Math.max(time, memory) <= 12);
  const rows = builds.map((one) => [whole(one.tasks), seconds(one.ms), megabytes(one.bytes)]);
  report.detail("`sayso build`", markdown(["Tasks", "Time", "Peak memory"], rows));
}
