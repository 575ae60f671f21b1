// The small programs on which uploads are measured, and the bare Worker beside them.
import { join } from "node:path";
import { workerOptions } from "../../../cli/runner/worker-options.ts";
import { Person } from "../../support/client.ts";
import { SMALLEST, taskset } from "../../support/content.ts";
import { Rig } from "../../support/rig.ts";
import { prompts, Speaker } from "../../support/scale-speaker.ts";

const FILES = { ...SMALLEST, ...taskset("sentences", prompts(1000, "sentences")) };

const disposable = (rig) => Object.assign(rig, { [Symbol.asyncDispose]: () => rig.remove() });

/** The Worker as it is shipped, with no wrapper. */
export function shipped(settings = {}, files = FILES) {
  return disposable(new Rig(files, { bare: true, ...settings }));
}

/** The same, but calls to the measurer go to an object that does nothing. */
export function withoutMeasuring(settings = {}) {
  const { durableObjects, compatibilityDate } = workerOptions();
  const script = `export class Idle { fetch() { return new Response("null"); } } export default {};`;
  const idle = { className: "Idle", useSQLite: true };
  return shipped({
    ...settings,
    worker: { ...settings.worker, durableObjects: { ...durableObjects, MEASURER: { ...idle, scriptName: "idle" } } },
    others: [{ name: "idle", modules: true, script, compatibilityDate, durableObjects: { IDLE: idle } }],
  });
}

/** In a workerd of its own, with the same bindings and behind the same router of assets. */
export async function bareWorker(settings = {}) {
  const modules = [{ type: "ESModule", path: join(import.meta.dirname, "bare-worker.mjs") }];
  const rig = shipped({
    ...settings,
    worker: { ...settings.worker, modules, modulesRoot: import.meta.dirname, durableObjects: {} },
  });
  // With a token, the rig does not try to claim the owner.
  rig.token = "none";
  await rig.start();
  rig.sql("CREATE TABLE takes (number INTEGER PRIMARY KEY, key TEXT NOT NULL, bytes INTEGER NOT NULL)");
  return rig;
}

export async function speakersOf(rig, count) {
  const speakers = [];
  while (speakers.length < count) speakers.push(new Speaker(await Person.ready(rig)));
  return speakers;
}

/** Each speaker sends one take after another, while `goesOn`. Gives how many were stored. */
export async function upload(speakers, goesOn, options = {}) {
  let [begun, stored] = [0, 0];
  const send = async (speaker) => {
    for (; goesOn(begun++); stored++) await speaker.say(options);
  };
  await Promise.all(speakers.map(send));
  return stored;
}
