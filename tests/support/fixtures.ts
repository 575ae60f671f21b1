import { test as base } from "@playwright/test";
import { STANDARD } from "./content.ts";
import { Program } from "./program.ts";

export { expect } from "@playwright/test";

/** A fixture: one running program with these files, for all the tests of a worker. */
export const servedOnce = (files) => [
  async ({ playwright: _ }, use) => {
    const program = await new Program(files).start();
    await use(program);
    await program.remove();
  },
  { scope: "worker" },
];

export const test = base.extend({
  /** One server for tests that neither count everything nor change content. */
  shared: servedOnce(STANDARD),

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
