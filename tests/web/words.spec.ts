import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { ROOT } from "../support/program.ts";

test("every key that a script names is in the English", () => {
  const read = (pattern) => globSync(join(ROOT, pattern)).map((file) => readFileSync(file, "utf8"));
  const [english, scripts] = [read("web/locales/**/en.toml").join("\n"), read("web/**/*.{ts,tsx}")];
  const keys = scripts.flatMap((script) => [...script.matchAll(/\bsay(?:Count)?\("(\w+)"/g)].map(([, key]) => key));
  expect(keys.length).toBeGreaterThan(50);
  expect(keys.filter((key) => !new RegExp(`^${key}(_other)? = `, "m").test(english))).toEqual([]);
});
