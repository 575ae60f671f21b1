// Getting in, the overview, and what holds on every screen.
import { Person, staff } from "../support/client.ts";
import { button, dialog, expect, figure, heading, inspect, openConsole, place, row, test } from "../support/console.ts";
import { SMALLEST } from "../support/content.ts";

test("`sayso console` gives a link that opens a new program's console once", async ({ page, serve }) => {
  const program = await serve(SMALLEST);
  const link = (await program.run(["console"])).stdout.trim();
  await page.goto(link);
  await expect(page.getByText("npx sayso demo")).toBeVisible();
  await expect(page).toHaveURL(`${program.url}/admin/`);
  await inspect(page, "console-new");
  await place(page, "Make an invitation").click();
  await expect(heading(page, "Invitations")).toBeFocused();
  await button(page, "Sign out").click();
  await expect(heading(page, "Sign in to the console")).toBeVisible();
  await page.goto(link);
  await expect(page.getByText("already been used")).toBeVisible();
  await inspect(page, "console-signed-out");
});

test("the overview shows the server's counts, and leads to those who have stalled", async ({ page, clinic }) => {
  const [busy, idle] = [await Person.ready(clinic), await Person.ready(clinic)];
  await busy.upload();
  clinic.sql(
    "UPDATE participants SET created_at = created_at - ?1, enrolled_at = enrolled_at - ?1 WHERE speaker_id = ?2",
    20 * 86_400_000,
    idle.speaker,
  );
  const [{ funnel }, stats] = [await clinic.owner.ok("/overview"), await clinic.owner.ok("/stats")];
  await openConsole(page, clinic.owner);
  await expect(figure(page, "Recordings")).toHaveText(String(stats.recordings));
  await expect(row(page, "Agreed to a consent").getByRole("cell").first()).toHaveText(String(funnel.consented));
  await expect(page.getByRole("region", { name: "Who has stalled" })).toContainText(idle.speaker);
  await inspect(page, "console-overview");

  await place(page, "7 days").click();
  await expect(page.getByRole("slider", { name: "Recordings per day" })).toHaveAttribute("max", "6");
  await place(page, "Stalled").click();
  await expect(row(page, idle.speaker)).toContainText("Stalled");
  await expect(row(page, busy.speaker)).toBeHidden();
  await page.goBack();
  await expect(place(page, "7 days")).toHaveAttribute("aria-current", "true");
});

test.describe("in London", () => {
  test.use({ timezoneId: "Europe/London", locale: "en-GB" });

  test("another time zone moves a recording to the next day, in dates, charts and filters", async ({
    page,
    clinic,
  }) => {
    const person = await Person.ready(clinic, { tags: ["zones"] });
    await person.upload();
    const dayAt = (ago) => new Date(Date.now() - ago * 86_400_000).toISOString().slice(0, 10);
    const [inLondon, inTokyo] = [dayAt(5), dayAt(4)];
    const at = Date.parse(`${inLondon}T20:00:00Z`);
    clinic.sql("UPDATE recordings SET recorded_at = ? WHERE speaker_id = ?", at, person.speaker);
    clinic.sql("UPDATE participants SET last_recorded_at = ? WHERE speaker_id = ?", at, person.speaker);
    const german = inTokyo.split("-").reverse().join(".");

    await openConsole(page, clinic.owner, `#/participants?q=tag:zones+lastrecorded:${inTokyo}`);
    await expect(page.getByText("No participant matches.")).toBeVisible();
    await button(page, /^Time zone and formats/).click();
    await page.getByLabel("Time zone", { exact: true }).selectOption("Asia/Tokyo");
    await page.getByLabel("Dates and numbers").selectOption("de-DE");
    await inspect(page, "console-settings");
    await button(dialog(page), "Save").click();
    await expect(row(page, person.speaker)).toContainText(german);

    await page.goto(`${clinic.url}/admin/`);
    await button(page, "Show as a table").click();
    await expect(row(page, german).getByRole("cell")).toHaveText([german, "1", /^0,[23] Sek/]);
    await page.keyboard.press("Escape");
    await expect(button(page, "Show as a table")).toBeFocused();
    const chart = page.getByRole("slider", { name: "Recordings per day" });
    const [before, after] = [
      new Date(inTokyo),
      new Date(new Date().toLocaleDateString("sv", { timeZone: "Asia/Tokyo" })),
    ];
    for (let back = 0; back < (after - before) / 86_400_000; back++) await chart.press("ArrowLeft");
    await expect(chart).toHaveAttribute("aria-valuetext", `${german}: 1`);
  });
});

test("a viewer sees the program, and no control that changes it or plays it", async ({ page, clinic }) => {
  const person = await Person.ready(clinic, { tags: ["viewed"] });
  await person.upload();
  await openConsole(page, staff(clinic, "viewer"), "#/participants?q=tag:viewed");
  await expect(row(page, person.speaker)).toBeVisible();
  await expect(page.getByRole("checkbox").or(place(page, "Add participants"))).toHaveCount(0);
  await place(page, person.speaker).click();
  await expect(page.getByText("Your role does not allow listening.")).toBeVisible();
  await expect(page.getByRole("main").getByRole("button")).toHaveText(["Details"]);
  await expect(place(page, "Notes")).toBeHidden();
  await page.goto(`${clinic.url}/admin/#/tasksets/basic`);
  await expect(row(page, "basic 1")).toBeVisible();
  await expect(page.getByText(/Propose a change|Unassign/).or(page.getByRole("checkbox"))).toHaveCount(0);
  await page.goto(`${clinic.url}/admin/#/add`);
  await expect(heading(page, "Only admins can open this page")).toBeVisible();
});

test("a sign-in that has ended is explained, and what was typed is kept", async ({ page, context, clinic }) => {
  const person = await Person.enrolled(clinic);
  await openConsole(page, clinic.owner, `#/participants/${person.speaker}?tab=notes`);
  await page.getByLabel("New note").fill("Rang on Tuesday");
  await context.clearCookies();
  await button(page, "Add note").click();
  await expect(page.getByRole("alert").first()).toContainText("Your sign-in has ended");
  await openConsole(await context.newPage(), clinic.owner);
  await button(page, "Add note").click();
  await expect(page.getByRole("listitem")).toContainText("Rang on Tuesday");
});

test("the console runs from right to left in Arabic", async ({ page, clinic }) => {
  await Person.enrolled(clinic, { tags: ["mirrored"] });
  await openConsole(page, clinic.owner);
  await page.goto(`${clinic.url}/ar/admin/#/participants?q=tag:mirrored`);
  const [menu, table] = [await page.getByRole("banner").boundingBox(), await page.getByRole("table").boundingBox()];
  expect(menu.x).toBeGreaterThan(table.x + table.width);
  await inspect(page, "console-arabic");
});
