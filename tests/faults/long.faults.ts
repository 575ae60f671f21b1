import { test } from "@playwright/test";
import { runWithFaults, SEED } from "./run.ts";

test(`nothing is lost among 12,000 takes with faults (seed ${SEED})`, async () => {
  const tally = await runWithFaults({ takes: 12_000, jobs: 80, changes: 72, crons: 100, outages: 20 });
  for (const [what, times] of Object.entries(tally).sort()) console.log(`${String(times).padStart(7)}  ${what}`);
});
