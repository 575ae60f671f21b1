// What a participant meets after staff have invited, suspended or merged them.
import { button, expect, heading, inspect, link, openAs, record, sign, stored, test } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { SMALLEST } from "../support/content.ts";
import { failUploads } from "../support/line.ts";

const WITH_FORM = {
  ...SMALLEST,
  "content/program.toml": 'name = "Test Study"\nlanguages = ["en"]\ncontact = "Ring <b>0100</b>"\n',
  "content/sign-up.toml": '[[eligibility]]\nid = "adult"\nlabel = "I am an adult."\n',
};

test("a personal link leads through sign-up to its own participant, once, even on a shared device", async ({
  page,
  serve,
}) => {
  const program = await serve(WITH_FORM);
  const { rows } = await program.owner.ok("/participants", { rows: [{ speaker_id: "Clinic007", tags: ["als"] }] });
  const { url } = rows[0].link;
  const sent = [];
  page.on("request", (request) => sent.push(request.url()));
  await openAs(page, await Person.enrolled(program, { eligible: true }), url.slice(program.url.length));
  await expect(page.getByText("Someone is already signed in")).toBeVisible();
  await expect(link(page, "Get started")).toBeHidden();
  await button(page, "Sign out").click();
  await expect(link(page, "Get started")).toBeVisible();
  await inspect(page, "invited");
  await link(page, "Get started").click();
  await page.getByLabel("I am an adult.").check();
  await button(page, "Continue").click();
  await expect(heading(page, "Your account number")).toBeVisible();
  const number = await page.locator("#number").innerText();
  await button(page, "I have saved it").click();
  await page.getByLabel("Last 4 digits").fill(number);
  await button(page, "Create my account").click();
  await expect(heading(page, "About main")).toBeVisible();
  await sign(page);
  await expect(heading(page, "Before you start")).toBeVisible();
  expect(await program.owner.all("/participants?q=tag:als")).toMatchObject([
    { speaker_id: "Clinic007", status: "active" },
  ]);
  expect(sent.join()).not.toContain(url.split("=")[1]);

  await page.goto(url);
  await expect(heading(page, "Before you start")).toBeVisible();
  await page.context().clearCookies();
  await page.goto(url);
  await expect(heading(page, "This link no longer works")).toBeVisible();
  await expect(page.getByText("Ring <b>0100</b>")).toBeVisible();
  await inspect(page, "invited-spent");
});

test("a take made as someone is suspended waits on the device, and arrives once they are restored", async ({
  page,
  shared,
}) => {
  const person = await Person.ready(shared);
  const suspend = (suspended) => shared.owner.patch(`/participants/${person.speaker}`, { suspended });
  await person.upload();
  await openAs(page, person, "/en/record/");
  await record(page, 1, () => suspend(true));
  await expect(page.getByText("What you recorded is safe on this device.")).toBeVisible();
  await page.goto(`${shared.url}/en/record/`);
  await expect(heading(page, "Your profile")).toBeVisible();
  await expect(page.getByText("Please contact the study team that invited you.")).toBeVisible();
  await expect(page.getByText("What you recorded is safe on this device.")).toBeVisible();
  await expect(button(page, /^Listen/)).toBeVisible();
  await expect(button(page, /^Delete/).or(link(page, "Redo"))).toHaveCount(0);
  await inspect(page, "profile-suspended");

  await suspend(false);
  await page.reload();
  expect((await stored(page, shared, person)).map(({ text }) => text)).toEqual(["basic 1", "basic 2"]);
});

test("a take and a skip that waited on a duplicate's device reach the participant who stays", async ({
  page,
  shared,
  connect,
}) => {
  const [twin, kept, line] = [await Person.ready(shared), await Person.ready(shared), await connect(shared)];
  line.fault = (request) => (request.path.endsWith("/skips") ? "drop" : failUploads("drop")(request));
  await openAs(page, twin, "/en/record/", line);
  await button(page, "Skip").click();
  await record(page);
  await page.goto("about:blank");
  await shared.owner.ok(`/participants/${twin.speaker}/merge`, { into: kept.speaker });
  line.fault = () => undefined;
  await page.goto(`${line.url}/en/record/`);
  expect(await stored(page, shared, kept)).toMatchObject([{ text: "basic 2" }]);
  const skipped = () => shared.owner.all(`/participants/${kept.speaker}/tasks?state=skipped`);
  await expect.poll(skipped).toMatchObject([{ text: "basic 1" }]);
});

test("an open recorder stops for the consent that a new tag brings, and loses no take", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await openAs(page, person, "/en/record/");
  const era = () => page.evaluate(() => localStorage.getItem("sayso-era"));
  const before = await era();
  await record(page, 1, () => shared.owner.patch(`/participants/${person.speaker}`, { add_tags: ["als"] }));
  await expect.poll(era, "the device's sitting ends").not.toBe(before);
  await page.locator("#main").click();
  await expect(heading(page, "About tagged")).toBeVisible();
  expect(await shared.owner.all(`/recordings?speaker_id=${person.speaker}`)).toMatchObject([{ excluded: false }]);
});
