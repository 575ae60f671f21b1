import { button, expect, inspect, link, openAs, speakFor, stored, test } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { SMALLEST, taskset } from "../support/content.ts";

const ringed = (page) => page.locator(".is-ringed");

async function open(page, program, preferences) {
  const person = await Person.ready(program);
  await person.ok("/me/preferences", { double_press_ms: 0, ...preferences });
  await page.clock.install();
  await openAs(page, person, "/en/record/");
  await expect(ringed(page)).toHaveText("Record");
  return person;
}

async function take(page, press) {
  await press();
  await speakFor(page);
  await press();
  await expect(page.locator("#announcement")).toContainText("Saved.");
}

test("any one key, or a tap anywhere, records, stops and goes on; holding it reaches Redo and Skip", async ({
  page,
  shared,
}) => {
  const person = await open(page, shared, { one_switch: "hold", scan_ms: 30_000 });
  const holdUntil = async (...names) => {
    await page.keyboard.down("x");
    for (const name of names) {
      await page.clock.fastForward(30_000);
      await expect(ringed(page)).toHaveText(name);
    }
    await page.keyboard.up("x");
  };
  await take(page, () => page.keyboard.press("x"));
  await take(page, () => page.mouse.click(5, 5));
  await take(page, () => page.locator("#skip").click({ force: true }));
  await expect(page.locator("#prompt")).toHaveText("basic 4");
  await expect(button(page, "Sign out")).toBeHidden();
  await inspect(page, "recorder-one-switch");

  await holdUntil("Redo");
  await expect(ringed(page)).toHaveText("Record again");
  await take(page, () => page.keyboard.press("Enter"));
  await holdUntil("Redo", "Skip");
  await expect(page.locator("#prompt")).toHaveText("basic 5");
  await page.clock.fastForward("10:00");
  await expect(ringed(page)).toHaveText("Record");
  expect((await stored(page, shared, person)).map(({ text, superseded }) => `${text} ${superseded}`)).toEqual([
    "basic 1 false",
    "basic 2 false",
    "basic 3 true",
    "basic 3 false",
  ]);
});

test("for a switch that cannot be held, the ring goes round by itself, and rests during a take", async ({
  page,
  shared,
}) => {
  await open(page, shared, { one_switch: "scan", scan_ms: 30_000, auto_advance: false });
  const press = () => page.keyboard.press("Space");
  const waitFor = async (rests, name) => {
    await page.clock.fastForward(rests * 30_000);
    await expect(ringed(page)).toHaveText(name);
    await expect(ringed(page)).toBeFocused();
  };
  await waitFor(3, "Skip");
  await waitFor(1, "Record");
  await waitFor(3, "Skip");
  await press();
  await expect(page.locator("#prompt")).toHaveText("basic 2");
  await press();
  await speakFor(page);
  await waitFor(4, /^Stop/);
  await press();
  await expect(ringed(page)).toHaveText("Next");
  await expect(page.locator("#prompt")).toHaveText("basic 2");
  await press();
  await expect(page.locator("#prompt")).toHaveText("basic 3");
  await expect(ringed(page)).toHaveText("Record");
});

test("a switch that bounces is one press, and leaving the mode takes two deliberate taps", async ({ page, shared }) => {
  const person = await open(page, shared, { one_switch: "hold", double_press_ms: 5000 });
  await page.mouse.click(5, 300, { clickCount: 3 });
  await speakFor(page, 2);
  await page.clock.fastForward(5000);
  await page.mouse.click(5, 300);
  await expect(page.locator("#prompt")).toHaveText("basic 2");
  await page.getByText("Leave one-switch mode").click();
  await button(page, "Yes, leave it").click();
  await expect(link(page, "Settings")).toBeVisible();
  await expect.poll(async () => (await person.ok("/me")).preferences.one_switch).toBe("off");
});

test("on a small screen the prompt comes back into view, and a switch turns the pages of a long one", async ({
  page,
  serve,
}) => {
  const passage = `${"A long passage goes on and on. ".repeat(25)}The end.`;
  await page.setViewportSize({ width: 360, height: 560 });
  await open(page, await serve({ ...SMALLEST, ...taskset("basic", ["One", passage, "Three"]) }), {
    one_switch: "hold",
    scan_ms: 30_000,
  });
  const [press, prompt] = [() => page.keyboard.press("F7"), page.locator("#prompt")];
  await take(page, press);
  await page.keyboard.down("x");
  await page.clock.fastForward(30_000);
  await expect(ringed(page)).toBeInViewport();
  await page.keyboard.up("x");
  await expect(prompt).toHaveText("One");
  await expect(prompt).toBeInViewport({ ratio: 1 });
  await take(page, press);

  await press();
  await speakFor(page);
  await expect(page.locator("#direction")).toBeInViewport();
  const isEndInView = () =>
    page.evaluate(
      () =>
        document.getElementById("prompt").getBoundingClientRect().bottom <=
        document.getElementById("main").getBoundingClientRect().top,
    );
  expect(await isEndInView()).toBe(false);
  for (let turns = 0; turns < 10 && !(await isEndInView()); turns++) await press();
  await expect(button(page, "Stop")).toBeInViewport({ ratio: 1 });
  await expect(page.locator("#recorder")).toHaveAttribute("data-phase", "recording");
  await press();
  await expect(prompt).toHaveText("Three");
  await expect(prompt).toBeInViewport({ ratio: 1 });
});

test("if the recorder cannot open, the switch tries again", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await person.ok("/me/preferences", { one_switch: "scan" });
  await page.route("**/me/sittings", (route) => route.fulfill({ status: 500 }), { times: 1 });
  await openAs(page, person, "/en/record/");
  await expect(button(page, "Try again")).toBeVisible();
  await page.keyboard.press("x");
  await expect(ringed(page)).toHaveText("Record");
});
