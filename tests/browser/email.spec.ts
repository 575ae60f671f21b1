// Signing up and in by a mailed link or code.
import { button, expect, heading, inspect, link, openAs, record, sign, watchForFaults } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { getStarted, offering, sendMail, shown, test, typeCode } from "../support/entrance.ts";
import { askForMail, mailsTo, newAddress } from "../support/mail.ts";

async function openElsewhere(browser, url) {
  const page = await browser.newPage();
  const faults = watchForFaults(page);
  await page.goto(url);
  return { page, faults };
}

test("a mailed link outlasts a scanner, and carries the invitation to another device", async ({
  page,
  browser,
  open,
}) => {
  const email = newAddress();
  await page.goto(`${open.url}/en/?tag=far-away`);
  await getStarted(page);
  await expect(heading(page, "Create your account")).toBeFocused();
  await inspect(page, "account-choose");
  await button(page, "Continue with email").click();
  await page.getByLabel("Email address").fill("half@");
  await button(page, "Send me the email").click();
  await expect(page.getByText("Enter a whole email address")).toBeVisible();
  await inspect(page, "mail");
  const mail = await sendMail(page, open, email);

  const scanner = await openElsewhere(browser, mail.link);
  await expect(button(scanner.page, `Sign in as ${email}`)).toBeVisible();
  expect(await scanner.page.context().cookies()).toEqual([]);

  const phone = await openElsewhere(browser, mail.link);
  await button(phone.page, `Sign in as ${email}`).click();
  await expect(heading(phone.page, "About main")).toBeVisible();
  expect(await open.owner.all("/participants?q=tag:far-away")).toHaveLength(1);
  await phone.page.goto(mail.link);
  await expect(heading(phone.page, "About main")).toBeVisible();

  await page.goto(mail.link);
  await expect(heading(page, "This link no longer works")).toBeFocused();
  await inspect(page, "returning-spent");
  expect([...scanner.faults, ...phone.faults]).toEqual([]);
  await Promise.all([scanner.page.close(), phone.page.close()]);
});

test("a personal link reaches its participant when the mail is opened on another device", async ({ page, open }) => {
  const email = newAddress();
  const { rows } = await open.owner.ok("/participants", { rows: [{ speaker_id: "Mailed007", language: "en" }] });
  await page.goto(rows[0].link.url);
  await getStarted(page);
  await button(page, "Continue with email").click();
  const mail = await sendMail(page, open, email);
  await page.evaluate(() => [localStorage, sessionStorage].map((storage) => storage.clear()));
  await page.goto(mail.link);
  await inspect(await shown(page, "One more press"), "returning-link");
  await button(page, `Sign in as ${email}`).click();
  await sign(page);
  await expect(heading(page, "Before you start")).toBeVisible();
  await link(page, "Profile").click();
  await expect(page.getByText("Mailed007")).toBeVisible();
});

test("the code survives a reload, a change of address and any keyboard's digits", async ({ page, open }) => {
  const email = newAddress();
  await page.goto(`${open.url}/en/account/?tag=by-code&eligible=yes`);
  await button(page, "Continue with email").click();
  await sendMail(page, open, `wrong-${email}`);
  await page.reload();
  await expect(page.getByText(`wrong-${email}`)).toBeVisible();
  await button(page, "Change the address").click();
  await expect(page.getByLabel("Email address")).toHaveValue(`wrong-${email}`);
  const { code } = await sendMail(page, open, email);
  await button(page, "Send it again").click();
  await expect(page.getByText("We have sent another.")).toBeVisible();
  await typeCode(page, "0000 0000");
  await expect(page.getByText("That code is wrong")).toBeVisible();
  await inspect(page, "mailed");

  await page.goBack();
  await page.getByLabel("Email address").fill(email);
  await button(page, "I already have a code").click();
  await typeCode(
    page,
    code.replace(/\d/g, (digit) => `${"٠١٢٣٤٥٦٧٨٩"[digit]} `),
  );
  await expect(heading(page, "About main")).toBeVisible();
  expect(await open.owner.all("/participants?q=tag:by-code")).toHaveLength(1);
});

