import { visitor } from "../support/client.ts";
import { askForMail, mailsTo, newAddress } from "../support/mail.ts";
import { byMail, enroll, expect, test } from "../support/sign-in.ts";

const confirm = (client, proof) => client.post("/auth/email/confirm", proof);

test("a link survives a scanner, and works once, on another device, with the invitation", async ({ open }) => {
  const [laptop, phone, email] = [visitor(open), visitor(open), newAddress()];
  const more = { language: "es", sign_up: { tags: ["ela"], eligible: true } };
  const { link, token, code, text } = await askForMail(open, laptop, "/auth/email", email, more);
  expect(link).toBe(`${open.url}/es/returning/#token=${token}`);
  expect(text).toContain("Test Study");
  expect(JSON.stringify(open.sql("SELECT * FROM mail_codes"))).not.toMatch(new RegExp(`${token}|"${code}"`));
  expect(await (await fetch(`${open.url}/_inbox/`)).text()).toContain(`<a href="${link}">`);

  expect((await fetch(link)).status).toBe(200);
  expect((await phone.get(`/auth/email/confirm?token=${token}`)).status).toBe(405);
  expect(await phone.ok("/auth/email/check", { token })).toEqual({ email });
  expect((await phone.post("/console/email/confirm", { token })).refusal).toBe("401 invalid_code");

  const replies = await Promise.all([phone, phone, phone].map((client) => confirm(client, { token })));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
  expect(replies.find(({ status }) => status === 200).json).toMatchObject({ created: true, eligible: true });
  expect((await phone.ok("/me")).invitation).toEqual({ language: "es", tags: ["ela"] });
  expect([(await confirm(laptop, { email, code })).status, (await laptop.get("/me")).status]).toEqual([401, 401]);
});

test("a code signs in to the same account, however the address and the code are typed", async ({ open }) => {
  const [first, second, email] = [visitor(open), visitor(open), newAddress()];
  await byMail(open, first, email);
  const speaker = await enroll(first);
  const { code } = await askForMail(open, first, "/auth/email", email);
  expect((await confirm(second, { email: newAddress(), code })).refusal).toBe("401 invalid_code");
  expect((await confirm(second, { code })).status).toBe(400);
  const typed = { email: ` ${email.toUpperCase()} `, code: ` ${code.slice(0, 4)} - ${code.slice(4)}\n` };
  expect((await confirm(second, typed)).json.created).toBe(false);
  expect((await second.ok("/me")).speaker_id).toBe(speaker);

  const late = await askForMail(open, first, "/auth/email", email);
  open.sql("UPDATE mail_codes SET expires_at = 1 WHERE email = ?", email);
  for (const proof of [{ token: late.token }, { email, code: late.code }])
    expect((await confirm(second, proof)).status).toBe(401);
});

test("guesses from many networks use a code up, but not its link", async ({ open }) => {
  const guessed = async (tries) => {
    const email = newAddress();
    const mail = await askForMail(open, visitor(open), "/auth/email", email);
    await Promise.all(
      Array.from({ length: tries }, (_, at) => confirm(visitor(open), { email, code: `0000000${at}` })),
    );
    return { ...mail, status: (await confirm(visitor(open), { email, code: mail.code })).status };
  };
  const [nine, ten] = [await guessed(9), await guessed(10)];
  expect([nine.status, ten.status]).toEqual([200, 401]);
  expect((await confirm(visitor(open), { token: ten.token })).status).toBe(200);
});

test("mail is limited for each address and for each network", async ({ open }) => {
  const email = newAddress();
  const ask = (client, to, route = "/auth/email") => client.post(route, { email: to, language: "en" });
  const count = (replies, refusal) => replies.filter((reply) => reply.refusal === refusal).length;
  const flood = await Promise.all(Array.from({ length: 8 }, () => ask(visitor(open), email)));
  expect(count(flood, "429 too_many_mails")).toBe(3);
  await expect.poll(() => mailsTo(open, email).length).toBe(5);
  expect((await confirm(visitor(open), { token: mailsTo(open, email)[0].token })).status).toBe(200);

  const sender = visitor(open);
  const spam = await Promise.all(Array.from({ length: 103 }, () => ask(sender, newAddress(), "/console/email")));
  expect(count(spam, "429 rate_limited")).toBe(3);
});

test("an address that would add a header or a second recipient is refused", async ({ open }) => {
  for (const email of ["a@example.org\r\nBcc: b@example.org", "a@example.org, b@example.org", "nobody", ""]) {
    expect((await visitor(open).post("/auth/email", { email, language: "en" })).status).toBe(400);
  }
});
