// Finding participants, and changing many at once.
import { Person } from "../support/client.ts";
import {
  button,
  confirm,
  detailOf,
  dialog,
  expect,
  heading,
  inspect,
  invite,
  openConsole,
  place,
  row,
  test,
} from "../support/console.ts";

const speakers = (page) => page.getByRole("table").getByRole("link");

test("the list is filtered, sorted and paged by its address, and a mistake is pointed out", async ({
  page,
  clinic,
}) => {
  const ids = Array.from({ length: 52 }, (_, at) => `page${String(at).padStart(2, "0")}`);
  await invite(
    clinic,
    ids.map((speaker_id) => ({ speaker_id, language: "en", tags: ["paged"] })),
  );
  await openConsole(page, clinic.owner, "#/participants?q=tag:paged");
  await button(page, "Speaker ID").click();
  await expect(page.getByRole("columnheader", { name: "Speaker ID" })).toHaveAttribute("aria-sort", "ascending");
  await expect(speakers(page)).toHaveText(ids.slice(0, 50));
  await button(page, "Next").click();
  await expect(page.getByText("51 to 52 of 52")).toBeVisible();
  await page.reload();
  await expect(speakers(page)).toHaveText(ids.slice(50));
  await page.getByText("How to filter").click();
  await inspect(page, "console-participants");
  await button(page, "Previous").click();
  await expect(speakers(page)).toHaveCount(50);

  const search = page.getByLabel("Find participants");
  await button(page, "recordings:>=50").click();
  await expect(search).toHaveValue("tag:paged recordings:>=50");
  await search.fill("tag:paged recordings:many -tag:x");
  await search.press("Enter");
  await expect(page.getByRole("alert").locator("mark")).toHaveText("recordings:many");
  await inspect(page, "console-mistake");
  await page.keyboard.type("page07");
  await page.keyboard.press("Enter");
  await expect(search).toHaveValue("tag:paged page07 -tag:x");
  await expect(speakers(page)).toHaveText(["page07"]);
});

test("an email address that is searched for stays out of every address", async ({ page, clinic }) => {
  const [{ speaker_id }] = await invite(clinic, [{ email: "sought@example.org", language: "en" }]);
  const requested = [];
  page.on("request", (request) => requested.push(request.url()));
  await openConsole(page, clinic.owner, "#/participants");
  await page.getByLabel("Find participants").fill("sought@example.org");
  await button(page, "Search").click();
  await expect(speakers(page)).toHaveText([speaker_id]);
  await page.reload();
  await expect(speakers(page)).toHaveText([speaker_id]);
  expect([...requested, page.url()].join()).not.toContain("sought");
  const other = await page.context().newPage();
  await other.goto(page.url());
  await expect(other.getByText("stays in the tab where it was typed")).toBeVisible();
});

test("all who match get tasks of their language, and lose them again", async ({ page, clinic }) => {
  const rows = ["en", "en", "es"].map((language) => ({ language, tags: ["bulk"] }));
  const people = await invite(clinic, rows);
  const held = () => Promise.all(people.map(async ({ speaker_id }) => (await detailOf(clinic, speaker_id)).tasks));
  await openConsole(page, clinic.owner, "#/participants?q=tag:bulk");
  await button(page, "Select all 3").click();
  await button(page, "Assign tasks").click();
  await dialog(page).getByLabel("Taskset").selectOption("spare");
  await page.getByLabel("The least recorded").check();
  await page.getByLabel("How many for each").fill("3");
  await expect(dialog(page)).toContainText("6 tasks will be given to 2 participants.");
  await expect(dialog(page)).toContainText("1 participant is left out, as the taskset is not in their language.");
  expect(await held()).toEqual([5, 5, 3]);
  await confirm(page, "Assign", "Gave 6 tasks to 2 participants.");
  expect(await held()).toEqual([8, 8, 3]);
  await expect(row(page, people[0].speaker_id).getByRole("cell", { name: "8", exact: true })).toHaveCount(2);

  await button(page, "Unassign tasks").click();
  await dialog(page).getByLabel("Taskset", { exact: true }).selectOption("spare");
  await expect(dialog(page)).toContainText("6 tasks will be taken back from 2 participants.");
  await inspect(page, "console-unassign");
  await confirm(page, "Unassign", "Took back 6 tasks from 2 participants.");
  expect(await held()).toEqual([5, 5, 3]);
  await page.getByRole("link", { name: "Bulk changes" }).click();
  await expect(row(page, "Assign from spare").nth(1)).toContainText("1 participant is left out");
  await inspect(page, "console-jobs");
});

