import { existsSync, globSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { consent, keys, SMALLEST, STANDARD, study, taskset, tasksetOf } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";

const BROKEN = {
  ...SMALLEST,
  "content/program.toml": 'name = "Test"\nlanguages = ["en"]\nsing_in = []\n',
  ...taskset("basic", 5, ['pick = "random"\ncount = 6']),
};

test("the sample has no fault, not even a warning, and a few hundred tasks", async ({ folder }) => {
  const { status, stdout } = await folder().run(["check", "--json"]);
  const { faults, tasksets } = JSON.parse(stdout);
  expect([status, faults]).toEqual([0, []]);
  const tasks = tasksets.flatMap((set) => set.tasks);
  expect(new Set(tasks.map(({ id }) => id)).size).toBeGreaterThan(300);
  expect(tasks).toContainEqual(expect.objectContaining({ text: "Louder, please." }));
});

test("faults are printed with file, line and remedy, and stop check, build and dev", async ({ folder }) => {
  const program = folder(BROKEN);
  for (const command of ["check", "build", "dev"]) {
    const { status, stdout, stderr } = await program.run([command]);
    expect(status).toBe(1);
    expect(stdout + stderr).toContain(
      "content/program.toml:3: error: Unknown key `sing_in`.\n  fix: Did you mean `sign_in`?",
    );
    expect(stdout + stderr).toContain("tasksets/basic/taskset.toml:5: error: The rule asks for 6 tasks");
  }
  expect(existsSync(join(program.folder, "dist"))).toBe(false);
  const { status, stdout } = await program.run(["check", "--json"]);
  expect([status, JSON.parse(stdout).faults.length]).toEqual([1, 2]);
});

test("a study that does not exist, and an audience that nobody can match, are faults", async ({ folder }) => {
  const { status, stdout } = await folder({
    ...SMALLEST,
    ...study("north"),
    ...study("odd", { external_id: "sometimes" }),
    ...consent("joins-nothing", { optional: true, joins: "nroth" }),
    ...study("cards", { external_id: "required" }),
    ...consent("joins-without-id", { optional: true, joins: "cards" }),
    ...consent("in-and-out", { studies: ["north"], not_studies: ["north"] }),
    ...consent("sound", { studies: ["north"], tags: ["a", "b"], not_tags: ["a"] }),
    ...tasksetOf(["nroth"], "mistyped", 1),
    ...taskset("leaves-out", 1, [keys({ not_studies: ["nroth"], pick: "all" })]),
    ...taskset("with-and-without", 1, [keys({ tags: ["a"], not_tags: ["A"], pick: "all" })]),
  }).run(["check"]);
  expect(status).toBe(1);
  expect([...new Set(stdout.match(/^\S+?(?=(:\d+)*: error)/gm))].sort()).toEqual([
    "consents/in-and-out/consent.toml",
    "consents/joins-nothing/consent.toml",
    "consents/joins-without-id/consent.toml",
    "content/studies/odd.md",
    ...["leaves-out", "mistyped", "with-and-without"].map((id) => `tasksets/${id}/taskset.toml`),
  ]);
  expect(stdout).toContain("Did you mean `north`?");
});

test("a build keeps consent texts and studies out of public files, escapes the program's words, and replaces the last", async ({
  folder,
}) => {
  const program = folder({
    ...STANDARD,
    ...study("quiet-clinic", { open: true }),
    "content/program.toml": `name = '</title><script>"&'\nlanguages = ["en", "es"]`,
  });
  program.write({ "dist/notes.txt": "Someone's own file" });
  expect((await program.run(["build"])).stderr).toContain("did not write");
  program.write({ "dist/_catalog/catalog.json": "{}" });
  expect((await program.run(["build"])).status).toBe(0);
  const files = globSync(join(program.folder, "dist/**")).filter((path) => statSync(path).isFile());
  const open = files.filter((path) => !path.includes("/_catalog/")).map((path) => readFileSync(path, "utf8"));
  expect(open.join("")).not.toMatch(/Words of|quiet-clinic|<\/title><script>"|Someone's own/);
  expect(readFileSync(join(program.folder, "dist/es/record/index.html"), "utf8")).toContain('<html lang="es"');
});