test("a take that waited is sent once the link is opened in another tab", async ({ page, context, open }) => {
  const [email, person] = [newAddress(), await Person.ready(open, { eligible: true })];
  const { code } = await askForMail(open, person, "/me/identities/email", email);
  await person.post("/me/identities/email/confirm", { email, code });
  await openAs(page, person, "/en/record/");
  await expect(button(page, "Record")).toBeVisible();
  await context.clearCookies();
  await record(page);
  await link(page, "Sign in").click();
  await inspect(await shown(page, "Sign in"), "sign-in-choose");
  await button(page, "Continue with email").click();
  const mail = await sendMail(page, open, email);

  const other = await context.newPage();
  await other.goto(mail.link);
  await button(other, `Sign in as ${email}`).click();
  await expect.poll(async () => (await person.ok("/me")).recordings).toBe(1);
  await other.close();
  // A headless browser keeps every tab in focus.
  await page.evaluate(() => void dispatchEvent(new Event("focus")));
  await expect(button(page, "Record")).toBeVisible();
});

test("a shared mailbox or a replaced link is told of, and leads into nobody's account unasked", async ({
  page,
  open,
}) => {
  const [shared, own, spouse] = [newAddress(), newAddress(), await Person.ready(open, { eligible: true })];
  const { code } = await askForMail(open, spouse, "/me/identities/email", shared);
  await spouse.post("/me/identities/email/confirm", { email: shared, code });
  const [{ link: invitation }] = (
    await open.owner.ok("/participants", { rows: [{ email: newAddress(), language: "en" }] })
  ).rows;
  const askFor = async (email) => {
    await getStarted(page);
    await button(page, "Continue with email").click();
    return (await sendMail(page, open, email)).code;
  };
  await page.goto(invitation.url);
  await typeCode(page, await askFor(shared));
  await inspect(await shown(page, "Do you already take part?"), "returning-existing");
  await button(page, "It is someone else’s").click();
  await expect(page).toHaveURL(/\/en\/\?.*#claim=/);

  const late = await askFor(own);
  await open.owner.ok("/claim-links", { speakers: [invitation.speaker_id] });
  await typeCode(page, late);
  await shown(page, "This link no longer works");
});

test("a newcomer who reaches an account in use is asked on any device, and in the tab that waited", async ({
  page,
  context,
  open,
}) => {
  const [shared, spouse] = [newAddress(), await Person.ready(open, { eligible: true })];
  const { code } = await askForMail(open, spouse, "/me/identities/email", shared);
  await spouse.post("/me/identities/email/confirm", { email: shared, code });
  await page.goto(`${open.url}/en/account/`);
  await button(page, "Continue with email").click();
  const mail = await sendMail(page, open, shared);
  // The link must carry all that another device needs.
  await page.evaluate(() => localStorage.clear());

  const other = await context.newPage();
  await other.goto(mail.link);
  await button(other, `Sign in as ${shared}`).click();
  await shown(other, "Do you already take part?");
  await other.close();
  await page.evaluate(() => void dispatchEvent(new Event("focus")));
  await shown(page, "Do you already take part?");
});

test("with email alone, no page speaks of a number, and a new account is announced", async ({ page, serve }) => {
  const [program, email] = [await serve(offering(["email"])), newAddress()];
  for (const path of ["", "invited/", "account/", "sign-in/"]) {
    await page.goto(`${program.url}/en/${path}`);
    await expect(page.locator("h1:visible")).toHaveCount(1);
    expect((await page.title()) + (await page.locator("body").textContent()), path).not.toMatch(/number/i);
  }
  await typeCode(page, (await sendMail(page, program, email)).code);
  await inspect(await shown(page, "This is a new account"), "returning-new");
  await button(page, "Go on as someone new").click();
  await page.getByLabel("I am an adult.").check();
  await button(page, "Continue").click();
  await link(page, "Profile").click();
  await link(page, "Ways to sign in").click();
  await expect(page.getByRole("listitem")).toContainText(email);
  await expect(page.locator("body")).not.toContainText(/number/i);
});

test("the views for email are mirrored in Arabic, and the address is not", async ({ page, open }) => {
  const email = `7${newAddress()}`;
  await page.goto(`${open.url}/ar/account/`);
  await page.locator("[data-step=mail]").click();
  await page.locator("#email").fill(email);
  await page.keyboard.press("Enter");
  await expect(page.getByText(email, { exact: true })).toHaveCSS("direction", "ltr");
  await expect(page.locator("main")).not.toContainText(/[a-z]_[a-z]|[{}]/, { useInnerText: true });
  await inspect(page, "ar-mailed");
  expect(mailsTo(open, email)[0].link).toContain("/ar/returning/");
});
