// Members of staff, their tokens and the audit trail.
import { Client, Person } from "../support/client.ts";
import {
  button,
  colleague,
  confirm,
  dialog,
  downloadFrom,
  expect,
  heading,
  inspect,
  MARKUP,
  openConsole,
  place,
  row,
  test,
} from "../support/console.ts";

test.use({ timezoneId: "Asia/Tokyo", locale: "en-GB" });

const entry = (page, text) => page.getByRole("main").getByRole("listitem").filter({ hasText: text });
const radio = (page, name) => page.getByRole("radio", { name: new RegExp(`^${name}`) });

test("an owner invites, changes and removes a member, and the trail says so", async ({ page, partners }) => {
  const email = "noor@example.org";
  const stored = async () => (await partners.owner.all("/staff")).find((member) => member.email === email);
  await openConsole(page, partners.owner, "#/staff");
  await button(page, "Add your address").click();
  await page.getByLabel("Your email address").fill("ada@example.org");
  await page.getByLabel("The same address again").fill("ada@example.org");
  await confirm(page, "Save", "Saved.");
  await expect(button(page, "Your account: ada@example.org Owner")).toBeVisible();

  await button(page, "Invite staff").click();
  await page.getByLabel("Email address").fill("Noor@example.org");
  await radio(page, "Reviewer").check();
  await radio(page, "Only some studies").check();
  await button(page, "Invite").click();
  await expect(page.getByRole("alert")).toHaveText("Choose at least one study.");
  await page.getByLabel("West Clinic").check();
  await page.getByLabel("North Clinic").check();
  await page.getByLabel("Last day of access").fill("2999-03-01");
  await inspect(page, "console-invite-staff");
  await confirm(page, "Invite", `An invitation was sent to ${email}.`);
  expect(await stored()).toMatchObject({
    role: "reviewer",
    studies: ["north", "west"],
    expires_at: "2999-03-01T14:59:59Z",
  });
  await expect(row(page, email)).toContainText("1 Mar 2999");
  await inspect(page, "console-staff");

  await button(page, `Edit: ${email}`).click();
  await radio(page, "Admin").check();
  await radio(page, "Whole program").check();
  await page.getByLabel("Last day of access").clear();
  await inspect(page, "console-edit-member");
  await confirm(page, "Save", "Saved.");
  expect(await stored()).toMatchObject({ role: "admin", studies: null, expires_at: null });

  await button(page, `Remove: ${email}`).click();
  await confirm(page, "Remove", `${email} was removed.`);
  await expect(row(page, email)).toBeHidden();
  await row(page, "You").getByRole("button", { name: "Remove" }).click();
  await button(dialog(page), "Remove").click();
  await expect(page.getByRole("alert")).toContainText("Make someone else an owner first");
  await page.keyboard.press("Escape");

  await page.getByRole("link", { name: "Audit trail" }).click();
  await page.getByLabel("Search the audit trail").fill(email);
  await page.keyboard.press("Enter");
  await expect(entry(page, "").locator("strong")).toHaveText([
    /^Removed a member/,
    /^Changed a member/,
    /^Invited a member/,
  ]);
  await expect(entry(page, "Changed a member")).toContainText(/Before: Reviewer\s*After: Admin/);
  await expect(entry(page, "Changed a member")).toContainText("After: Whole program");
  await inspect(page, "console-audit");
});

