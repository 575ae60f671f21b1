import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { ROOT } from "../support/program.ts";

/** Each section and key, with the placeholders in its text. */
function shape(file) {
  const lines = readFileSync(file, "utf8").split("\n");
  return lines
    .filter((line) => /^[\w[]/.test(line))
    .map((line) => [line.split(" = ")[0], line.match(/\{\w+\}/g)?.sort()]);
}

test("every translation has the keys and placeholders of the English", () => {
  const files = globSync(join(ROOT, "web/locales/*.toml"));
  expect(files.length).toBeGreaterThan(1);
  for (const file of files) expect(shape(file), file).toEqual(shape(join(ROOT, "web/locales/en.toml")));
});
