import { join } from "node:path";
import { Client } from "../support/client.ts";
import { SMALLEST } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";
import { Rig } from "../support/rig.ts";

const SUPPORT = join(import.meta.dirname, "../support");
const LIMITS = [
  ["trips", 50, "calls to D1"],
  ["statements", 1000, "statements"],
  ["calls", 1000, "calls to its services"],
  ["parameters", 100, "bound parameters"],
  ["sql", 100_000, "bytes of SQL"],
  ["value", 2_000_000, "bytes in one value"],
  ["arguments", 32, "arguments of a function"],
  ["keys", 1000, "keys to delete"],
];

test("each of Cloudflare's limits can be reached but not passed, and passing one fails the test", async () => {
  const modules = [{ type: "ESModule", path: join(SUPPORT, "spender.mjs") }];
  const worker = { modulesRoot: SUPPORT, modules, durableObjects: { JOBS: { className: "Jobs", useSQLite: true } } };
  await using rig = new Rig(SMALLEST, { worker });
  rig.token = "This Worker has no owner to claim";
  await rig.start();
  const spend = (by, way, count) => new Client(rig.url).ok("/", { by, way, count });

  for (const [way, limit, what] of LIMITS) {
    expect(await spend("request", way, limit), way).toBe("spent");
    expect(await spend("request", way, limit + 1)).toContain(
      `${limit + 1} ${what}, where it allows ${limit}. In request POST /api/v1/`,
    );
  }

  // One object's invocations are counted apart, even while they overlap.
  const overlapping = await Promise.all([600, 600, 1001].map((count) => spend("object", "calls", count)));
  expect(overlapping).toEqual(["spent", "spent", expect.stringContaining("allows 1000. In object Jobs")]);
  expect(await spend("object", "trips", 51)).toBe("spent");

  for (const [place, start] of [
    ["request POST", () => spend("background", "trips", 51)],
    ["alarm Jobs", () => spend("alarm", "trips", 51)],
    ["cron", () => rig.cron()],
  ]) {
    rig.output = "";
    await start();
    await expect.poll(() => rig.output).toContain(`51 calls to D1, where it allows 50. In ${place}`);
  }
  await expect(rig.stop()).rejects.toThrow("Over a limit");
  rig.output = "";
});
