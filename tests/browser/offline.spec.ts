import {
  button,
  expect,
  heading,
  inspect,
  keptOffline,
  link,
  openAs,
  record,
  stored,
  test,
} from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { SMALLEST, taskset } from "../support/content.ts";
import { failUploads } from "../support/line.ts";

const prompt = (page) => page.locator("#prompt").filter({ visible: true });

test("offline, a reload resumes at the same task, far past the first page, and recording goes on", async ({
  page,
  context,
  serve,
  connect,
}) => {
  const program = await serve({ ...SMALLEST, ...taskset("basic", 1200) });
  const [person, line] = [await Person.ready(program), await connect(program)];
  await person.ok("/me/preferences", { double_press_ms: 0 });
  await openAs(page, person, "/en/record/", line);
  await keptOffline(page);
  await expect.poll(() => line.log.filter(({ path, status }) => path.includes("/me/tasks") && status).length).toBe(3);
  await record(page);
  await stored(page, program, person);
  line.fault = () => "drop";
  await context.setOffline(true);

  await page.evaluate(() => Array.from({ length: 1150 }, () => document.getElementById("skip").click()));
  await record(page);
  await page.reload();
  await expect(prompt(page)).toHaveText("basic 1153");
  await expect(page.getByText("2 of 1,200 recorded")).toBeVisible();
  await record(page);
  await inspect(page, "recorder-offline");
  await page.goto(`${line.url}/en/`);
  await expect(prompt(page)).toHaveText("basic 1154");
  await link(page, "Profile").click();
  await expect(page.locator("#advice")).toContainText("That page needs an internet connection.");

  line.fault = () => undefined;
  await context.setOffline(false);
  expect((await stored(page, program, person)).map(({ text }) => text).sort()).toEqual([
    "basic 1",
    "basic 1152",
    "basic 1153",
  ]);
  await page.reload();
  await expect(prompt(page)).toHaveText("basic 1154");
  await button(page, "Go to the 1,150 skipped tasks").click();
  await expect(prompt(page)).toHaveText("basic 2");
});

for (const fault of ["hang", 503]) {
  test(`the recorder opens and records while every request gets ${fault}`, async ({ page, shared, connect }) => {
    const line = await connect(shared);
    await openAs(page, await Person.ready(shared), "/en/record/", line);
    await keptOffline(page);
    await record(page);
    line.fault = () => fault;
    await page.reload();
    await record(page);
    await expect(prompt(page)).toHaveText("basic 3");
  });
}

test("offline, nothing is recorded once the sitting has run out, but what waits can still be seen", async ({
  page,
  shared,
  connect,
}) => {
  const [person, line] = [await Person.ready(shared), await connect(shared)];
  line.fault = failUploads("drop");
  await page.clock.install();
  await openAs(page, person, "/en/record/", line);
  await keptOffline(page);
  await record(page);
  line.fault = () => "drop";
  await page.clock.setSystemTime(Date.now() + 8 * 3_600_000);
  await button(page, "Record").click();
  await expect(page.getByRole("alert")).toContainText("could not reach the server");
  // Setting the clock back gains nothing.
  await page.clock.setSystemTime(Date.now());
  await page.reload();
  await expect(button(page, "Try again")).toBeVisible();
  await expect(button(page, "Record")).toBeHidden();
  await expect(page.getByText("1 recording is on this device")).toBeVisible();
  await inspect(page, "recorder-cannot-open");
  line.fault = failUploads("drop");
  await button(page, "Try again").click();
  await expect(button(page, "Record")).toBeVisible();
  line.fault = () => undefined;
  expect(await stored(page, shared, person)).toMatchObject([{ held: false }]);
});

test("after a withdrawal or a sign-out, even in another tab, the recorder neither records nor opens offline", async ({
  page,
  context,
  shared,
  connect,
}) => {
  const line = await connect(shared);
  const other = await context.newPage();
  const leavings = [
    async (person) => {
      await person.answer("main", "v2", false);
      await other.goto(`${line.url}/en/consent/`);
      await expect(heading(other, "About main")).toBeVisible();
    },
    async () => {
      await other.goto(`${line.url}/en/profile/`);
      await button(other, "Sign out").click();
      await expect(heading(other, "Welcome")).toBeVisible();
    },
  ];
  for (const leave of leavings) {
    const person = await Person.ready(shared);
    line.fault = () => undefined;
    await openAs(page, person, "/en/record/", line);
    await keptOffline(page);
    await expect(button(page, "Record")).toBeVisible();
    await leave(person);
    line.fault = () => "drop";
    await expect(page.getByText("The microphone is off.")).toBeVisible();
    await button(page, "Record").click();
    await expect(page.getByRole("alert")).toContainText("could not reach the server");
    await page.goto(`${line.url}/en/record/`);
    await expect(button(page, "Try again")).toBeVisible();
    await expect(button(page, "Record")).toBeHidden();
  }
});

test("a redo stands even if the sitting's reply was so slow that the first take was made without it", async ({
  page,
  shared,
}) => {
  const [person, gate] = [await Person.ready(shared), Promise.withResolvers()];
  await openAs(page, person, "/en/record/");
  await expect(button(page, "Record")).toBeVisible();
  await page.route("**/me/sittings", async (route) => {
    const response = await route.fetch();
    await gate.promise;
    await route.fulfill({ response });
  });
  await page.reload();
  for (let take = 0; take < 2; take++) await record(page, 2);
  await Promise.all([page.waitForResponse("**/me/tasks*"), gate.resolve()]);
  await button(page, "Redo").click();
  await record(page);
  expect((await stored(page, shared, person)).map(({ superseded }) => superseded)).toEqual([false, true, false]);
});

test("a deploy in mid-take swaps nothing, and the new page takes over the queue and the offline copy", async ({
  page,
  serve,
  connect,
}) => {
  const program = await serve({ ...SMALLEST, "content/style.css": "main { --deploy: 1 }" });
  const [person, line] = [await Person.ready(program), await connect(program)];
  const deploy = () => page.locator("main").evaluate((main) => getComputedStyle(main).getPropertyValue("--deploy"));
  const keptStyles = () =>
    page.evaluate(
      async () => (await (await caches.open("sayso-pages")).keys()).filter(({ url }) => url.includes("/style-")).length,
    );
  line.fault = failUploads("drop");
  await openAs(page, person, "/en/record/", line);
  await keptOffline(page);
  await record(page, 1, async () => {
    await program.edit({ "content/style.css": "main { --deploy: 2 }" });
    line.alter = ({ path, body }) => (path === "/service-worker.js" ? `${body}\n// Another version` : body);
    await page.evaluate(
      () =>
        new Promise((resolve) => {
          navigator.serviceWorker.oncontrollerchange = () => resolve(true);
          navigator.serviceWorker.ready.then((registration) => registration.update());
        }),
    );
  });
  expect(await deploy()).toBe("1");
  await page.reload();
  expect(await deploy()).toBe("2");
  const style = await page.locator('link[href*="/style-"]').getAttribute("href");
  await expect
    .poll(() =>
      page.evaluate(async (href) => (await (await caches.match(location.pathname)).text()).includes(href), style),
    )
    .toBe(true);
  await expect.poll(keptStyles).toBe(1);
  line.fault = () => "drop";
  await page.reload();
  expect(await deploy()).toBe("2");
  line.fault = () => undefined;
  expect(await stored(page, program, person)).toMatchObject([{ capture: { ending: "stopped" } }]);
});
