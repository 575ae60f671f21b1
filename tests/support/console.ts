// One program for all the console's tests. Each keeps to the people with a tag of its own.
import { randomUUID } from "node:crypto";
import { test as base, button, expect } from "./browser.ts";
import { consent, FUTURE, PAST, STANDARD, taskset } from "./content.ts";
import { servedOnce } from "./fixtures.ts";

export { button, downloadFrom, expect, heading, inspect } from "./browser.ts";

export const MARKUP = '<img src=x onerror="alert(1)"><b>bold</b>';

const CLINIC = {
  ...STANDARD,
  "content/program.toml": 'name = "Test Study"\nlanguages = ["en", "es", "ar"]\n',
  ...consent("main", {
    versions: [
      { live: PAST, text: "We keep your voice for five years." },
      { live: "2021-01-01T00:00:00Z", text: "We keep your voice for ten years." },
      { live: FUTURE, text: "We keep your voice for ten years, and may &lt;share&gt; it." },
    ],
  }),
  ...consent("arabic", { language: "ar" }),
  ...taskset("spare", ["Café au lait", "Tea for two", MARKUP, "Water, please"], []),
  ...taskset("long", 60, ['tags = ["long"]\npick = "all"']),
};

export const test = base.extend({ clinic: servedOnce(CLINIC) });

/** Signs `staff` in, and opens the console at `hash`. */
export async function openConsole(page, staff, hash = "") {
  const { url } = await staff.ok("/console/links", {});
  const code = new URL(url).hash.replace("#code=", "");
  const headers = { origin: staff.url };
  const reply = await page.request.post(`${staff.url}/api/v1/console/sign-in`, { data: { code }, headers });
  expect(reply.ok()).toBe(true);
  await page.goto(`${staff.url}/admin/${hash}`);
}

/** Adds participants who have not signed up, and gives their links. */
export async function invite(program, rows) {
  return (await program.owner.ok("/participants", { rows })).rows.map(({ link }) => link);
}

export const dialog = (page) => page.getByRole("dialog");
export const row = (page, name) => page.getByRole("row", { name });
export const place = (page, name) => page.getByRole("main").getByRole("link", { name, exact: true });
export const figure = (page, name) => page.locator(".figures > div", { hasText: name }).first().getByRole("definition");
export const detailOf = (program, speaker) => program.owner.ok(`/participants/${speaker}`);

/** Presses the open dialog's button, and waits until the console says `outcome`. */
export async function confirm(page, name, outcome) {
  await button(dialog(page), name).click();
  await expect(page.locator(".toast")).toHaveText(outcome);
}

/** Makes a member of staff with an address of their own. `link` signs them in once. */
export async function colleague(program, role, more = {}) {
  const email = `${role}-${randomUUID().slice(0, 8)}@example.org`;
  const { id } = await program.owner.ok("/staff", { email, role, ...more });
  return { id, email, link: (await program.owner.ok(`/staff/${id}/link`, {})).url };
}
