// workerd dies amid requests and starts again, at times with a new catalog.
import { expect } from "@playwright/test";
import { readTasks } from "../support/recount.ts";
import { ageFiles, endRest } from "../support/strays.ts";
import { edition } from "./content.ts";

export const OUTAGES = ["workerd is killed and restarted", "A new catalog is deployed"];

/** Without dice, faults stop. */
export async function setFaults({ url }, dice = undefined) {
  const reply = await fetch(`${url}/api/saboteur?seed=${dice ? 1 + dice.below(2 ** 30) : ""}`, { method: "PUT" });
  expect(reply.status).toBe(204);
}

export function interrupt(run, dice, turn) {
  const { rig, line, diary } = run;
  const [isDeploy, broken] = [turn % 2 === 1, line.broken];
  return line.during(async () => {
    process.kill(rig.pid, "SIGKILL");
    await rig.stop();
    // So that the sweep of strays also works amid the faults.
    ageFiles(rig);
    endRest(rig);
    if (isDeploy) {
      rig.write(edition(turn));
      run.tasks = await readTasks(rig, run.tasks.revisions);
    }
    await rig.start();
    await setFaults(rig, dice);
    diary.note(OUTAGES[Number(isDeploy)]);
    diary.note("A request dies with workerd", line.broken - broken);
  });
}
