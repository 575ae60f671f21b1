// The queue of unsent takes, against a network and a server that fail.
import {
  audioOf,
  button,
  downloadFrom,
  expect,
  heading,
  inspect,
  link,
  openAs,
  record,
  sign,
  signInAs,
  stored,
  test,
} from "../support/browser.ts";
import { Client, Person, sha256 } from "../support/client.ts";
import { consent, PAST, SMALLEST, taskset } from "../support/content.ts";
import { failUploads, isUpload } from "../support/line.ts";
import { readWav } from "../support/wav.ts";

const texts = (recordings) => recordings.map(({ text }) => text).sort();
const backOnline = (page, line) => {
  line.fault = () => undefined;
  return page.evaluate(() => dispatchEvent(new Event("online")));
};

test("a take is tried again by itself after a network error, 429, 500 and a lost reply, and arrives once", async ({
  page,
  shared,
  connect,
}) => {
  const [person, line] = [await Person.ready(shared), await connect(shared)];
  const faults = ["drop", 429, 500, "lose-reply"];
  line.fault = (request) => (isUpload(request) ? faults.shift() : undefined);
  await openAs(page, person, "/en/record/", line);
  await record(page);
  await expect(page.getByText("1 recording is on this device")).toBeVisible();
  expect(await stored(page, shared, person)).toHaveLength(1);
  expect(line.uploads.map(({ status }) => status)).toEqual([undefined, undefined, undefined, 201, 200]);
  expect(new Set(line.uploads.map(({ path }) => path)).size).toBe(1);
});

test("an upload that hangs or keeps failing holds up no other, and is given up and sent again", async ({
  page,
  shared,
  connect,
}) => {
  const [person, line] = [await Person.ready(shared), await connect(shared)];
  line.fault = ({ path }) =>
    path.includes(person.tasks[0].id) ? "hang" : path.includes(person.tasks[1].id) ? 500 : undefined;
  await page.clock.install();
  await openAs(page, person, "/en/record/", line);
  for (let take = 0; take < 3; take++) await record(page);
  await expect.poll(async () => texts(await person.all("/me/recordings"))).toEqual(["basic 3"]);
  await expect(page.getByText("2 recordings are on this device")).toBeVisible();
  line.fault = () => undefined;
  await page.clock.fastForward("05:00");
  expect(texts(await stored(page, shared, person))).toEqual(["basic 1", "basic 2", "basic 3"]);
});

test("a take stays on the device until the server confirms its very checksum", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await page.route("**/me/takes/**", (route) =>
    route.fulfill({ status: 201, json: { id: "x", sha256: "0".repeat(64) } }),
  );
  await openAs(page, person, "/en/record/");
  await Promise.all([page.waitForResponse("**/me/takes/**"), record(page)]);
  await page.reload();
  await expect(page.getByText("1 recording is on this device")).toBeVisible();
  await page.unrouteAll();
  expect(await stored(page, shared, person)).toHaveLength(1);
  await page.reload();
  await expect(page.getByText("1 of 5 recorded")).toBeVisible();
  await expect(page.getByText("See what is not sent")).toBeHidden();
});

test("unsent takes can be downloaded, singly or with all that is needed to send them another way", async ({
  page,
  shared,
  connect,
}) => {
  const [person, line] = [await Person.ready(shared), await connect(shared)];
  line.fault = failUploads("drop");
  await openAs(page, person, "/en/record/", line);
  await record(page);
  await record(page);
  await link(page, "Profile").click();
  await page.getByText("See what is not sent").click();
  await expect(page.getByText("Safari after seven days")).toBeVisible();
  await inspect(page, "profile-unsent");
  const single = await downloadFrom(
    page,
    page.getByRole("listitem").filter({ hasText: "basic 2" }).getByRole("button"),
  );
  const zip = await downloadFrom(page, button(page, "Download all"));
  expect(zip.includes(single)).toBe(true);
  const [, listed] = JSON.parse(zip.toString("latin1").match(/takes\.json(\[[\s\S]*?\n\])/)[1]);
  const { uuid, sitting, task, offset_ms, sha256: digest } = listed;
  expect((await person.upload({ body: single, uuid, sitting, task, offset_ms, sha256: digest })).status).toBe(201);
  await backOnline(page, line);
  expect(texts(await stored(page, shared, person))).toEqual(["basic 1", "basic 2"]);
  await expect(page.locator("#past-list li")).toHaveCount(2);
});

test("a take that the server refuses is set aside, shown and downloadable, and the next waits for consent", async ({
  page,
  shared,
}) => {
  const person = await Person.ready(shared);
  await openAs(page, person, "/en/record/");
  await expect(button(page, "Record")).toBeVisible();
  await person.answer("main", "v2", false);
  await record(page);
  await expect(page.getByRole("status").filter({ hasText: "did not accept" })).toBeVisible();
  expect(readWav(await downloadFrom(page, button(page, "Download"))).seconds).toBeGreaterThan(1);
  await inspect(page, "recorder-refused");
  await button(page, "Record").click();
  await sign(page);

  // Agreeing again does not revive that take, and its refusal does not disturb the new sitting.
  await link(page, "Start recording").click();
  await expect(page.getByText("Not accepted")).toBeVisible();
  await page.route("**/api/v1/me", (route) => route.abort());
  await record(page);
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Delete").click();
  expect(texts(await stored(page, shared, person))).toEqual(["basic 2"]);
});

