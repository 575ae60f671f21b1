// Reads the inbox of `sayso dev`.
import { randomUUID } from "node:crypto";
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";

export const newAddress = (domain = "example.org") => `${randomUUID().slice(0, 8)}@${domain}`;

/** Oldest first. */
export function mailsTo(program, address) {
  const files = globSync(".sayso/inbox/*.txt", { cwd: program.folder }).sort();
  const texts = files.map((file) => readFileSync(join(program.folder, file), "utf8"));
  return texts
    .filter((text) => text.includes(`\nTo: ${address}\n`))
    .map((text) => {
      const link = /^http\S+$/m.exec(text)?.[0];
      const [subject, code] = [/^Subject: (.*)$/m, /^(\d{8})$/m].map((line) => line.exec(text)?.[1]);
      return { text, subject, link, code, token: link?.split("#token=")[1] };
    });
}

/** Runs `send`, and gives the mail that then comes to the address. */
export async function mailAfter(program, address, send) {
  const before = mailsTo(program, address).length;
  await send();
  await expect.poll(() => mailsTo(program, address).length, { intervals: [20] }).toBeGreaterThan(before);
  return mailsTo(program, address).at(-1);
}

/** Asks for a mail at `route`, such as `/auth/email`, and gives it. */
export function askForMail(program, client, route, email, more = {}) {
  return mailAfter(program, email, async () => {
    const reply = await client.post(route, { email, language: "en", ...more });
    expect(reply.status, String(reply.bytes)).toBe(204);
  });
}
