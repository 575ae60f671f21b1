// One participant's page.
import { Person } from "../support/client.ts";
import {
  button,
  confirm,
  detailOf,
  dialog,
  expect,
  figure,
  heading,
  inspect,
  MARKUP,
  openConsole,
  place,
  row,
  test,
} from "../support/console.ts";
import { wav } from "../support/wav.ts";

const IPHONE =
  "Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.4 Mobile/15E148 Safari/604.1";

const open = (page, program, { speaker }, tab = "") =>
  openConsole(page, program.owner, `#/participants/${speaker}?tab=${tab}`);

test("recordings are drawn, played and sought, and a long one is fetched only when played", async ({
  page,
  clinic,
}) => {
  const person = await Person.ready(clinic);
  person.sitting = (
    await person.ok("/me/sittings", { device: { user_agent: IPHONE, screen: "390x844", touch: true } })
  ).id;
  const capture = JSON.stringify({
    ending: "interrupted",
    gap_count: 1,
    gaps: [[1500, 30]],
    settings: { echoCancellation: true },
  });
  await person.upload({ body: wav({ seconds: 20 }), capture });
  const long = (await person.upload({ body: wav({ seconds: 140 }), task: person.tasks[1].id })).json.id;
  const requested = [];
  page.on("request", (request) => requested.push(request.url()));
  await open(page, clinic, person);
  const [first, second] = ["basic 1", "basic 2"].map((hasText) => page.getByRole("listitem").filter({ hasText }));
  await expect(first.locator(".waveform")).toHaveAttribute("data-drawn", "true");
  await expect(first).toContainText("Interrupted 1 gap");
  await inspect(page, "console-recordings");
  expect(requested.join()).not.toContain(long);

  const position = first.getByRole("slider");
  await position.press("ArrowRight");
  await position.press("ArrowRight");
  await expect(position).toHaveAttribute("aria-valuetext", "0:04 of 0:20");
  await position.press("Space");
  await expect(button(page, "Pause: basic 1")).toBeVisible();
  expect(await first.locator("audio").evaluate((audio) => audio.currentTime)).toBeGreaterThanOrEqual(4);
  await button(page, "Play: basic 2").click();
  await expect(button(page, "Play: basic 1")).toBeVisible();
  await expect(second.locator(".waveform")).toHaveAttribute("data-drawn", "true");
  await button(page, "Pause: basic 2").click();

  await button(page, "Details: basic 1").click();
  for (const fact of ["30 ms at 1.5 sec", "Echo cancellation on", "Safari 17 on iOS"])
    await expect(dialog(page)).toContainText(fact);
  await inspect(page, "console-capture");
  await page.keyboard.press("Escape");
  await place(page, "Devices").click();
  await expect(row(page, "390 × 844, touch")).toContainText("Safari 17 on iOS");
  await inspect(page, "console-devices");
});

test("signatures and notes that look like HTML stay text, beside the words as signed", async ({ page, clinic }) => {
  const person = await Person.enrolled(clinic);
  await person.answer("main", "v2", true, { signature: MARKUP });
  await open(page, clinic, person, "consents");
  await expect(row(page, "main v2")).toContainText(MARKUP);
  await expect(page.getByText("They have yet to answer this optional consent: extra v1")).toBeVisible();
  await inspect(page, "console-agreements");
  await button(page, "Text as signed").click();
  await expect(dialog(page).getByRole("article")).toHaveText("We keep your voice for ten years.");
  await inspect(page, "console-signed");
  await button(page, "Close").click();

  const notes = () => clinic.owner.all(`/participants/${person.speaker}/notes`);
  await place(page, "Notes").click();
  await page.getByLabel("New note").fill(MARKUP);
  await button(page, "Add note").click();
  await expect(page.getByRole("listitem")).toContainText(MARKUP);
  await expect(page.locator("main :is(img, b)")).toHaveCount(0);
  expect(await notes()).toMatchObject([{ text: MARKUP }]);
  await inspect(page, "console-notes");
  await button(page, /^Delete the note/).click();
  await confirm(page, "Delete", "The note was deleted.");
  expect(await notes()).toEqual([]);
});

