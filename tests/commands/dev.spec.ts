import { existsSync } from "node:fs";
import { join } from "node:path";
import { Person } from "../support/client.ts";
import { SMALLEST } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const named = (name) => ({ "content/program.toml": `name = "${name}"\nlanguages = ["en"]\n` });

test("data, accounts and cookies outlast a restart, and --reset starts empty", async ({ serve }) => {
  const program = await serve(SMALLEST);
  const person = await Person.ready(program);
  const { id } = (await person.upload()).json;
  await program.stop();
  expect(existsSync(join(program.folder, ".sayso/dev.json"))).toBe(false);

  person.url = (await program.start()).url;
  expect((await person.ok("/me")).recordings).toBe(1);
  expect((await person.post("/auth/account-number", { secret: person.secret })).status).toBe(200);
  expect((await program.owner.get(`/recordings/${id}/audio`)).status).toBe(200);
  await program.stop();

  person.url = (await program.start("--reset")).url;
  expect((await person.get("/me")).status).toBe(401);
  expect(await program.owner.ok("/stats")).toMatchObject({ participants: 0, recordings: 0 });
});

test("a change is served without dropping a request, and a broken one leaves the last good build", async ({
  serve,
}) => {
  const program = await serve(SMALLEST);
  const welcome = async () => (await fetch(`${program.url}/en/`)).text();
  let isRebuilt = false;
  const edit = program.edit(named("Renamed")).finally(() => (isRebuilt = true));
  while (!isRebuilt) await program.owner.ok("/stats");
  await edit;
  expect(await welcome()).toContain("Renamed");
  await program.edit({ "content/program.toml": "name = " }, "Still serving the last good build.");
  expect(await welcome()).toContain("Renamed");
  await program.edit(named("Mended"));
  expect(await welcome()).toContain("Mended");
});

test("a second server is refused the same folder or the same port", async ({ shared, folder }) => {
  expect((await shared.run(["dev", "--port", "0", "--reset"])).stderr).toContain("already running");
  const clash = await folder(SMALLEST).run(["dev", "--port", new URL(shared.url).port]);
  expect([clash.status, clash.stderr]).toEqual([1, expect.stringContaining("Choose another with --port")]);
  expect((await shared.owner.get("/stats")).status).toBe(200);
});
