import { visitor } from "../support/client.ts";
import { newAddress } from "../support/mail.ts";
import { CLIENT, newKey, signToken } from "../support/provider.ts";
import { byProvider, enroll, expect, test, visitProvider } from "../support/sign-in.ts";

test.afterEach(({ open }) => {
  open.provider.forge = undefined;
});

test("a provider's subject is one account, on any device and under any address", async ({ open }) => {
  const [first, second, other, name] = [visitor(open), visitor(open), visitor(open), newAddress()];
  const email = newAddress("gmail.com");
  open.provider.people[name] = { email, email_verified: true };
  const sign_up = { tags: ["als"], eligible: true, newcomer: true };
  expect((await byProvider(open, first, name, { sign_up })).json).toEqual({
    created: true,
    eligible: true,
    newcomer: true,
    address_in_use: false,
  });
  expect((await first.ok("/me")).invitation).toEqual({ language: "en", tags: ["als"] });
  const speaker = await enroll(first);
  expect((await open.owner.ok(`/participants/${speaker}`)).email).toBe(email);

  // The address passes to someone else.
  open.provider.people[`${name}-2`] = open.provider.people[name];
  open.provider.people[name] = { email: newAddress("gmail.com"), email_verified: true };
  expect((await byProvider(open, second, name)).json.created).toBe(false);
  expect((await second.ok("/me")).speaker_id).toBe(speaker);
  expect((await byProvider(open, other, `${name}-2`)).json).toMatchObject({ created: true, address_in_use: true });
  expect((await other.ok("/me")).speaker_id).toBeNull();
  expect(JSON.stringify(open.sql("SELECT * FROM identities"))).not.toContain(name);
});

test("a token with any flaw signs nobody in", async ({ open }) => {
  const { provider } = open;
  const [stranger, past] = [newKey(), Math.floor(Date.now() / 1000) - 120];
  const withClaims = (changed) => (claims) => signToken({ ...claims, ...changed }, provider.key);
  const flaws = [
    ["another issuer", withClaims({ iss: "https://other.example" })],
    ["another audience", withClaims({ aud: "another-client" })],
    ["another audience", withClaims({ aud: [CLIENT.id, "another-client"], azp: "another-client" })],
    ["the nonce", withClaims({ nonce: "another" })],
    ["the nonce", withClaims({ nonce: undefined })],
    ["has expired", withClaims({ exp: past })],
    ["has expired", withClaims({ exp: undefined })],
    ["not valid yet", withClaims({ nbf: past + 3600 })],
    ["names nobody", withClaims({ sub: "" })],
    ["not signed with", (claims) => signToken(claims, provider.key, { alg: "none" })],
    ["not signed with", (claims) => signToken(claims, provider.key, { alg: "HS256" })],
    ["none of the issuer's keys", (claims) => signToken(claims, provider.key, { alg: "ES256" })],
    ["none of the issuer's keys", (claims) => signToken(claims, stranger)],
    ["none of the issuer's keys", (claims) => signToken(claims, stranger, { kid: provider.key.kid })],
    ["not a signed token", () => "nonsense"],
    // The address is asked for apart, and must be the same person's.
    ["someone else", withClaims({ sub: "someone-else" })],
  ];
  for (const [cause, forge] of flaws) {
    provider.forge = forge;
    const client = visitor(open);
    const reply = await byProvider(open, client, "pat");
    expect([reply.refusal, reply.json.error.message]).toEqual(["401 sign_in_failed", expect.stringContaining(cause)]);
    expect((await client.get("/me")).status).toBe(401);
  }
  provider.forge = withClaims({});
  expect((await byProvider(open, visitor(open), "pat")).status).toBe(200);
});

test("an answer works once, in the browser that asked, for what it asked", async ({ open }) => {
  const [mine, theirs] = [visitor(open), visitor(open)];
  const finish = async (client, answer, door = "/auth") =>
    (await client.post(`${door}/provider/finish`, answer)).refusal;
  const [answer, secondTab] = [await visitProvider(open, mine, "sam"), await visitProvider(open, mine, "sam")];
  const planted = await visitProvider(open, theirs, "mallory");
  const refusals = [
    await finish(mine, { ...answer, state: `${answer.state}0` }),
    await finish(mine, planted),
    await finish(visitor(open), answer),
    await finish(mine, answer, "/console"),
    // PKCE ties a code to the visit that it came from.
    await finish(theirs, { ...planted, code: (await visitProvider(open, mine, "sam")).code }),
    await finish(mine, { ...(await visitProvider(open, mine, "sam")), iss: "https://other.example" }),
  ];
  expect(refusals).toEqual(Array(6).fill("401 sign_in_failed"));
  expect((await mine.post("/auth/provider/finish", answer)).status).toBe(200);
  expect(await finish(mine, answer)).toBe("401 sign_in_failed");
  expect((await mine.post("/auth/provider/finish", secondTab)).status).toBe(200);

  const late = await visitProvider(open, mine, "sam");
  open.sql("UPDATE provider_visits SET expires_at = 1");
  expect(await finish(mine, late)).toBe("401 sign_in_failed");
});

test("a provider's keys are kept, fetched again when it rotates them, and the old one dropped", async ({ open }) => {
  const { provider } = open;
  const signIn = async () => (await byProvider(open, visitor(open), "kim")).status;
  const fetches = () => provider.asked.filter((path) => path === "/jwks").length;
  await signIn();
  const [old, before] = [provider.key, fetches()];
  expect([await signIn(), fetches() - before]).toEqual([200, 0]);
  for (const alg of ["ES256", "PS256", "RS256"]) {
    provider.useKey(newKey(alg));
    expect(await signIn(), alg).toBe(200);
  }
  expect(fetches() - before).toBe(3);
  provider.forge = (claims) => signToken(claims, old);
  expect(await signIn()).toBe(401);
});

test("nothing that a caller sends chooses where the browser goes", async ({ open }) => {
  const client = visitor(open);
  const away = { next: "https://other.example", redirect_uri: "https://other.example" };
  const asked = { provider: "campus", language: "es", ...away };
  const reply = await client.send("POST", "/auth/provider?next=//other.example", asked, {
    "x-forwarded-host": "other.example",
  });
  const url = new URL(reply.json.url);
  expect([url.origin, url.searchParams.get("redirect_uri")]).toEqual([open.provider.issuer, `${open.url}/callback/`]);
  expect(url.searchParams.get("state")).toMatch(/^participant\.es\.[\da-f]{32}$/);
  expect(reply.json.url).not.toContain("other.example");
  for (const language of ["//other.example", "../..", "de"]) {
    expect((await client.post("/auth/provider", { ...asked, language })).status).toBe(400);
  }
  expect((await client.post("/auth/provider", { ...asked, provider: "other" })).refusal).toBe("403 method_off");
  for (const path of [
    "//other.example",
    "//other.example/index.html",
    "/%5Cother.example/",
    "/en//other.example",
    "//en",
  ]) {
    const { headers } = await fetch(open.url + path, { redirect: "manual" });
    expect(new URL(headers.get("location") ?? "/", open.url).origin, path).toBe(open.url);
  }
});
