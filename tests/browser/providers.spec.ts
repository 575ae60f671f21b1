// Signing up and in through a real OpenID Connect provider, which stands in for Google.
import { button, expect, heading, inspect, link } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { answerProvider, getStarted, sendMail, shown, test, typeCode } from "../support/entrance.ts";
import { askForMail, newAddress } from "../support/mail.ts";

test("someone who cancels at Google tries again, and keeps their invitation", async ({ page, open }) => {
  const { rows } = await open.owner.ok("/participants", { rows: [{ speaker_id: "Google007", language: "en" }] });
  await page.goto(rows[0].link.url);
  await getStarted(page);
  await button(page, "Continue with Google").click();
  await button(page, "Cancel").click();
  await inspect(await shown(page, "Signing in did not finish"), "returning-failed");
  await link(page, "Try again").click();
  await button(page, "Continue with Google").click();
  await answerProvider(page, "newcomer");
  await expect(heading(page, "About main")).toBeVisible();
  expect(await page.evaluate(() => fetch("/api/v1/me").then((reply) => reply.json()))).toMatchObject({
    speaker_id: "Google007",
  });
});

test("an invitation's tags come back from Google", async ({ page, open }) => {
  await page.goto(`${open.url}/en/account/?tag=by-google&eligible=yes`);
  await button(page, "Continue with Google").click();
  await answerProvider(page, "tagged");
  await expect(heading(page, "About main")).toBeVisible();
  expect(await open.owner.all("/participants?q=tag:by-google")).toHaveLength(1);
});

test("a participant who tries Google by mistake is led to their account, and adds it", async ({
  page,
  open,
  google,
}) => {
  const [email, person] = [newAddress("gmail.com"), await Person.ready(open, { eligible: true })];
  const { code } = await askForMail(open, person, "/me/identities/email", email);
  await person.post("/me/identities/email/confirm", { email, code });
  google.people.forgetful = { email, email_verified: true };
  await page.goto(`${open.url}/en/sign-in/`);
  await button(page, "Continue with Google").click();
  await answerProvider(page, "forgetful");
  await inspect(await shown(page, "Do you already take part?"), "returning-in-use");
  await button(page, "Sign in another way").click();
  await button(page, "Continue with email").click();
  await typeCode(page, (await sendMail(page, open, email)).code);
  await link(page, "Profile").click();
  await link(page, "Ways to sign in").click();
  // So that the provider asks again who this is.
  await page.context().clearCookies({ name: /^_session/ });
  await button(page, "Add Google").click();
  await answerProvider(page, "forgetful");
  await expect(page.getByText("Added. You can now")).toBeFocused();
  await expect(page.getByRole("listitem").filter({ hasText: "Google" })).toContainText(email);
  await expect(page).toHaveURL(`${open.url}/en/identities/`);
  await inspect(page, "identities");
});

test("the callback leads only to its three pages, in the program's languages", async ({ page, open }) => {
  const visit = (query) => page.goto(`${open.url}/callback/?${query}`, { waitUntil: "commit" });
  const strays = [
    "participant.//127.0.0.1:9.x",
    "participant./\\127.0.0.1:9.x",
    "participant.en/admin.x",
    "participant.fr.x",
    "participant..x",
    "constructor.en.x",
    "javascript:alert(1).en.x",
    "",
  ];
  for (const state of strays) {
    await visit(new URLSearchParams({ state, code: "c" }));
    await shown(page, "Signing in did not finish");
    expect(new URL(page.url()).pathname, state).toBe("/callback/");
  }
  await inspect(page, "callback-lost");

  // Each page drops its hash as it starts, so here they are blank.
  await page.route(/\/(returning|identities|admin)\/$/, (route) => route.fulfill({ contentType: "text/html" }));
  const paths = { "participant.en": "en/returning", "identity.ar": "ar/identities", "staff.en": "en/admin" };
  for (const [start, path] of Object.entries(paths)) {
    const query = new URLSearchParams({ "/../": "", state: `${start}./../#x`, next: "//127.0.0.1:9/" });
    await visit(query);
    await expect(page).toHaveURL(`${open.url}/${path}/#${query}`);
  }
});

test("an answer that this browser never asked for signs nobody in", async ({ page, context, open }) => {
  await page.goto(`${open.url}/callback/?state=participant.en.made-up&code=made-up`, { waitUntil: "commit" });
  await expect(page.getByText("could not be checked")).toBeVisible();
  await expect(link(page, "Try again")).toHaveAttribute("href", "/en/sign-in/");
  expect((await context.request.get(`${open.url}/api/v1/me`)).status()).toBe(401);
});
