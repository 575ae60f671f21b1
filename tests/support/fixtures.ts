import { test as base } from "@playwright/test";
import { STANDARD } from "./content.ts";
import { Program } from "./program.ts";

export { expect } from "@playwright/test";

/**
 * A fixture: one running program with these files, for all the tests of a worker. Give `scope` as "worker" only if a
 * worker's fixture needs it, since Playwright starts another worker, and browser, for each set of those.
 */
export const servedOnce = (files, scope = "test") => {
  const fixture = async ({ running }, use) => {
    if (!running.has(fixture)) running.set(fixture, await new Program(files).start());
    await use(running.get(fixture));
  };
  return [fixture, { scope }];
};

export const test = base.extend({
  /** The programs of `servedOnce`, by their fixtures. */
  running: [
    async ({ playwright: _ }, use) => {
      const running = new Map();
      await use(running);
      await Promise.all(running.values().map((program) => program.remove()));
    },
    { scope: "worker" },
  ],

  /** One server for tests that neither count everything nor change content. */
  shared: servedOnce(STANDARD, "worker"),

  /** Makes programs that are removed after the test. */
  folder: async ({ playwright: _ }, use, info) => {
    const made = [];
    await use((files) => made[made.push(new Program(files)) - 1]);
    for (const program of made) {
      if (info.status !== info.expectedStatus) console.log(program.output);
      await program.remove();
    }
  },

  serve: async ({ folder }, use) => {
    await use((files) => folder(files).start());
  },
});
