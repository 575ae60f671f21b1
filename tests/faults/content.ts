// The program of a fault run, and what each deploy changes in it.
import { keys, SMALLEST, study, taskset } from "../support/content.ts";

export const STUDIES = ["north", "south"];

/** Each edition archives a quarter of the prompts, adds as many, and moves the rest. */
export function edition(number) {
  const prompts = (name) => Array.from({ length: 40 }, (_, at) => `${name} ${at + number * 10}`);
  return {
    ...taskset("basic", prompts("Basic"), ['pick = "least-recorded"\ncount = 20']),
    ...taskset("more", prompts("More"), []),
    ...taskset("joint", prompts("Joint"), [keys({ studies: STUDIES, pick: "random", count: 10 })]),
  };
}

/** `drawn` is for the crowd alone, and never runs out. */
export const CONTENT = {
  ...SMALLEST,
  ...study("north", { open: true }),
  ...study("south", { open: true }),
  ...taskset("drawn", 100, []),
  ...edition(0),
};
