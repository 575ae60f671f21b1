import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { ROOT } from "../support/program.ts";

test("every key that a script names is in the English", () => {
  const english = readFileSync(join(ROOT, "web/locales/en.toml"), "utf8");
  const scripts = globSync(join(ROOT, "web/**/*.{ts,tsx}")).map((file) => readFileSync(file, "utf8"));
  const keys = scripts.flatMap((script) => [...script.matchAll(/\bsay(?:Count)?\("(\w+)"/g)].map(([, key]) => key));
  expect(keys.length).toBeGreaterThan(50);
  expect(keys.filter((key) => !new RegExp(`^${key}(_other)? = `, "m").test(english))).toEqual([]);
});
