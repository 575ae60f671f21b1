// One program with every way to sign in, and the steps of each as a program would take them.
import { SMALLEST, STANDARD } from "./content.ts";
import { test as base, expect } from "./fixtures.ts";
import { Hosted } from "./hosted.ts";
import { askForMail } from "./mail.ts";
import { Provider } from "./provider.ts";

export { expect };

/** `google` is the preset. `campus` runs the mail of campus.example, and `forum` of nobody. */
export function filesWith(provider, files = STANDARD) {
  const methods = '["account-number", "email", "google", "campus", "forum"]';
  const tables =
    provider.table("google") + provider.table("campus", 'email_domains = ["campus.example"]') + provider.table("forum");
  return {
    ...SMALLEST,
    ...files,
    "content/program.toml": `name = "Test Study"\nlanguages = ["en", "es"]\nsign_in = ${methods}\n${tables}`,
    ".dev.vars": Provider.variables("google", "campus", "forum"),
  };
}

export const test = base.extend({
  /** A running program, with its `provider`. */
  open: [
    async ({ playwright: _ }, use) => {
      const provider = await Provider.start();
      const program = await new Hosted(filesWith(provider)).start();
      provider.register(program);
      await use(Object.assign(program, { provider }));
      await program.remove();
      provider.stop();
    },
    { scope: "worker" },
  ],
});

/** `door` is `/auth`, `/me/identities` or `/console`. Gives the reply to the code. */
export async function byMail(program, client, email, { door = "/auth", ...more } = {}) {
  const { code } = await askForMail(program, client, `${door}/email`, email, more);
  return client.post(`${door}/email/confirm`, { email, code });
}

/** Gives the provider's answer, not yet passed on. */
export async function visitProvider(program, client, name, { door = "/auth", provider = "google", ...more } = {}) {
  const { url } = await client.ok(`${door}/provider`, { provider, language: "en", ...more });
  return program.provider.signIn(url, name);
}

export async function byProvider(program, client, name, options = {}) {
  return client.post(`${options.door ?? "/auth"}/provider/finish`, await visitProvider(program, client, name, options));
}

export async function enroll(client) {
  return (await client.ok("/me/enrollment", { language: "en" })).speaker_id;
}
