import { Person } from "../support/client.ts";
import { consent, SMALLEST, study, tasksetOf } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";
import { METER, metered } from "../support/meter.ts";
import { Rig } from "../support/rig.ts";
import { wav } from "../support/wav.ts";

const FILES = {
  ...SMALLEST,
  ...study("north", { open: true }),
  ...consent("north-terms", { studies: ["north"] }),
  ...tasksetOf(["north"], "north-words", 2),
};

test("an upload costs two trips to D1 and one write to R2", async () => {
  await using rig = new Rig(FILES, { hooks: [METER] });
  await rig.start();
  const [person, member] = [await Person.ready(rig), await Person.ready(rig, { study: "north" })];
  const takes = {
    "someone's first": () => person.say("basic 1"),
    "a task's second": () => person.say("basic 1"),
    "one of many chunks": () => person.say("basic 2", { body: wav({ seconds: 30, rate: 48_000 }) }),
    "a study's": () => member.say("north-words 1"),
  };
  for (const [which, take] of Object.entries(takes)) {
    const { trips, r2Writes, r2Reads } = await metered(rig, take);
    expect.soft({ trips, r2Writes, r2Reads }, which).toEqual({ trips: 2, r2Writes: 1, r2Reads: 0 });
  }
});