test("chosen tasks are found by search, and go only to those selected", async ({ page, clinic }) => {
  const [chosen, other] = await invite(
    clinic,
    [1, 2].map(() => ({ language: "en", tags: ["picked"] })),
  );
  await openConsole(page, clinic.owner, "#/participants?q=tag:picked");
  await page.getByLabel(`Select ${chosen.speaker_id}`).check();
  await button(page, "Assign tasks").click();
  await dialog(page).getByLabel("Taskset").selectOption("spare");
  await page.getByLabel("Tasks that I choose").check();
  await page.getByLabel("Tea for two").check();
  await page.getByLabel("Search the tasks").fill("CAFE\u0301");
  await expect(dialog(page).getByRole("checkbox")).toHaveCount(1);
  await page.getByLabel("Café au lait").check();
  await expect(dialog(page)).toContainText("2 tasks will be given to 1 participant.");
  await inspect(page, "console-assign");
  await confirm(page, "Assign", "Gave 2 tasks to 1 participant.");
  const spare = async ({ speaker_id }) =>
    (await clinic.owner.all(`/participants/${speaker_id}/tasks`)).flatMap((task) =>
      task.taskset === "spare" ? task.text : [],
    );
  expect([(await spare(chosen)).sort(), await spare(other)]).toEqual([["Café au lait", "Tea for two"], []]);
});

test("tags are changed with the keyboard alone", async ({ page, clinic }) => {
  const { speaker } = await Person.ready(clinic, { tags: ["keys"] });
  const tabTo = async (control) => {
    const isThere = () => control.evaluate((element) => element === document.activeElement);
    for (let presses = 0; presses < 30 && !(await isThere()); presses++) await page.keyboard.press("Tab");
    await expect(control).toBeFocused();
  };
  await openConsole(page, clinic.owner, "#/participants");
  await expect(heading(page, "Participants")).toBeFocused();
  await page.keyboard.type("/tag:keys\n");
  await expect(speakers(page)).toHaveText([speaker]);
  await tabTo(button(page, "Select all 1"));
  await page.keyboard.press("Space");
  await tabTo(button(page, "Change tags"));
  await page.keyboard.press("Enter");
  await page.keyboard.type("ALS, north!");
  await expect(page.getByRole("alert")).toContainText("“north!” cannot be a tag");
  await page.keyboard.press("Backspace");
  await expect(dialog(page)).toContainText("1 participant must answer another consent");
  await inspect(page, "console-tags");
  await page.keyboard.press("Enter");
  await expect(page.locator(".toast")).toHaveText("Changed the tags of 1 participant.");
  await expect(button(page, "Change tags")).toBeFocused();
  expect((await detailOf(clinic, speaker)).tags.sort()).toEqual(["als", "keys", "north"]);
  await tabTo(place(page, speaker));
  await page.keyboard.press("Enter");
  await expect(heading(page, `Participant ${speaker}`)).toBeFocused();
});

test("a job that began before the page was loaded shows its progress", async ({ page, clinic }) => {
  await invite(
    clinic,
    [1, 2].map(() => ({ language: "en", tags: ["slow"] })),
  );
  const { job } = await clinic.owner.ok("/jobs", { q: "tag:slow", action: { tag: { add: ["later"] } } });
  // A real job is over too soon to be caught running.
  let isHeld = true;
  const held = (one) => (isHeld && one.id === job ? { ...one, state: "running", done: 1 } : one);
  await page.route(/\/api\/v1\/jobs/, async (route) => {
    const json = await (await route.fetch()).json();
    await route.fulfill({ json: json.items ? { ...json, items: json.items.map(held) } : held(json) });
  });
  await openConsole(page, clinic.owner, "#/tasksets");
  await expect(page.getByRole("progressbar", { name: "Tags: +later" })).toHaveJSProperty("position", 0.5);
  isHeld = false;
  await expect(page.locator(".toast")).toHaveText("Changed the tags of 2 participants.");
  await expect(page.getByRole("progressbar")).toBeHidden();
});

test("a bulk change reaches exactly those who are shown as selected, once", async ({ page, clinic }) => {
  const [leaver] = await invite(clinic, Array(55).fill({ language: "en", tags: ["exact"] }));
  const count = async (q) => (await clinic.owner.ok(`/participants?q=${q}`)).total;
  await openConsole(page, clinic.owner, "#/participants?q=tag:exact");
  await button(page, "Select all 55").click();
  await page.getByRole("checkbox").nth(1).uncheck();
  await expect(page.getByText("54 of 55 selected")).toBeVisible();
  await button(page, "Assign tasks").click();
  await dialog(page).getByLabel("Taskset").selectOption("spare");
  await page.getByLabel("Some at random").check();
  await page.getByLabel("How many for each").fill("1");
  await expect(dialog(page)).toContainText("54 tasks will be given");
  await clinic.owner.patch(`/participants/${leaver.speaker_id}`, { remove_tags: ["exact"] });
  await button(dialog(page), "Assign").click();
  await expect(dialog(page).getByRole("alert")).toContainText("Something changed after the preview");
  await expect(dialog(page)).toContainText("53 tasks will be given");
  await page.route("**/api/v1/jobs", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await button(dialog(page), "Assign").click();
  await expect(dialog(page).getByRole("alert")).toContainText("connection");
  await confirm(page, "Assign", "Gave 53 tasks to 53 participants.");
  expect([await count("tag:exact+tasks:6"), await count("tag:exact+tasks:5")]).toEqual([53, 1]);

  await page.reload();
  await page.getByRole("checkbox").nth(1).check();
  await button(page, "Change tags").click();
  await page.getByLabel("Tags to remove").fill("exact");
  await confirm(page, "Change tags", "Changed the tags of 1 participant.");
  await expect(page.getByText("53 participants", { exact: true })).toBeVisible();
  await expect(page.locator(".paged")).toBeFocused();
});