test("an admin of two studies is offered no more than they have, and is led to sign in once removed", async ({
  page,
  partners,
}) => {
  const partner = await colleague(partners, "admin", { studies: ["east", "west"], expires_at: "2998-01-01T00:00:00Z" });
  await page.goto(partner.link);
  await expect(button(page, "Sign in")).toBeVisible();
  await page.reload();
  await button(page, "Sign in").click();
  await expect(button(page, /^Your account/)).toHaveText(`${partner.email} Admin`);
  await expect(page.getByRole("link", { name: "Deployment" })).toBeHidden();
  await page.getByRole("link", { name: "Staff" }).click();
  await button(page, "Invite staff").click();
  await expect(page.getByRole("radio")).toHaveCount(3);
  await page.getByLabel("Email address").fill("eastern@example.org");
  await page.getByLabel("West Clinic").uncheck();
  await button(page, "Invite").click();
  await expect(row(page, "eastern@").getByRole("cell")).toContainText(["Viewer", /^East Clinic\s*$/, "1 Jan 2998"]);

  await button(page, "Sign-in link: eastern@example.org").click();
  await button(page, "Make link").click();
  await expect(dialog(page).getByRole("code")).toContainText("/admin/#invited=");
  await inspect(page, "console-staff-link");
  await button(page, "Done").click();

  await partners.owner.delete(`/staff/${partner.id}`);
  await place(page, "API tokens").click();
  await button(page, "Sign in again").click();
  await expect(heading(page, "Sign in to the console")).toBeVisible();
  await expect(page).toHaveURL(/#\/staff\/tokens$/);
});

test("a token is shown once, and works until it is revoked", async ({ page, clinic }) => {
  await openConsole(page, clinic.owner, "#/staff/tokens");
  await button(page, "New token").click();
  await page.getByLabel("Name", { exact: true }).fill(MARKUP);
  await page.getByLabel("Days until it expires").fill("3");
  await expect(radio(page, "Owner")).toHaveCount(0);
  await expect(page.getByText(/studies|viewing/i), "a program without studies names none").toHaveCount(0);
  await inspect(page, "console-new-token");
  await button(page, "Make token").click();
  await button(page, "Copy token").click();
  await expect(dialog(page)).toContainText(`SAYSO_URL to ${clinic.url}`);
  await expect(dialog(page).getByRole("status")).toHaveText("Copied.");
  const token = await page.evaluate(() => navigator.clipboard.readText());
  const script = new Client(clinic.url, { authorization: `Bearer ${token}` });
  expect((await script.ok("/console/me")).role).toBe("viewer");
  await button(page, "Done").click();
  await expect(button(page, "New token")).toBeFocused();
  await expect(row(page, MARKUP)).toContainText("Viewer");
  await expect(page.getByText(token)).toHaveCount(0);
  await inspect(page, "console-tokens");
  await button(page, `Revoke: ${MARKUP}`).click();
  await confirm(page, "Revoke", "The token was revoked.");
  expect((await script.get("/stats")).status).toBe(401);
});

test("a participant's entries tell a waveform from a play, and can be narrowed and downloaded", async ({
  page,
  clinic,
}) => {
  const person = await Person.ready(clinic);
  await person.upload();
  await clinic.owner.patch(`/participants/${person.speaker}`, { add_tags: ["audited"], email: "kept@example.org" });
  const heard = async () =>
    (await clinic.owner.all(`/audit?action=audio&speaker_id=${person.speaker}`)).map(({ action }) => action);
  await openConsole(page, clinic.owner, `#/participants/${person.speaker}`);
  await expect(page.locator(".waveform")).toHaveAttribute("data-drawn", "true");
  expect(await heard()).toEqual(["audio.waveform"]);
  await button(page, /^Play/).click();
  await expect.poll(heard).toEqual(["audio.play", "audio.waveform"]);
  await expect(page.locator("audio")).toHaveJSProperty("ended", true);
  await button(page, /^Play/).click();
  await expect.poll(heard).toEqual(["audio.play", "audio.play", "audio.waveform"]);

  await place(page, "Audit trail").click();
  await expect(entry(page, "Changed a participant")).toContainText(/audited/);
  await expect(entry(page, "Changed a participant")).toContainText("(hidden)");
  await button(entry(page, "Played a recording").first(), /^Details/).click();
  await expect(dialog(page)).toContainText(`${person.speaker}-`);
  await inspect(page, "console-audit-entry");
  await page.keyboard.press("Escape");

  await page.getByLabel("Kind").selectOption("Audio");
  const today = new Date().toLocaleDateString("sv", { timeZone: "Asia/Tokyo" });
  await page.getByLabel("To", { exact: true }).fill(today);
  await expect(entry(page, "").locator("strong")).toHaveText([
    "Played a recording",
    "Played a recording",
    "Saw a recording’s waveform",
  ]);
  const sheet = String(await downloadFrom(page, button(page, "Download as CSV")));
  expect(
    sheet
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line.split(",")[2])),
  ).toEqual(["action", "audio.play", "audio.play", "audio.waveform"]);
  await page.getByLabel("From", { exact: true }).fill("2999-01-01");
  await expect(page.getByText("No entry matches.")).toBeVisible();
  await page.goto(`${clinic.url}/ar/admin/#/audit?about=${person.speaker}`);
  await expect(entry(page, "تعديل مشارك")).toContainText("audited");
  await inspect(page, "console-audit-arabic");
});
