import { Client, member, newSecret, Person, sha256, visitor } from "../support/client.ts";
import { PAST, SMALLEST } from "../support/content.ts";
import { askForMail, mailAfter, mailsTo, newAddress } from "../support/mail.ts";
import { byMail, byProvider, expect, test } from "../support/sign-in.ts";

const CONSOLE = { door: "/console" };
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();
const statusOf = async (client) => (await client.get("/console/me")).status;

async function tokenOf(maker, body) {
  const made = await maker.ok("/tokens", body);
  return Object.assign(new Client(maker.url, { authorization: `Bearer ${made.token}` }), made);
}

test("staff sign in by proving the address that was invited, and nobody learns who is staff", async ({ open }) => {
  const [email, outsider] = [newAddress("campus.example"), newAddress("campus.example")];
  expect((await visitor(open).post("/console/email", { email: outsider, language: "en" })).status).toBe(204);
  const invitation = await mailAfter(open, email, async () => {
    expect(await open.owner.ok("/staff", { email, role: "reviewer" })).toMatchObject({ mailed: true, link: null });
  });
  expect([invitation.link, mailsTo(open, outsider)]).toEqual([`${open.url}/en/admin/`, []]);
  expect((await open.owner.post("/staff", { email: email.toUpperCase(), role: "viewer" })).refusal).toBe("409 taken");

  const [byCode, byLink, atCampus, refused] = [visitor(open), visitor(open), visitor(open), visitor(open)];
  await byMail(open, byCode, email, CONSOLE);
  const { token } = await askForMail(open, byLink, "/console/email", email);
  expect((await refused.post("/auth/email/confirm", { token })).refusal).toBe("401 invalid_code");
  await byLink.post("/console/email/confirm", { token });
  Object.assign(open.provider.people, { [email]: { email, email_verified: true }, [outsider]: { email: outsider } });
  await byProvider(open, atCampus, email, { ...CONSOLE, provider: "campus" });
  for (const client of [byCode, byLink, atCampus])
    expect(await client.ok("/console/me")).toMatchObject({ email, role: "reviewer" });

  expect((await byProvider(open, refused, outsider, { ...CONSOLE, provider: "campus" })).refusal).toBe("403 not_staff");
  // Google does not run this mailbox.
  expect((await byProvider(open, refused, email, CONSOLE)).refusal).toBe("403 not_staff");
  await byMail(open, refused, email);
  expect(await statusOf(refused)).toBe(403);

  expect((await byCode.post("/console/sign-out-everywhere")).status).toBe(204);
  expect([await statusOf(byLink), await statusOf(atCampus)]).toEqual([401, 401]);
});

test("nobody gives more role, scope or time than they have", async ({ shared }) => {
  const ends = inDays(10);
  const partner = await member(shared, "admin", { studies: ["north", "south"], expires_at: ends });
  const [admin, owner] = [await member(shared, "admin"), await member(shared, "owner")];
  const invite = (by, more) => by.post("/staff", { email: newAddress(), role: "viewer", ...more });
  const junior = (await invite(partner, { studies: ["north"] })).json;
  expect(Date.parse(junior.expires_at)).toBe(Date.parse(ends));
  expect((await invite(partner, {})).json.studies).toEqual(["north", "south"]);
  const overreaching = [
    invite(admin, { role: "owner" }),
    invite(partner, { studies: ["north", "east"] }),
    invite(partner, { expires_at: inDays(11) }),
    partner.patch(`/staff/${junior.id}`, { studies: null }),
    partner.patch(`/staff/${junior.id}`, { expires_at: null }),
    partner.patch(`/staff/${partner.id}`, { expires_at: inDays(11) }),
    partner.post("/tokens", { role: "viewer", studies: ["east"] }),
    admin.patch(`/staff/${admin.id}`, { role: "owner" }),
    admin.patch(`/staff/${owner.id}`, { role: "viewer" }),
    admin.patch(`/staff/${junior.id}`, { email: newAddress() }),
    admin.delete(`/staff/${owner.id}`),
    admin.post(`/staff/${owner.id}/link`),
    admin.post("/tokens", { role: "owner" }),
  ];
  expect((await Promise.all(overreaching)).map(({ refusal }) => refusal)).toEqual(
    overreaching.map(() => "403 forbidden"),
  );
  expect((await partner.delete(`/staff/${admin.id}`)).status).toBe(404);
  expect((await partner.all("/staff")).map(({ id }) => id)).toEqual(expect.not.arrayContaining([admin.id]));
  expect(await admin.all("/staff")).toContainEqual(expect.objectContaining({ id: owner.id, can_manage: false }));
  for (const more of [
    { role: "owner", studies: ["north"] },
    { expires_at: PAST },
    { studies: Array(101).fill("a") },
    { rol: 1 },
  ]) {
    expect((await invite(owner, more)).status).toBe(400);
  }
});

