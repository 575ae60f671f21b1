// The page "Ways to sign in".
import { button, expect, heading, inspect, link, openAs, record } from "../support/browser.ts";
import { Client, Person } from "../support/client.ts";
import { sendMail, shown, test, typeCode } from "../support/entrance.ts";
import { failUploads } from "../support/line.ts";
import { askForMail, newAddress } from "../support/mail.ts";

test("a participant adds an address, but not another's, and replaces a lost number", async ({ page, open }) => {
  const [person, other] = await Promise.all([1, 2].map(() => Person.ready(open, { eligible: true })));
  const [email, taken] = [newAddress(), newAddress()];
  const { code } = await askForMail(open, other, "/me/identities/email", taken);
  await other.post("/me/identities/email/confirm", { email: taken, code });
  const rows = page.getByRole("listitem");
  await openAs(page, person, "/en/identities/");
  await expect(rows).toHaveText([/Account number/]);
  await expect(button(page, "Remove")).toBeHidden();

  await button(page, "Add an email address").click();
  await typeCode(page, (await sendMail(page, open, taken)).code);
  await expect(page.getByText("Another participant already signs in with that.")).toBeVisible();
  await button(page, "Change the address").click();
  await typeCode(page, (await sendMail(page, open, email)).code);
  await expect(rows.filter({ hasText: email })).toBeVisible();

  await button(rows.filter({ hasText: "Account number" }), "Remove").click();
  await expect(button(page, "Yes, remove it")).toBeEnabled();
  await inspect(await shown(page, "Remove this way to sign in?"), "identities-remove");
  await button(page, "Yes, remove it").click();
  await expect(rows).toHaveText([/Email address/]);
  expect((await new Client(open.url).post("/auth/account-number", { secret: person.secret })).status).toBe(401);

  await button(page, "Get an account number").click();
  await inspect(await shown(page, "Your account number"), "identities-number");
  const number = await page.locator("#number").innerText();
  await button(page, "I have saved it").click();
  await page.getByLabel("Last 4 digits").fill(number.slice(-4));
  await button(page, "Add this number").click();
  await expect(rows).toHaveCount(2);
  await button(page, "Sign out").click();
  await link(page, "I already have an account").click();
  await button(page, "I have an account number").click();
  await inspect(await shown(page, "Sign in"), "sign-in-number");
  await page.getByLabel("Account number").fill(number);
  await button(page, "Sign in").click();
  await link(page, "Profile").click();
  await expect(page.getByText(person.speaker)).toBeVisible();
});

test("signing out everywhere warns of unsent takes, and ends every device's sign-in", async ({
  page,
  open,
  connect,
}) => {
  const [person, tablet] = [await Person.ready(open, { eligible: true }), new Client(open.url)];
  await tablet.ok("/auth/account-number", { secret: person.secret });
  const line = await connect(open);
  line.fault = failUploads(500);
  await openAs(page, person, "/en/record/", line);
  await record(page);
  await page.goto(`${line.url}/en/identities/`);
  const warnings = [];
  page.on("dialog", (dialog) => (warnings.push(dialog.message()) === 1 ? dialog.dismiss() : dialog.accept()));
  await button(page, "Sign out everywhere").click();
  await expect.poll(() => warnings).toEqual([expect.stringContaining("have not been sent")]);
  expect((await tablet.get("/me")).status).toBe(200);
  await button(page, "Sign out everywhere").click();
  await expect(heading(page, "Welcome")).toBeVisible();
  expect([(await tablet.get("/me")).status, (await person.get("/me")).status]).toEqual([401, 401]);
});
