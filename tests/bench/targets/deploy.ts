// The first request that a new isolate gets after a deploy has added a large taskset, which everyone who enrolls gets.
import { Person } from "../../support/client.ts";
import { taskset } from "../../support/content.ts";
import { METER, readMeter } from "../../support/meter.ts";
import { prompts } from "../../support/scale-speaker.ts";
import { sixLanguages } from "./content.ts";
import { markdown, seconds, timed, whole } from "./report.ts";
import { shipped } from "./servers.ts";

/** Of the Free plan, for one invocation. Calls to R2, the assets and objects are counted too. */
const MOST_CALLS = 50;

export async function measure({ report, scale }) {
  const tasks = 50_000 * scale;
  await using rig = await shipped({ bare: false, hooks: [METER] }, sixLanguages(60)).start();
  const [earlier, newcomer] = [await Person.ready(rig), await Person.withAccount(rig)];
  await rig.deploy(taskset("large", prompts(tasks, "large")));
  const firsts = {
    "An earlier participant's `GET /me`": () => earlier.ok("/me"),
    "The first enrollment, which copies the taskset to R2": () => newcomer.ok("/me/enrollment", { language: "en" }),
    "Their `GET /me/tasks`": () => newcomer.ok("/me/tasks"),
    "Staff's overview": () => rig.owner.ok("/overview"),
    "Staff's list of its tasks": () => rig.owner.ok("/tasksets/large/tasks?limit=50"),
  };
  const rows = [];
  for (const [what, request] of Object.entries(firsts)) {
    await rig.stop();
    await rig.start();
    const { ms } = await timed(request);
    rows.push([what, ms, Math.max(...(await readMeter(rig)).map(({ calls }) => calls.length))]);
  }
  const { remaining_tasks } = await rig.owner.ok(`/participants/${(await newcomer.ok("/me")).speaker_id}`);
  if (!(remaining_tasks > tasks)) throw new Error(`The newcomer has ${remaining_tasks} tasks.`);

  const [ms, calls] = [1, 2].map((column) => Math.max(...rows.map((row) => row[column])));
  const [what, figure] = [`First request after deploying ${whole(tasks)} tasks`, `${seconds(ms)}, ${calls} calls`];
  report.target(what, `under 1 s, ${MOST_CALLS} calls`, figure, ms < 1000 && calls <= MOST_CALLS);
  const cells = rows.map(([name, time, count]) => [name, whole(time), count]);
  report.detail("First requests", markdown(["Request", "ms", "Calls to D1, R2, assets and objects"], cells));
}