test("a colleague who has other studies too is seen, changed and removed only within one's own", async ({ shared }) => {
  const [north, both] = [
    await member(shared, "admin", { studies: ["north"] }),
    await member(shared, "viewer", { studies: ["north", "south"] }),
  ];
  const path = `/staff/${both.id}`;
  const seenBy = async (client) => (await client.all("/staff")).find(({ id }) => id === both.id)?.studies;
  expect(await seenBy(north)).toEqual(["north"]);
  // With a link they could sign in as the colleague.
  const beyond = [
    north.patch(path, { role: "reviewer" }),
    north.patch(path, { expires_at: PAST }),
    north.post(`${path}/link`),
  ];
  expect((await Promise.all(beyond)).map(({ refusal }) => refusal)).toEqual(Array(3).fill("403 forbidden"));
  expect((await north.delete(path)).status).toBe(204);
  expect([await seenBy(north), (await both.ok("/console/me")).studies]).toEqual([undefined, ["south"]]);
});

test("a change holds from the next request, and a promotion ends what was got before it", async ({ shared }) => {
  const [admin, person] = [await member(shared, "admin"), await Person.ready(shared)];
  const audio = `/recordings/${(await person.upload()).json.id}/audio`;
  const [token, change] = [
    await tokenOf(admin, { role: "reviewer" }),
    (body) => shared.owner.patch(`/staff/${admin.id}`, body),
  ];
  const hears = () => Promise.all([admin, token].map(async (client) => (await client.get(audio)).status));
  expect(await hears()).toEqual([200, 200]);
  await change({ studies: ["north"] });
  expect(await hears()).toEqual([404, 404]);
  await change({ role: "viewer" });
  expect(await hears()).toEqual([403, 403]);

  const { url } = await shared.owner.ok(`/staff/${admin.id}/link`, {});
  await change({ role: "owner", studies: null });
  expect((await visitor(shared).post("/console/sign-in", { code: url.split("=")[1] })).status).toBe(401);
  expect([await statusOf(admin), (await token.ok("/console/me")).role]).toEqual([401, "reviewer"]);
});

test("access that has ended does not come back when its member does", async ({ shared }) => {
  const renew = ({ id }) => shared.owner.patch(`/staff/${id}`, { expires_at: null });
  const breaks = [
    [({ id }) => shared.owner.patch(`/staff/${id}`, { expires_at: PAST }), renew],
    [({ id }) => shared.sql("UPDATE staff SET expires_at = 1 WHERE id = ?", id), renew],
    [
      ({ id }) => shared.owner.delete(`/staff/${id}`),
      ({ email }) => shared.owner.post("/staff", { email, role: "admin" }),
    ],
  ];
  for (const [end, restore] of breaks) {
    const admin = await member(shared, "admin");
    const both = [admin, await tokenOf(admin, { role: "viewer" })];
    await end(admin);
    expect(await Promise.all(both.map(statusOf))).toEqual([401, 401]);
    expect((await restore(admin)).json.id).toBe(admin.id);
    expect(await Promise.all(both.map(statusOf))).toEqual([401, 401]);
  }
});

test("a token is stored hashed, ends with its maker's, and takes its offspring with it", async ({ shared }) => {
  const admin = await member(shared, "admin", { studies: ["north", "south"] });
  const parent = await tokenOf(admin, { role: "admin", name: "Nightly\nexport", days: 2 });
  const child = await tokenOf(parent, { role: "admin", studies: ["north"] });
  const [grandchild, sibling] = [
    await tokenOf(child, { role: "viewer" }),
    await tokenOf(admin, { role: "viewer", studies: [] }),
  ];
  expect([child.expires_at, (await grandchild.ok("/console/me")).studies]).toEqual([parent.expires_at, ["north"]]);
  expect(await sibling.all("/participants")).toEqual([]);
  const stored = JSON.stringify([shared.sql("SELECT * FROM tokens"), shared.sql("SELECT * FROM audit")]);
  expect([stored.includes(parent.token), stored.includes(sha256(parent.token))]).toEqual([false, true]);
  const listed = (await admin.all("/tokens")).find(({ id }) => id === parent.id);
  expect(listed).toMatchObject({ name: "Nightly export", maker_email: admin.email, used_at: expect.any(String) });

  expect((await parent.post(`/staff/${admin.id}/link`)).refusal).toBe("403 forbidden");
  expect((await child.delete(`/tokens/${parent.id}`)).status).toBe(404);
  expect((await admin.delete(`/tokens/${parent.id}`)).status).toBe(204);
  expect(await Promise.all([parent, child, grandchild, sibling].map(statusOf))).toEqual([401, 401, 401, 200]);
  for (const body of [
    { role: "owner" },
    { role: "viewer", days: 0 },
    { role: "viewer", days: 91 },
    { role: "viewer", name: "n".repeat(101) },
  ]) {
    expect((await shared.owner.post("/tokens", body)).status).toBe(400);
  }
});

