import { rmSync } from "node:fs";
import { join } from "node:path";
import { Person, sha256 } from "../support/client.ts";
import { SMALLEST, SQUARE, VARIED } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";
import { wav } from "../support/wav.ts";

test("a task's picture and clip outlive their place in git, and are not public", async ({ serve }) => {
  const program = await serve(VARIED);
  const person = await Person.ready(program);
  const [, picture, clip, held] = person.tasks;
  expect([picture, held]).toMatchObject([
    { type: "describe", alt: "A black square", instructions: "Take <your> time." },
    { type: "hold", seconds: 2 },
  ]);
  const pack = picture.media.split("-")[0];
  expect((await fetch(`${program.url}/_catalog/media/${pack}.pack`)).status).toBe(404);

  await program.edit({ "tasksets/varied/square.svg": SQUARE.replace("40", "41") });
  const newcomer = await Person.ready(program);
  expect(newcomer.tasks.map(({ id }, at) => id === person.tasks[at].id).slice(0, 4)).toEqual([true, false, true, true]);
  rmSync(join(program.folder, "tasksets/varied"), { recursive: true });
  await program.edit(SMALLEST);
  for (const [task, type, bytes] of [
    [picture, "image/svg+xml", Buffer.from(SQUARE)],
    [clip, "audio/wav", wav({ seconds: 2 })],
  ]) {
    const reply = await person.get(`/media/${task.media}`);
    expect([reply.headers.get("content-type"), reply.bytes]).toEqual([type, bytes]);
  }
  await person.upload({ task: picture.id });
  expect(await program.owner.all("/recordings")).toMatchObject([{ type: "describe", media: picture.media }]);

  for (const name of [`${pack}-999999-5.png`, `${"0".repeat(32)}-0-5.png`])
    expect((await person.get(`/media/${name}`)).status).toBe(404);
  expect((await person.get(`/media/${pack}-0-5.html`)).refusal).toBe("400 bad_request");
});

test("clips that fill more than one static asset each come back whole", async ({ serve }) => {
  const clips = Array.from({ length: 7 }, (_, seed) => wav({ seconds: 150, seed }));
  const program = await serve({
    ...SMALLEST,
    "tasksets/clips/taskset.toml":
      'name = "Clips"\nlanguage = "en"\ntype = "repeat"\n[[enroll]]\npriority = 0\npick = "all"',
    "tasksets/clips/tasks.csv": `text,media\n${clips.map((_, at) => `Clip ${at},${at}.wav`).join("\n")}`,
    ...Object.fromEntries(clips.map((clip, at) => [`tasksets/clips/${at}.wav`, clip])),
  });
  const person = await Person.ready(program);
  expect(program.objects("media/")).toHaveLength(2);
  for (const [at, clip] of clips.entries()) {
    expect(sha256((await person.get(`/media/${person.tasks[at].media}`)).bytes)).toBe(sha256(clip));
  }
});
