// The workflows' own scripts, run by bash in a real repository.
import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "../support/fixtures.ts";
import { git } from "../support/git.ts";
import { ROOT } from "../support/program.ts";

const NPX = 'npx() { shift 2; "$NODE" "$SAYSO" "$@"; }';

function script(root: string, workflow: string): string {
  return readFileSync(join(root, ".github/workflows", workflow), "utf8").match(/run: \|\n((?: {10}.*\n)+)/)[1];
}

function run(cwd: string, workflow: string): SpawnSyncReturns<string> {
  const tools = { NODE: process.execPath, SAYSO: join(ROOT, "cli/bin/sayso.mjs") };
  const env = { ...process.env, ...tools, RUNNER_TEMP: cwd, GITHUB_STEP_SUMMARY: join(cwd, "summary.md") };
  return spawnSync("bash", ["-ec", `${NPX}\n${script(cwd, workflow)}`], { cwd, env, encoding: "utf8" });
}

test("the workflows pass a first commit, and hold every later one to what was deployed", async ({ folder }) => {
  const study = folder({});
  const cwd = study.folder;
  await study.run(["new", "."]);
  for (const name of ["content.yml", "deploy.yml"]) expect(script(ROOT, name)).toBe(script(cwd, name));
  git(cwd, "init", "-b", "main");
  git(cwd, "add", ".");
  git(cwd, "commit", "-m", "Start");
  expect(run(cwd, "content.yml").status).toBe(0);
  expect(run(cwd, "deploy.yml")).toMatchObject({ status: 1, stdout: expect.stringContaining("refs/heads/deployed") });
  git(cwd, "update-ref", "refs/remotes/origin/deployed", "HEAD");
  expect(run(cwd, "deploy.yml").status).toBe(0);

  study.write({ "consents/taking-part/v1.md": "# Other words\n\nNobody agreed to these.\n" });
  git(cwd, "commit", "-am", "Edit a live consent");
  expect(run(cwd, "content.yml").status).toBe(1);
  git(cwd, "commit", "--allow-empty", "-m", "Go on");
  expect(run(cwd, "content.yml").status).toBe(0);
  expect(run(cwd, "deploy.yml")).toMatchObject({ status: 1, stdout: expect.stringContaining("taking-part") });
});