test("the last owner stays, a secret claims once, and owners choose the settings", async ({ serve }) => {
  const program = await serve(SMALLEST);
  await program.owner.ok("/staff", { email: newAddress(), role: "owner" });
  await member(program, "owner", { expires_at: inDays(1) });
  const [former, promoted] = [await member(program, "viewer"), await member(program, "viewer")];
  await program.owner.delete(`/staff/${former.id}`);
  await program.owner.ok("/staff", { email: former.email, role: "owner" });
  await program.owner.patch(`/staff/${promoted.id}`, { role: "owner" });
  for (const body of [{ role: "admin" }, { expires_at: inDays(1) }]) {
    expect((await program.owner.patch("/staff/owner", body)).refusal).toBe("409 last_owner");
  }
  expect((await program.owner.delete("/staff/owner")).refusal).toBe("409 last_owner");
  const owners = [await member(program, "owner"), await member(program, "owner")];
  expect((await program.owner.delete("/staff/owner")).status).toBe(204);
  const leaving = await Promise.all(owners.map((owner) => owner.delete(`/staff/${owner.id}`)));
  expect(leaving.map(({ status }) => status).sort()).toEqual([204, 409]);

  const [secret, email, claimants] = [
    newSecret(),
    newAddress(),
    [visitor(program), visitor(program), visitor(program)],
  ];
  await program.configure({ OWNER_SECRET: secret, MAIL_FROM: "" });
  const claims = await Promise.all(claimants.map((client) => client.post("/console/claim", { secret, email })));
  expect(claims.map(({ status }) => status).sort()).toEqual([204, 401, 401]);
  expect((await claimants[0].post("/auth/owner", { secret })).status).toBe(401);
  const owner = claimants[claims.findIndex(({ status }) => status === 204)];
  expect(await owner.ok("/console/me")).toMatchObject({ email, role: "owner" });

  const unmailed = await owner.ok("/staff", { email: newAddress(), role: "viewer" });
  expect(unmailed).toMatchObject({ mailed: false, link: { url: expect.stringContaining("/admin/#invited=") } });
  for (const body of [
    { staff_methods_off: ["link"] },
    { staff_methods_off: ["other"] },
    { staff_hours: 0 },
    { token_days: 367 },
  ]) {
    expect((await owner.patch("/settings", body)).status).toBe(400);
  }
  await program.configure({});
  expect((await owner.patch("/settings", { staff_methods_off: ["link"], staff_hours: 1, token_days: 7 })).status).toBe(
    200,
  );
  expect(await owner.ok("/console/methods")).toEqual({ methods: [{ id: "email", name: null }] });
  expect((await owner.post(`/staff/${unmailed.id}/link`)).refusal).toBe("403 method_off");
  expect((await visitor(program).post("/console/sign-in", { code: unmailed.link.url.split("=")[1] })).status).toBe(401);
  expect((await byMail(program, visitor(program), email, CONSOLE)).headers.get("set-cookie")).toContain(
    "Max-Age=3600;",
  );
  expect((await owner.post("/tokens", { role: "viewer", days: 8 })).status).toBe(400);
  expect((await owner.all("/audit?action=permission.settings"))[0]).toMatchObject({
    old: { staff_methods_off: [], staff_hours: 12, token_days: 90 },
    new: { staff_methods_off: ["link"], staff_hours: 1, token_days: 7 },
  });
});

test("guessing at the console is limited by network", async ({ shared }) => {
  const guesser = visitor(shared);
  const guesses = Array.from({ length: 33 }, (_, at) =>
    at % 2
      ? guesser.post("/console/sign-in", { code: newSecret() })
      : guesser.post("/console/claim", { secret: newSecret() }),
  );
  expect((await Promise.all(guesses)).filter(({ status }) => status === 429)).toHaveLength(3);
});
