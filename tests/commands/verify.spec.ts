import { truncateSync } from "node:fs";
import {
  before,
  blobOf,
  fails,
  flipByte,
  inBucket,
  keyOf,
  loseObject,
  settled,
  succeeds,
  watched,
} from "../support/backups.ts";
import { Person } from "../support/client.ts";
import { expect, test } from "../support/fixtures.ts";
import { DAY, erase, Journal, markedAudio, OWN_DATA } from "../support/own-data.ts";

const faultsIn = ({ stdout }) => stdout.split("\n").flatMap((line) => /^Fault: (.*)/.exec(line)?.[1] ?? []);

test("verify names each fault and nothing else, and mends the counters", async ({ serve }) => {
  const program = await serve(OWN_DATA);
  const { owner } = program;
  const verify = (...flags) => program.run(["verify", ...flags]);
  const ada = await Person.ready(program);
  const keys = [];
  for (let task = 0; task < 4; task++) keys.push(keyOf(program, await ada.record(task)));
  await (await Journal.of(ada)).write({}, markedAudio().body);

  await test.step("those who record and delete meanwhile raise no alarm", async () => {
    const [bea, cal] = [await Person.ready(program), await Person.ready(program)];
    const [doomed] = [await bea.record(0), await cal.record(0)];
    const acts = [
      before("/stored/files", () => Promise.all([bea.record(1), erase(program, cal, "/me")])),
      before(keyOf(program, doomed), () => erase(program, bea, `/me/recordings/${doomed}`)),
      before("/stored/recount", () => bea.record(2)),
    ];
    const meanwhile = async (path) => {
      for (const act of acts) await act(path);
    };
    const { stdout, asked } = await succeeds(watched(program, ["verify"], meanwhile));
    expect(stdout).toContain("No faults.");
    expect(asked).toEqual(expect.arrayContaining(keys));
    const quick = await succeeds(watched(program, ["verify", "--skip-checksums"]));
    expect([quick.asked, quick.stdout]).toEqual([[], expect.stringContaining("Strays: none.")]);
  });

  await test.step("strays are named, and an owner can remove the old ones", async () => {
    const [young, old] = ["young", "old"].map((name) => `audio/${ada.speaker}/${name}.wav`);
    program.leaveObjects([young, old], markedAudio().body);
    inBucket(program, "UPDATE _mf_objects SET uploaded = ? WHERE key IN (?, ?)", Date.now() - 8 * DAY, old, keys[0]);
    const { stdout } = await succeeds(verify());
    for (const words of [young, old, "2 files without a row, 1 over a week old"]) expect(stdout).toContain(words);
    const { token } = await owner.ok("/tokens", { role: "admin" });
    await fails(program.run(["verify", "--remove-strays"], { SAYSO_TOKEN: token }), "403");
    await succeeds(verify("--remove-strays"));
    await expect.poll(() => program.objects("audio/"), { intervals: [20] }).not.toContain(old);
    expect(program.objects("audio/")).toEqual(expect.arrayContaining([young, ...keys]));
  });

  await test.step("wrong counts and totals", async () => {
    await settled(program);
    const stats = await owner.ok("/stats");
    program.sql("INSERT INTO ledger (entry) VALUES ('{\"erased\":{}}')");
    program.sql("UPDATE participants SET recorded_ms = 1 WHERE speaker_id = ?", ada.speaker);
    expect(await owner.ok("/stats")).not.toEqual(stats);
    expect(faultsIn(await fails(verify(), "--rebuild-counters"))).toEqual([
      expect.stringMatching(/participants is 1, and the rows give 2/),
      "the totals of 1 participant differ from their recordings",
    ]);
    expect(faultsIn(await succeeds(verify("--rebuild-counters")))).toHaveLength(2);
    expect(await owner.ok("/stats")).toEqual(stats);
  });

  await test.step("files that are missing, cut short or altered", async () => {
    const [missing, short, altered] = keys;
    const lost = [missing, program.objects("journals/")[0], program.objects("revisions/")[0]];
    for (const key of lost) loseObject(program, key);
    truncateSync(blobOf(program, short), 100);
    inBucket(program, "UPDATE _mf_objects SET size = 100 WHERE key = ?", short);
    flipByte(blobOf(program, altered));
    const bySize = [...lost.map((key) => `${key} is missing`), `${short} has 100 bytes, and should have 8044`];
    expect(faultsIn(await fails(verify("--skip-checksums"), "Found 4 faults.")).sort()).toEqual(bySize.sort());
    const all = [...bySize, `${altered} does not match its SHA-256`];
    expect(faultsIn(await fails(verify(), "Found 5 faults.")).sort()).toEqual(all.sort());
  });
});
