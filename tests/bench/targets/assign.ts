// Gives everyone 1,000 more tasks, while takes keep arriving.

import { setTimeout } from "node:timers/promises";
import { Person } from "../../support/client.ts";
import { costOf, readMeter } from "../../support/meter.ts";
import { ANSWERS } from "../../support/scale.ts";
import { Speaker, until, untilMeasured } from "../../support/scale-speaker.ts";
import { seconds, timed, whole } from "./report.ts";

/** As from 50 speakers. Local R2 shares the job's thread, so a client that never paused would measure that instead. */
const TAKE_EVERY_MS = 200;

export async function measure({ report, large }) {
  const rig = await large.serve({ metered: true });
  const speaker = new Speaker(await Person.ready(rig, { answers: ANSWERS }));
  await speaker.say();
  await untilMeasured(rig);
  await readMeter(rig);

  let [isDone, job] = [false, undefined];
  const waits = [];
  const speak = async () => {
    while (!isDone) {
      const [{ ms }] = await Promise.all([timed(() => speaker.say()), setTimeout(TAKE_EVERY_MS)]);
      waits.push(ms);
    }
  };
  const assign = async () => {
    const started = await rig.owner.ok("/assignments", { q: "", taskset: "thousand", pick: "all" });
    const hasEnded = async () => {
      job = await rig.owner.ok(`/jobs/${started.job}`);
      return job.state !== "running";
    };
    await until(hasEnded, { everyMs: 100 });
  };
  const [{ ms }] = await Promise.all([timed(assign).finally(() => (isDone = true)), speak()]);
  await untilMeasured(rig);
  const own = (await readMeter(rig)).filter(({ name }) => name === "Jobs" || name.endsWith("/assignments"));

  const { participants, tasksets } = await rig.owner.ok("/stats");
  const { assignments } = tasksets.find(({ id }) => id === "thousand");
  if (assignments !== 1000 * participants) throw new Error(`${assignments} tasks were given: ${JSON.stringify(job)}`);
  const [what, each] = [
    `Assigning 1,000 tasks to ${whole(large.participants)}`,
    costOf(own).rowsWritten / participants,
  ];
  report.target(what, "under 10 s", seconds(ms), ms < 10_000);
  report.target(`${what}: rows written for each`, "under 10", each.toFixed(1), each < 10);
  report.figure(`${what}: uploads meanwhile`, `${waits.length}, the slowest in ${seconds(Math.max(...waits))}`);
}
