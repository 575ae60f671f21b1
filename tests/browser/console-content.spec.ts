// What git owns: tasksets and consents.
import { Person } from "../support/client.ts";
import {
  button,
  confirm,
  downloadFrom,
  expect,
  figure,
  inspect,
  MARKUP,
  openConsole,
  place,
  row,
  test,
} from "../support/console.ts";

test("a taskset's tasks are counted, searched, downloaded and taken back from everyone", async ({ page, clinic }) => {
  const person = await Person.ready(clinic, { tags: ["long"] });
  const task = (text) => person.tasks.find((held) => held.text === text).id;
  await person.upload({ task: task("long 2") });
  expect((await person.post("/me/skips", { tasks: [task("long 57")] })).status).toBeLessThan(300);
  await openConsole(page, clinic.owner, "#/tasksets");
  await button(page, "Tasks").click();
  await expect(page.getByRole("row").nth(1)).toContainText("long");
  await inspect(page, "console-tasksets");
  await place(page, "long").click();
  await expect(row(page, "1 person").getByRole("cell").first()).toHaveText("1");
  await expect(page.getByRole("region", { name: "Enrollment rules" })).toContainText("People tagged long");
  const tasks = page.getByRole("table", { name: "Tasks" }).locator("tbody tr");
  await place(page, "Most skipped").click();
  await expect(tasks.first().getByRole("cell")).toHaveText(["", "long 57", "1", "0", "0", "1"]);
  await page.getByLabel("Search the tasks").fill("33");
  await expect(tasks).toHaveCount(1);
  await page.getByLabel("Select long 33").check();
  await expect(place(page, "Propose archiving these")).toHaveAttribute(
    "href",
    `#/propose/archive?taskset=long&task=${task("long 33")}`,
  );
  await inspect(page, "console-taskset");
  expect(String(await downloadFrom(page, place(page, "Download the prompts")))).toContain("long 60");

  await button(page, "Unassign from everyone").click();
  await confirm(page, "Unassign", "Took back 59 tasks from 1 participant.");
  await expect(figure(page, "Handed out")).toHaveText("1");
  expect(await person.all("/me/tasks")).toHaveLength(5);
  await page.goto(`${clinic.url}/admin/#/tasksets/spare?q=bold`);
  await expect(tasks).toContainText([MARKUP]);
});

test("a consent shows its counts, each version's text, and the words that changed", async ({ page, clinic }) => {
  await Person.ready(clinic);
  await Person.enrolled(clinic);
  const { agreed, due } = await clinic.owner.ok("/consents/main");
  await openConsole(page, clinic.owner, "#/consents");
  await expect(row(page, "About main")).toContainText("v2 is live v3 from");
  await inspect(page, "console-consents");
  await place(page, "About main").click();
  await expect(figure(page, "Agreed")).toHaveText(String(agreed));
  await expect(figure(page, "Due")).toHaveText(String(due));
  const text = page.getByRole("article");
  await expect(text).toHaveText("We keep your voice for ten years.");
  await place(page, "v3").click();
  await expect(text).toHaveText("We keep your voice for ten years, and may <share> it.");
  await page.getByLabel("Compare with").selectOption("v1");
  await expect(text.getByRole("deletion")).toContainText(["five"]);
  await expect(text.getByRole("insertion")).toContainText(["ten", ", and may <share> it"]);
  await expect(page.getByText("From v1 to v3:")).toContainText("5 words added 1 word removed");
  await inspect(page, "console-consent");
});
