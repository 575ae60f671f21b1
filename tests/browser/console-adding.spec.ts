// Bringing people in: one, many, and by a link for anyone.
import { Person } from "../support/client.ts";
import {
  button,
  detailOf,
  dialog,
  downloadFrom,
  expect,
  heading,
  inspect,
  invite,
  openConsole,
  place,
  row,
  test,
} from "../support/console.ts";

const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText());

/** Opens a one-time link as a new account would. */
async function claim(program, url) {
  const person = await Person.withAccount(program);
  return (await person.post("/me/claim", { code: url.match(/\w+$/)[0] })).status;
}

test("one participant is added, and their link is guarded until it is saved", async ({ page, clinic }) => {
  await invite(clinic, [{ speaker_id: "TAKEN1", language: "en" }]);
  await openConsole(page, clinic.owner, "#/add");
  await page.getByLabel("Email address").fill("one@example.org");
  await page.getByLabel("Speaker ID").fill("TAKEN1");
  await page.getByLabel("Tags").fill("ALS");
  await expect(page.getByRole("region", { name: "What they would get" })).toContainText("About tagged");
  await button(page, "Add and make their link").click();
  await expect(page.getByLabel("Speaker ID")).toBeFocused();
  await expect(page.getByLabel("Speaker ID")).toHaveAttribute("aria-invalid", "true");
  await inspect(page, "console-add");
  await page.getByLabel("Speaker ID").fill("FRESH1");
  await page.keyboard.press("Enter");
  await expect(heading(page, "Sign-up links")).toBeFocused();
  await inspect(page, "console-links");
  expect(await detailOf(clinic, "FRESH1")).toMatchObject({
    email: "one@example.org",
    tags: ["als"],
    status: "invited",
  });

  const wouldWarn = () => page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
  await place(page, "FRESH1").click();
  expect(await wouldWarn()).toBe(true);
  await page.getByRole("link", { name: "1 sign-up link is not saved yet" }).click();
  await button(page, "Copy link").click();
  await expect(page.getByText("not saved yet")).toBeHidden();
  expect(await wouldWarn()).toBe(false);
  const first = await clipboard(page);

  await place(page, "FRESH1").click();
  await button(page, "New sign-up link").click();
  await button(dialog(page), "Make links").click();
  await button(page, "Copy link").click();
  await expect.poll(() => clipboard(page)).not.toBe(first);
  expect(await claim(clinic, first)).toBeGreaterThanOrEqual(400);
  expect(await claim(clinic, await clipboard(page))).toBe(204);
});

test("a spreadsheet is previewed by line, and its good rows get links", async ({ page, clinic }) => {
  const many = Array.from({ length: 101 }, (_, at) => `p${at}@example.org;;;sheet`);
  const lines = [
    "Email;Speaker ID;Language;Tags",
    "zoe@example.org;ZOE1;EN;Sheet, café",
    "not an address;;;sheet",
    ...many,
  ];
  const file = (rows) => ({ name: "list.csv", mimeType: "text/csv", buffer: Buffer.from(rows.join("\r\n"), "latin1") });
  await openConsole(page, clinic.owner, "#/add?from=spreadsheet");
  expect(String(await downloadFrom(page, button(page, "Download a template")))).toContain(
    '"email","speaker_id","language","tags"',
  );
  await page.getByLabel("Language for rows that name none").selectOption("es");
  await page.getByLabel("Excel, CSV or text file").setInputFiles(file(lines.slice(0, 4)));
  await expect(row(page, "Line 3")).toContainText("Left out");
  await inspect(page, "console-spreadsheet");
  await page.getByLabel("Excel, CSV or text file").setInputFiles(file(lines));
  await expect(page.getByText("102 participants are ready to add. 1 row is left out.")).toBeVisible();
  expect(await clinic.owner.all("/participants?q=tag:sheet")).toEqual([]);

  await button(page, "Add 102 participants").click();
  const saved = String(await downloadFrom(page, button(page, "Download as CSV")))
    .trim()
    .split("\r\n");
  expect(saved).toHaveLength(103);
  expect(saved[1]).toMatch(/^"ZOE1","zoe@example.org","en","http/);
  expect(await clinic.owner.all("/participants?q=tag:sheet+language:es")).toHaveLength(101);
  expect((await detailOf(clinic, "ZOE1")).tags.sort()).toEqual(["café", "sheet"]);
});

test("all who match and have not signed up get new links", async ({ page, clinic }) => {
  const [invited] = await invite(clinic, [{ language: "en", tags: ["renew"] }]);
  await Person.enrolled(clinic, { tags: ["renew"] });
  await openConsole(page, clinic.owner, "#/participants?q=tag:renew");
  await button(page, "Select all 2").click();
  await button(page, "New sign-up links").click();
  await inspect(page, "console-new-links");
  await button(dialog(page), "Make links").click();
  await button(page, "Copy all").click();
  await expect.poll(() => clipboard(page)).toMatch(new RegExp(`^${invited.speaker_id}\\thttp\\S+$`));
  expect(await claim(clinic, invited.url)).toBeGreaterThanOrEqual(400);
});

test("an invitation says what it gives, and is copied, saved and printed", async ({ page, clinic }) => {
  await openConsole(page, clinic.owner, "#/invitations");
  await page.getByLabel("Tags").fill("ALS, poster");
  const gives = page.getByRole("region", { name: "What they would get" });
  await expect(gives).toContainText("they only label people: poster");
  await button(page, "Copy link").click();
  await expect.poll(() => clipboard(page)).toBe(`${clinic.url}/en/?tag=als&tag=poster`);
  const person = await Person.enrolled(clinic, { tags: ["als", "poster"] });
  const [consents, tasksets] = [await person.due(), new Set(person.tasks.map(({ taskset }) => taskset))];
  await expect(gives.getByRole("link")).toHaveText([...consents.map(({ id }) => `About ${id}`), ...tasksets]);
  await inspect(page, "console-invitations");
  const picture = await downloadFrom(page, button(page, "Download QR code"));
  expect([String(picture.subarray(1, 4)), picture.readUInt32BE(16) >= 1200]).toEqual(["PNG", true]);

  await page.reload();
  await page.getByLabel("Language").selectOption("es");
  await expect(page.getByRole("link", { name: "/es/?tag=als&tag=poster" })).toBeVisible();
  await expect(gives).toContainText("No consent applies");
  await page.emulateMedia({ media: "print" });
  await expect(page.getByRole("img", { name: "QR code" })).toBeVisible();
  await expect(page.getByRole("button")).toHaveCount(0);
});
