import { button, expect, heading, inspect, test } from "../support/browser.ts";
import { Person } from "../support/client.ts";

test("`sayso console` gives a link that opens the console once", async ({ page, shared }) => {
  await page.goto(`${shared.url}/admin/`);
  await expect(heading(page, "Sign in to the console")).toBeVisible();
  await inspect(page, "console-signed-out");
  const link = (await shared.run(["console"])).stdout.trim();
  await page.goto(link);
  await expect(heading(page, "Overview")).toBeVisible();
  await expect(page).toHaveURL(`${shared.url}/admin/`);
  await button(page, "Sign out").click();
  await expect(heading(page, "Sign in to the console")).toBeVisible();
  await page.goto(link);
  await expect(page.getByText("already been used")).toBeVisible();
});

test("the console pages through recordings, shows counts for each task, and explains a bad filter", async ({
  page,
  shared,
}) => {
  const person = await Person.ready(shared, { language: "es", tags: ["ela"] });
  await Promise.all(Array.from({ length: 27 }, () => person.upload({ task: person.tasks[2].id })));
  await page.goto((await shared.run(["console"])).stdout.trim());
  await page.getByRole("link", { name: "frases" }).click();
  await expect(page.getByRole("row", { name: '<b>"Hola"</b>' }).getByRole("cell").last()).toHaveText("27");
  await inspect(page, "console-taskset");

  await page.goto(`${shared.url}/es/admin/#/participants/${person.speaker}`);
  await expect(page.locator("audio")).toHaveCount(25);
  await button(page, "Mostrar más").click();
  await expect(page.locator("audio")).toHaveCount(27);
  await expect(button(page, "Mostrar más")).toBeHidden();

  await page.goto(`${shared.url}/admin/#/participants?q=colour:red`);
  await expect(page.getByRole("alert")).toContainText("There is no filter");
});
