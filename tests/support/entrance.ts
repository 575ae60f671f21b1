// One program that offers every way to sign in, and the steps through its pages.
import { test as base, button, expect, heading, link } from "./browser.ts";
import { consent, SMALLEST } from "./content.ts";
import { Hosted } from "./hosted.ts";
import { mailAfter } from "./mail.ts";
import { Provider } from "./provider.ts";

export const offering = (methods, more = "") => ({
  ...SMALLEST,
  ...consent("arabic", { language: "ar" }),
  "content/program.toml": `name = "Test Study"\nlanguages = ["en", "ar"]\nsign_in = ${JSON.stringify(methods)}\n${more}`,
  "content/sign-up.toml": '[[eligibility]]\nid = "adult"\nlabel = "I am an adult."\n',
});

export const test = base.extend({
  google: [
    async ({ playwright: _ }, use) => {
      const provider = await Provider.start();
      await use(provider);
      provider.stop();
    },
    { scope: "worker" },
  ],

  open: [
    async ({ google }, use) => {
      const files = offering(["email", "google", "account-number"], google.table("google"));
      const program = await new Hosted({ ...files, ".dev.vars": Provider.variables("google") }).start();
      google.register(program);
      await use(program);
      await program.remove();
    },
    { scope: "worker" },
  ],
});

/** Waits for a view, whose heading must take the focus, and gives the page. */
export async function shown(page, title) {
  await expect(heading(page, title)).toBeFocused();
  return page;
}

export async function getStarted(page) {
  await link(page, "Get started").click();
  await page.getByLabel("I am an adult.").check();
  await button(page, "Continue").click();
}

/** From the view that asks for an address. Gives the mail. */
export function sendMail(page, program, email) {
  return mailAfter(program, email, async () => {
    await page.getByRole("textbox", { name: "Email address" }).fill(email);
    await button(page, "Send me the email").click();
    await shown(page, "Check your email");
  });
}

export async function typeCode(page, code) {
  await page.getByLabel("Code", { exact: true }).fill(code);
  await button(page, "Continue").click();
}

/** On the provider's own page. */
export async function answerProvider(page, name) {
  await page.getByLabel("Name").fill(name);
  await button(page, "Continue").click();
}
