import { test as base } from "@playwright/test";
import { STANDARD } from "./content.ts";
import { Hosted } from "./hosted.ts";
import { Program } from "./program.ts";

export { expect } from "@playwright/test";

/** One that fails to stop cleanly must not leave the others running. */
async function removeAll(programs) {
  const removals = programs.map((program) => program.remove());
  await Promise.allSettled(removals);
  await Promise.all(removals);
}

const kindFor = (lifelike) => (lifelike ? Program : Hosted);

/**
 * A fixture: one running program with these files, for all the tests of a worker. Give `scope` as "worker" only if a
 * worker's fixture needs it, since Playwright starts another worker, and browser, for each set of those.
 */
export const servedOnce = (files, scope = "test") => {
  const fixture = async ({ running, lifelike }, use) => {
    if (!running.has(fixture)) running.set(fixture, await new (kindFor(lifelike))(files).start());
    await use(running.get(fixture));
  };
  return [fixture, { scope }];
};

export const test = base.extend({
  /** Takes none of the short cuts that save CPU time: `sayso dev` itself serves, and see browser.ts. */
  lifelike: [Boolean(process.env.SCREENSHOTS), { scope: "worker", option: true }],

  /** The programs of `servedOnce`, by their fixtures. */
  running: [
    async ({ playwright: _ }, use) => {
      const running = new Map();
      await use(running);
      await removeAll([...running.values()]);
    },
    { scope: "worker" },
  ],

  /** One server for tests that neither count everything nor change content. */
  shared: servedOnce(STANDARD, "worker"),

  /** Makes programs that are removed after the test. They start with the real `sayso dev`. */
  folder: async ({ playwright: _ }, use, info) => {
    const made = [];
    await use((files, Kind = Program) => made[made.push(new Kind(files)) - 1]);
    if (info.status !== info.expectedStatus) for (const { output } of made) console.log(output);
    await removeAll(made);
  },

  serve: async ({ folder, lifelike }, use) => {
    await use((files) => folder(files, kindFor(lifelike)).start());
  },
});
