// Each way into the console, and the owners' settings that turn them off.
import { once } from "node:events";
import { createServer } from "node:http";
import { member, newSecret } from "../support/client.ts";
import { button, colleague, expect, heading, inspect, test } from "../support/console.ts";
import { mailAfter, newAddress } from "../support/mail.ts";
import { newKey, Provider, signToken } from "../support/provider.ts";
import { filesWith } from "../support/sign-in.ts";

async function askForCode(page, program, email) {
  await page.getByLabel("Email address").fill(email);
  const mail = await mailAfter(program, email, () => button(page, "Email me a code").click());
  await expect(heading(page, "Check your email")).toBeFocused();
  return mail;
}

/** Stands in for a Cloudflare Access team, which publishes a key and adds a header to each request. */
async function accessTeam() {
  const key = newKey();
  const team = createServer((_, reply) => reply.end(JSON.stringify({ keys: [key.public] })));
  await once(team.listen(0, "127.0.0.1").unref(), "listening");
  const claims = {
    iss: `http://127.0.0.1:${team.address().port}`,
    aud: ["console"],
    sub: "someone",
    exp: Math.floor(Date.now() / 1000) + 600,
  };
  return {
    variables: `ACCESS_TEAM=${claims.iss}\nACCESS_AUD=console\n`,
    headersFor: (email) => ({ "cf-access-jwt-assertion": signToken({ ...claims, email }, key) }),
  };
}

test("a mailed code leads to the screen that was asked for, and signing out everywhere ends other sign-ins", async ({
  page,
  clinic,
}) => {
  const elsewhere = await member(clinic, "reviewer");
  await page.goto(`${clinic.url}/admin/#/tasksets/spare`);
  const { code } = await askForCode(page, clinic, elsewhere.email);
  await page.reload();
  await page.getByLabel("8-digit code").fill(code.replace(/^./, (digit) => (digit === "1" ? "2" : "1")));
  await button(page, "Sign in").click();
  await expect(page.getByRole("alert")).toContainText("That code is wrong");
  await inspect(page, "console-code");
  await page.getByLabel("8-digit code").fill(code.replace(/\d/g, (digit) => "٠١٢٣٤٥٦٧٨٩"[digit]));
  await page.keyboard.press("Enter");
  await expect(heading(page, "spare")).toBeVisible();

  await button(page, `Your account: ${elsewhere.email} Reviewer`).click();
  await inspect(page, "console-account");
  await button(page, "Sign out everywhere").click();
  await expect(button(page, "Email me a code")).toBeVisible();
  expect((await elsewhere.get("/console/me")).status).toBe(401);
});

test("a mailed link is spent by a press, and not by being opened or by a request that fails", async ({
  page,
  clinic,
}) => {
  const { email } = await colleague(clinic, "viewer");
  await page.goto(`${clinic.url}/admin/`);
  const { link } = await askForCode(page, clinic, email);
  await page.goto(link);
  await expect(button(page, `Sign in as ${email}`)).toBeVisible();
  await expect(page).toHaveURL(`${clinic.url}/en/admin/`);
  await page.route("**/email/confirm", (route) => route.abort(), { times: 1 });
  await button(page, `Sign in as ${email}`).click();
  await expect(page.getByRole("alert")).toContainText("We could not reach the server.");
  await inspect(page, "console-mailed-link");
  await page.reload();
  await button(page, `Sign in as ${email}`).click();
  await expect(heading(page, "Overview")).toBeVisible();

  await page.goto(link);
  await expect(page.getByRole("alert")).toContainText("already been used");
  await button(page, "Sign in another way").click();
  await expect(heading(page, "Overview")).toBeVisible();
});

test("the first owner claims a deployment, turns a method off and comes back through a provider and Access", async ({
  page,
  serve,
}) => {
  const [provider, email, secret] = [await Provider.start(), newAddress("campus.example"), newSecret()];
  try {
    const files = filesWith(provider);
    const program = await serve(files);
    provider.register(program);
    const access = await accessTeam();
    await program.edit({
      ".dev.vars": `${files[".dev.vars"]}OWNER_SECRET=${secret}\n${access.variables}`,
      "content/pages/en/instructions.md": "Deployed",
    });
    await page.goto(`${program.url}/admin/#owner=${secret}`);
    await page.getByLabel("Your email address").fill(email);
    await page.getByLabel("The same address again").fill(`x${email}`);
    await page.keyboard.press("Enter");
    await expect(page.getByRole("alert")).toContainText("The two addresses differ.");
    await expect(page).toHaveURL(`${program.url}/admin/`);
    await inspect(page, "console-first-owner");
    await page.getByLabel("The same address again").fill(email);
    await button(page, "Become the owner and sign in").click();

    await page.getByRole("link", { name: "Deployment" }).click();
    await expect(page.getByRole("listitem").filter({ hasText: "Storage" })).toContainText("Passed");
    await page.getByRole("checkbox", { name: "Google" }).uncheck();
    await page.getByLabel("Hours that a sign-in lasts").fill("8");
    await inspect(page, "console-deployment");
    await button(page, "Save").click();
    await expect(page.locator(".toast")).toHaveText("Saved.");
    expect(await program.owner.ok("/settings")).toMatchObject({ staff_methods_off: ["google"], staff_hours: 8 });

    await button(page, "Sign out").click();
    await expect(button(page, /^Sign in with/)).toHaveText([/The campus/, /Cloudflare Access/]);
    await button(page, "Sign in with The campus").click();
    await button(page, "Cancel").click();
    await expect(page.getByRole("alert")).toContainText("cancelled or refused");
    await inspect(page, "console-methods");
    provider.people.ada = { email, email_verified: true };
    await button(page, "Sign in with The campus").click();
    await page.getByLabel("Name").fill("ada");
    await button(page, "Continue").click();
    await expect(heading(page, "Deployment")).toBeVisible();
    await expect(page).toHaveURL(`${program.url}/en/admin/#/deployment`);

    await button(page, "Sign out").click();
    await page.setExtraHTTPHeaders(access.headersFor(newAddress()));
    await button(page, "Sign in with Cloudflare Access").click();
    await expect(page.getByRole("alert")).toContainText("not on this program’s staff");
    await page.setExtraHTTPHeaders(access.headersFor(email));
    await button(page, "Sign in with Cloudflare Access").click();
    await expect(heading(page, "Deployment")).toBeVisible();
  } finally {
    provider.stop();
  }
});
