import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "../support/fixtures.ts";
import { readWav } from "../support/wav.ts";

test("the demo fills the sample with people at every stage, and never another address", async ({ folder, shared }) => {
  const program = folder();
  const elsewhere = await program.run(["demo"], { SAYSO_URL: shared.url, SAYSO_TOKEN: shared.token });
  expect([elsewhere.status, elsewhere.stderr]).toEqual([1, expect.stringContaining("Start `sayso dev` there first")]);

  const { owner } = await program.start();
  const { status, stdout, stderr } = await program.run(["demo", "--participants", "9"]);
  expect([status, stderr]).toEqual([0, ""]);
  const recordings = await owner.all("/recordings");
  expect(stdout).toContain(`Added 8 participants and ${recordings.length} recordings`);
  expect(await owner.all("/participants?q=-tag:demo")).toEqual([]);
  const overview = await owner.ok("/overview?days=40");
  expect(overview.days.filter((day) => day.recordings > 0).length).toBeGreaterThan(3);
  expect(overview).toMatchObject({
    funnel: { started: 8, enrolled: 7, consented: 5, recorded: 5 },
    statuses: { invited: 1, declined: 1, suspended: 1 },
  });
  expect(await owner.all("/participants?q=status:finished")).not.toEqual([]);
  const clinic = await owner.ok("/overview?days=40&study=voice-clinic");
  const seen = await owner.all("/recordings?study=voice-clinic");
  expect(seen).not.toEqual([]);
  expect(clinic.days.reduce((sum, day) => sum + day.recordings, 0)).toBe(seen.length);
  const { samples } = readWav((await owner.get(`/recordings/${recordings[0].id}/audio`)).bytes);
  expect(samples.some((sample) => sample > 1000)).toBe(true);

  await program.stop();
  rmSync(join(program.folder, ".sayso/data/do"), { recursive: true });
  await program.start();
  const busyDays = ({ days }) => days.filter((day) => day.recordings > 0);
  expect(busyDays(await program.owner.ok("/overview?days=40"))).toEqual(busyDays(overview));
});
