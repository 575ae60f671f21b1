import { readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { consent, FUTURE, PAST, SMALLEST, SQUARE, taskset, VARIED } from "../support/content.ts";
import { expect, test } from "../support/fixtures.ts";
import { commit, git } from "../support/git.ts";

const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

test("--against says what changed in a program below the repository's root, and guards its live version", async ({
  folder,
}) => {
  const program = folder({ "README.md": "Our work" });
  const check = (...flags) => program.run(["check", "our study é", "--against", "main", ...flags]);
  const write = (files) => program.write(below("our study é", files));
  commit(program.folder);
  write(SMALLEST);
  expect((await check()).stdout).toContain("There was no program here before");
  commit(program.folder);

  write({
    ...consent("main", { versions: [{ live: PAST }, { live: FUTURE }] }),
    ...taskset("basic", ["basic 1", "basic 2", "*New*"]),
  });
  const summary = "English participants must consent again from 1 January 2999 (UTC); 1 prompt added; 3 archived.";
  const { status, stdout } = await check();
  expect([status, stdout.split("\n")[2]]).toEqual([0, summary]);
  expect(stdout).toContain("“\\*New\\*”");

  write({ "consents/main/v1.html": "<p>Other words</p>" });
  const refused = await check("--json");
  const { faults, changes } = JSON.parse(refused.stdout);
  expect([refused.status, faults]).toEqual([1, [expect.objectContaining({ file: "consents/main/v1.html", line: 1 })]]);
  expect(changes.summary).toContain("The live version v1 of main is edited");
});

test("a checkout with Windows line ends and links is the same as its commit", async ({ folder }) => {
  const program = folder({ ...VARIED, "tasksets/varied/square.svg": `${SQUARE}\n` });
  const at = (path) => join(program.folder, path);
  for (const path of ["consents/main", "tasksets/basic/prompts.txt"]) {
    const name = path.split("/").pop();
    renameSync(at(path), at(name));
    symlinkSync(path.replace(/[^/]+\//g, "../").replace(/[^/]+$/, name), at(path));
  }
  commit(program.folder);
  for (const name of ["content", "main", "tasksets"]) rmSync(at(name), { recursive: true });
  git(program.folder, "-c", "core.autocrlf=true", "checkout", "--", ".");
  expect(readFileSync(at("tasksets/varied/square.svg"), "utf8")).toContain("\r\n");
  const { stdout } = await program.run(["check", "--against", "HEAD"]);
  expect(stdout).toBe("## What this change does\n\nNothing changes for participants.\n");
});

test("a commit that cannot be read is explained", async ({ folder }) => {
  const program = folder(SMALLEST);
  const refusal = async (args, env) => {
    const { status, stderr } = await program.run(["check", ...args], env);
    expect(status).toBe(1);
    return stderr;
  };
  expect(await refusal(["--against", "main"])).toContain("needs a git repository");
  commit(program.folder);
  commit(program.folder);
  expect(await refusal(["--against", "main"], { PATH: program.folder })).toContain("git is not installed");
  expect(await refusal(["--against", "mian"])).toContain('git knows no commit "mian"');
  expect(await refusal(["--against=--all"])).toContain("cannot name a commit");
  git(program.folder, "clone", "--depth=1", pathToFileURL(program.folder).href, "shallow");
  expect(await refusal(["shallow", "--against", "HEAD^"])).toContain("This clone is shallow");
});

test("what `sayso add` starts passes the check, asks and gives nobody anything, and is never overwritten", async ({
  folder,
}) => {
  const program = folder({ ...SMALLEST, "words.md": "New words", "list.csv": "Text;Notes\nHello;a\nGoodbye;b" });
  commit(program.folder);
  const add = (line) => program.run(["add", ...line.split(" ")]);
  const summary = async () => {
    const { status, stdout } = await program.run(["check", "--against", "HEAD", "--json"]);
    expect(status, stdout).toBe(0);
    return JSON.parse(stdout).changes.summary;
  };
  for (const line of ["consent sharing", "version main", "version main", "taskset extra"])
    expect((await add(line)).status).toBe(0);
  expect(await summary()).toBe(
    "A draft of main, which nobody is asked yet; a draft of sharing, which nobody is asked yet; 1 prompt added; taskset extra is new.",
  );
  commit(program.folder);

  const refusals = {
    "consent Sharing": "consents/sharing already",
    "taskset basic": "tasksets/basic already",
    "version nothing": "is missing",
    "consent other --live 2999-03-01": "needs --text",
    "version sharing --live 2999-03-01": "still the placeholder",
    "taskset other --language fr": "not one of the program's languages",
  };
  for (const [line, cause] of Object.entries(refusals))
    expect(await add(line)).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
  expect(git(program.folder, "status", "--porcelain")).toBe("");

  await add("version main --text words.md --live 2999-03-01T10:00:00+01:00");
  await add("taskset greetings --prompts list.csv --tag ALS");
  expect(await summary()).toBe(
    "English participants must consent again from 1 March 2999 at 09:00 UTC; 2 prompts added; taskset greetings is new.",
  );
});

test("a build lists the sources privately, pictures only by their digest, and no file that nothing uses", async ({
  folder,
}) => {
  const program = folder({ ...VARIED, "tasksets/basic/patients.csv": "Nobody's business" });
  expect((await program.run(["build"])).status).toBe(0);
  const read = (path) => readFileSync(join(program.folder, "dist/_catalog", path), "utf8");
  const { repository, files } = JSON.parse(read("sources.json"));
  expect([repository, files.map(({ path }) => path).sort()]).toEqual([null, Object.keys(VARIED).sort()]);
  for (const { path, sha256, media } of files) {
    if (media) expect(() => read(`sources/${sha256}.bin`)).toThrow("ENOENT");
    else expect(read(`sources/${sha256}.bin`)).toBe(VARIED[path]);
  }
});
