// Double presses, forgotten tabs and shared devices.
import { button, expect, heading, openAs, record, sign, test } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { consent, SMALLEST } from "../support/content.ts";

/** Presses a button again at the moment that the first press has changed what `watched` says. */
async function pressTwice(page, id, watched) {
  await page.evaluate(
    ([id, watched]) =>
      new Promise((resolve) => {
        const [target, text] = [document.getElementById(id), () => document.getElementById(watched.id).textContent];
        const again = new MutationObserver(() => {
          if (text() !== watched.text) return;
          again.disconnect();
          // Once the first press is over.
          setTimeout(() => resolve(target.click()));
        });
        again.observe(document.body, { subtree: true, childList: true });
        target.click();
      }),
    [id, watched],
  );
}

test("a double press declines one optional consent, not the next as well", async ({ page, serve }) => {
  const program = await serve({
    ...SMALLEST,
    ...consent("one", { optional: true }),
    ...consent("two", { optional: true }),
  });
  const person = await Person.enrolled(program);
  await person.answer("main", "v1");
  await openAs(page, person, "/en/consent/");
  await expect(heading(page, "About one")).toBeVisible();
  await pressTwice(page, "decline", { id: "description", text: "About two" });
  await expect(button(page, "I do not agree")).toBeEnabled();
  expect(await person.due()).toMatchObject([{ id: "two" }]);
});

test("a double press on Record does not stop the take, and Space records after a click on Skip", async ({
  page,
  shared,
}) => {
  await openAs(page, await Person.ready(shared), "/en/record/");
  await button(page, "Skip").click();
  await expect(button(page, "Record")).toBeFocused();
  await pressTwice(page, "main", { id: "main-name", text: "Stop" });
  await expect(page.locator("#timer")).toHaveText(/0:0[2-9]/);
  await expect(page.locator("#prompt")).toHaveText("basic 2");
});

test("a no in a forgotten tab withdraws only after a warning and a tick", async ({ page, shared }) => {
  const person = await Person.enrolled(shared);
  await openAs(page, person, "/en/consent/");
  await expect(heading(page, "About main")).toBeVisible();
  await person.answer("main", "v2");
  await button(page, "I do not agree").click();
  await button(page, "Withdraw my consent").click();
  await expect(page.getByText("tick this box first")).toBeVisible();
  expect((await person.ok("/me")).consents_agreed).toHaveLength(1);
  await page.getByLabel("I understand").check();
  await button(page, "Withdraw my consent").click();
  await expect(heading(page, "Thank you for considering it")).toBeVisible();
  expect((await person.ok("/me")).consents_agreed).toEqual([]);
});

test("a signature never counts for whoever has since signed in from another tab", async ({ page, context, shared }) => {
  const [first, second] = [await Person.enrolled(shared), await Person.enrolled(shared)];
  await openAs(page, first, "/en/consent/");
  await expect(heading(page, "About main")).toBeVisible();
  await openAs(await context.newPage(), second, "/en/instructions/");
  await Promise.all([page.waitForEvent("load"), sign(page)]);
  for (const person of [first, second]) expect((await person.ok("/me")).consents_agreed).toEqual([]);
});

test("a take waits while someone else is signed in, and goes from any page once its speaker is back", async ({
  page,
  context,
  shared,
}) => {
  const [first, second] = [await Person.ready(shared), await Person.ready(shared)];
  await openAs(page, first, "/en/record/");
  await expect(button(page, "Record")).toBeVisible();
  const other = await context.newPage();
  await openAs(other, second, "/en/instructions/");
  const [reply] = await Promise.all([page.waitForResponse("**/me/takes/**"), record(page)]);
  expect(reply.status()).toBe(401);
  await expect(page.getByText("1 recording is on this device")).toBeVisible();
  await page.close();

  await openAs(other, first, "/en/instructions/");
  await expect.poll(async () => (await first.ok("/me")).recordings).toBe(1);
});

test("two people never end up with one account number", async ({ page, context, shared }) => {
  const shownOn = async (tab) => {
    await expect(heading(tab, "Your account number")).toBeVisible();
    return tab.locator("#number").innerText();
  };
  const create = async (tab, number) => {
    await button(tab, "I have saved it").click();
    await tab.getByLabel("Last 4 digits").fill(number);
    await button(tab, "Create my account").click();
  };
  await page.goto(`${shared.url}/en/account/`);
  const abandoned = await shownOn(page);
  await page.goto(`${shared.url}/en/`);
  await page.getByRole("link", { name: "Get started" }).click();
  const number = await shownOn(page);
  expect(number).not.toBe(abandoned);

  const [copy] = await Promise.all([context.waitForEvent("page"), page.evaluate(() => void open(location.href))]);
  expect(await shownOn(copy)).toBe(number);
  await create(page, number);
  await expect(heading(page, "About main")).toBeVisible();
  await create(copy, number);
  await expect(copy.getByText("already in use")).toBeVisible();
  expect(await shownOn(copy)).not.toBe(number);
});

test("the second half of a press does not start a take when the first has moved the focus or the buttons", async ({
  page,
  shared,
}) => {
  const person = await Person.ready(shared);
  await openAs(page, person, "/en/record/");
  await record(page);
  // With the page's timer stopped, the two halves are within the interval however slow the machine is.
  await page.evaluate(() => {
    const stoppedAt = performance.now() + 1000;
    performance.now = () => stoppedAt;
  });
  await button(page, "Redo").press("Enter");
  await expect(button(page, "Record again")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.locator("#recorder")).toHaveAttribute("data-phase", "idle");

  const { x, y } = await button(page, "Next").boundingBox();
  await page.mouse.click(x + 20, y + 20);
  await expect(page.locator("#prompt")).toHaveText("basic 2");
  await page
    .locator(".prompt-card:visible")
    .evaluate(
      (card, by) => card.style.setProperty("height", `${card.offsetHeight + by}px`),
      y - (await page.locator("#main").boundingBox()).y,
    );
  await page.mouse.click(x + 20, y + 20);
  await expect(page.locator("#recorder")).toHaveAttribute("data-phase", "idle");
  await page.mouse.click(x + 120, y + 20);
  await expect(button(page, "Stop")).toBeVisible();
});

test("a forgotten tab does not take over the place in the list", async ({ page, context, shared }) => {
  const [person, forgotten] = [await Person.ready(shared), await context.newPage()];
  await openAs(forgotten, person, "/en/record/");
  await expect(button(forgotten, "Record")).toBeVisible();
  await openAs(page, person, "/en/record/");
  await button(page, "Skip").click();
  await record(page);
  await expect(forgotten.getByText("1 of 5 recorded")).toBeVisible();
  await page.reload();
  await expect(page.locator("#prompt")).toHaveText("basic 3");
});