test("one task is removed, and then all that remain", async ({ page, clinic }) => {
  const person = await Person.ready(clinic);
  await person.upload();
  const left = async () => (await person.all("/me/tasks")).map(({ text }) => text);
  await open(page, clinic, person, "tasks");
  await expect(row(page, "basic 1")).toContainText("Recorded");
  await inspect(page, "console-held-tasks");
  await button(page, "Remove: basic 3").click();
  await confirm(page, "Unassign", "Took back 1 task from 1 participant.");
  await expect(row(page, "basic 3")).toBeHidden();
  expect(await left()).toEqual(["basic 2", "basic 4", "basic 5"]);
  await place(page, "To record").click();
  await expect(row(page, "basic")).toHaveCount(3);
  await button(page, "Unassign what remains").click();
  await confirm(page, "Unassign", "Took back 3 tasks from 1 participant.");
  await expect(figure(page, "Tasks done")).toHaveText("1 of 1");
  expect(await left()).toEqual([]);
});

test("a participant is suspended, restored and edited, and a refusal keeps the form", async ({ page, clinic }) => {
  const person = await Person.ready(clinic, { tags: ["old"] });
  await open(page, clinic, person);
  await button(page, "Suspend").click();
  await inspect(page, "console-suspend");
  await confirm(page, "Suspend", `${person.speaker} is suspended.`);
  expect((await person.trySitting()).refusal).toBe("403 suspended");
  await button(page, "Restore").click();
  await confirm(page, "Restore", `${person.speaker} can record again.`);
  expect((await person.trySitting()).status).toBe(200);

  await button(page, "Edit").click();
  await dialog(page).getByLabel("Tags").fill("new");
  await dialog(page).getByLabel("Language").selectOption("es");
  await expect(dialog(page)).toContainText("Their remaining tasks will be replaced");
  await dialog(page).getByLabel("Email address").fill("no address");
  await button(dialog(page), "Save").click();
  await expect(dialog(page).getByRole("alert")).toContainText("email");
  await inspect(page, "console-edit");
  await dialog(page).getByLabel("Email address").fill("new@example.org");
  await confirm(page, "Save", "Saved.");
  await expect(page.getByText("new@example.org")).toBeVisible();
  expect(await detailOf(clinic, person.speaker)).toMatchObject({ tags: ["new"], language: "es", tasks: 3 });
});

test("an edit or a merge that would end a sign-up link says so first", async ({ page, clinic }) => {
  const stays = await Person.ready(clinic);
  const { rows } = await clinic.owner.ok("/participants", { rows: [{ email: "typo@example.org", language: "en" }] });
  const speaker = rows[0].link.speaker_id;
  const notice = dialog(page).getByRole("status").getByText(`This ends the sign-up link of ${speaker}`);
  await open(page, clinic, { speaker });
  await button(page, "Edit").click();
  await dialog(page).getByLabel("Tags").fill("new");
  await expect(notice).toBeHidden();
  await dialog(page).getByLabel("Email address").fill("right@example.org");
  await expect(notice).toBeVisible();
  await inspect(page, "console-edit-invited");
  await page.keyboard.press("Escape");

  await button(page, "Mark as duplicate").click();
  await page.getByLabel("who stays").fill(stays.speaker);
  await expect(notice).toBeVisible();
  await inspect(page, "console-merge-invited");
});

test("a duplicate is merged after a preview, and its old address leads on", async ({ page, clinic }) => {
  const [duplicate, stays] = [await Person.ready(clinic, { tags: ["twice"] }), await Person.ready(clinic)];
  await duplicate.upload();
  await stays.answer("extra", "v1", false);
  await open(page, clinic, duplicate);
  await button(page, "Mark as duplicate").click();
  await page.getByLabel("who stays").fill("nobody");
  await expect(dialog(page).getByRole("alert")).toBeVisible();
  await page.getByLabel("who stays").fill(stays.speaker);
  await expect(dialog(page)).toContainText(`1 recording moves to ${stays.speaker}.`);
  await expect(dialog(page)).toContainText("They answered extra differently. The later answer stands: declined.");
  await page.keyboard.press("Enter");
  await inspect(page, "console-merge");
  expect((await detailOf(clinic, stays.speaker)).former_ids).toEqual([]);

  await page.getByLabel("I am sure").check();
  await confirm(page, "Mark as duplicate", `${duplicate.speaker} is now part of ${stays.speaker}.`);
  await expect(heading(page, `Participant ${stays.speaker}`)).toBeFocused();
  expect(await duplicate.ok("/me")).toMatchObject({ speaker_id: stays.speaker, recordings: 1 });
  await page.goto(`${clinic.url}/admin/#/participants/${duplicate.speaker}`);
  await expect(page.getByText(`${duplicate.speaker} was marked as a duplicate of ${stays.speaker}`)).toBeVisible();
});