test("a take is sent only as its speaker, and nobody else sees it", async ({ page, shared, connect }) => {
  const [person, next, line] = [await Person.ready(shared), await Person.ready(shared), await connect(shared)];
  line.fault = failUploads("drop");
  await openAs(page, person, "/en/record/", line);
  await record(page);
  await openAs(page, next, "/en/record/", line);
  await expect(page.locator("#speaker")).toHaveText(next.speaker);
  await expect(page.locator("#prompt")).toHaveText("basic 1");
  line.fault = () => undefined;
  await record(page);
  expect(await stored(page, shared, next)).toHaveLength(1);
  expect((await person.ok("/me")).recordings).toBe(0);
  await openAs(page, person, "/en/record/", line);
  expect(texts(await stored(page, shared, person))).toEqual(["basic 1"]);
});

test("when the sign-in expires, takes wait, can be downloaded, and go once it is renewed", async ({
  page,
  context,
  shared,
}) => {
  const person = await Person.ready(shared);
  await openAs(page, person, "/en/record/");
  await expect(button(page, "Record")).toBeVisible();
  await context.clearCookies();
  await record(page);
  await expect(page.getByText("You are no longer signed in.")).toBeVisible();
  await inspect(page, "recorder-signed-out");
  await link(page, "Sign in").click();
  await expect(page.getByText("You are no longer signed in.")).toBeVisible();
  const file = await downloadFrom(page, button(page, "Download"));
  await inspect(page, "sign-in-unsent");
  const again = new Client(shared.url);
  await again.ok("/auth/account-number", { secret: person.secret, create: false });
  await page.goto("about:blank");
  await openAs(page, again, "/en/record/");
  expect(await stored(page, shared, person)).toMatchObject([{ sha256: sha256(file) }]);
});

test("signing out warns of unsent takes, hides them, and keeps them for their speaker", async ({
  page,
  context,
  shared,
  connect,
}) => {
  const [person, line] = [await Person.ready(shared), await connect(shared)];
  line.fault = failUploads(500);
  await openAs(page, person, "/en/record/", line);
  await record(page);
  const warnings = [];
  page.on("dialog", (dialog) => (warnings.push(dialog.message()) === 1 ? dialog.dismiss() : dialog.accept()));
  await button(page, "Sign out").click();
  await expect.poll(() => warnings).toEqual([expect.stringContaining("have not been sent")]);
  expect((await person.get("/me")).status).toBe(200);
  await button(page, "Sign out").click();
  await link(page, "I have an account number").click();
  await expect(heading(page, "Sign in")).toBeVisible();
  await expect(page.getByText("See what is not sent")).toBeHidden();

  await person.ok("/auth/account-number", { secret: person.secret, create: false });
  await signInAs(context, person);
  line.fault = () => undefined;
  await page.goto(`${line.url}/en/profile/`);
  expect(await stored(page, shared, person)).toHaveLength(1);
});

test("a queued take arrives after its task has left git and a new consent version has gone live", async ({
  page,
  serve,
  connect,
}) => {
  const program = await serve(SMALLEST);
  const [person, line] = [await Person.ready(program), await connect(program)];
  line.fault = failUploads("drop");
  await openAs(page, person, "/en/record/", line);
  await record(page);
  const versions = [{ live: PAST }, { live: "2021-01-01T00:00:00Z" }];
  await program.edit({ ...consent("main", { versions }), ...taskset("basic", ["Other words"]) });
  await page.reload();
  await expect(heading(page, "About main")).toBeVisible();
  await expect(page.getByText("1 recording is on this device")).toBeVisible();
  await backOnline(page, line);
  expect(await stored(page, program, person)).toMatchObject([
    { text: "basic 1", consents: [{ id: "main", version: "v1" }] },
  ]);
});

for (const hasLocks of [true, false]) {
  test(`two tabs ${hasLocks ? "with" : "without"} Web Locks neither duplicate a take nor block each other`, async ({
    page,
    context,
    shared,
    connect,
  }) => {
    const [person, line, other] = [await Person.ready(shared), await connect(shared), await context.newPage()];
    if (!hasLocks) await context.addInitScript(() => delete Navigator.prototype.locks);
    line.fault = failUploads("hang");
    await openAs(page, person, "/en/record/", line);
    // The second tab opens in mid-take, and must not take that for the remains of a crash.
    await record(page, 2, async () => {
      await openAs(other, person, "/en/record/", line);
      await expect(button(other, /^Record/)).toBeVisible();
    });
    await expect(other.locator("#prompt")).toHaveText("basic 2");
    await expect(other.getByText("1 recording is on this device")).toBeVisible();
    await expect.poll(() => line.uploads.length).toBeGreaterThan(0);
    line.fault = () => undefined;
    await record(other);
    await expect(page.locator("#prompt")).toHaveText("basic 3");
    await expect.poll(async () => texts(await person.all("/me/recordings"))).toContain("basic 2");
    if (hasLocks) expect(line.uploads).toHaveLength(2);
    await page.close();
    if (!hasLocks) await other.reload();
    await expect.poll(async () => (await person.ok("/me")).recordings).toBe(2);
    const recordings = await shared.owner.all(`/recordings?speaker_id=${person.speaker}`);
    expect(recordings.map(({ capture }) => capture.ending)).toEqual(["stopped", "stopped"]);
    expect(
      (
        await audioOf(
          shared,
          recordings.find(({ text }) => text === "basic 1"),
        )
      ).seconds,
    ).toBeGreaterThan(2);
  });
}
