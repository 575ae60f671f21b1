// Getting in, the overview, and what holds on every screen.
import { Person } from "../support/client.ts";
import {
  button,
  colleague,
  dialog,
  expect,
  figure,
  heading,
  inspect,
  openConsole,
  place,
  row,
  test,
} from "../support/console.ts";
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

// These two zones are 25 hours apart, so they never share a date.
test.describe("in American Samoa", () => {
  test.use({ timezoneId: "Pacific/Pago_Pago", locale: "en-GB" });

  test("another time zone moves a recording to another day, in dates, charts and filters", async ({ page, serve }) => {
    const [program, timeZone] = [await serve(SMALLEST), "Pacific/Kiritimati"];
    const person = await Person.ready(program);
    await person.upload();
    const [{ recorded_at }] = await program.owner.all("/recordings");
    const day = new Date(recorded_at).toLocaleDateString("sv", { timeZone });
    const german = day.split("-").reverse().join(".");

    await openConsole(page, program.owner, `#/participants?q=lastrecorded:${day}`);
    await expect(page.getByText("No participant matches.")).toBeVisible();
    await button(page, /^Time zone and formats/).click();
    await page.getByLabel("Time zone", { exact: true }).selectOption(timeZone);
    await page.getByLabel("Dates and numbers").selectOption("de-DE");
    await inspect(page, "console-settings");
    await button(dialog(page), "Save").click();
    await expect(row(page, person.speaker)).toContainText(german);

    await page.goto(`${program.url}/admin/`);
    await button(page, "Show as a table").click();
    await expect(row(page, german).getByRole("cell")).toHaveText([german, "1", /^0,[23] Sek/]);
    await page.keyboard.press("Escape");
    await expect(button(page, "Show as a table")).toBeFocused();
    const chart = page.getByRole("slider", { name: "Recordings per day" });
    await chart.press("Home");
    await expect(chart).toHaveAttribute("aria-valuetext", /^\d\d\.\d\d\.\d{4}: 0$/);
  });
});

test("a viewer sees the program, and no control that changes it or plays it", async ({ page, clinic }) => {
  const person = await Person.ready(clinic, { tags: ["viewed"] });
  await person.upload();
  await page.goto((await colleague(clinic, "viewer")).link);
  await button(page, "Sign in").click();
  await expect(heading(page, "Overview")).toBeVisible();
  await page.goto(`${clinic.url}/admin/#/participants?q=tag:viewed`);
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
  await expect(page.getByRole("link", { name: /Staff|Audit trail|Deployment/ })).toHaveCount(0);
});

test("a sign-in that has ended is explained, and what was typed is kept", async ({ page, context, clinic }) => {
  const person = await Person.enrolled(clinic);
  await openConsole(page, clinic.owner, `#/participants/${person.speaker}?tab=notes`);
  await page.getByLabel("New note").fill("Rang on Tuesday");
  await context.clearCookies();
  await button(page, "Add note").click();
  await expect(page.getByRole("alert").first()).toContainText("Your sign-in has ended");
  const signingIn = page.getByRole("link", { name: "Sign in again" });
  const [other] = await Promise.all([context.waitForEvent("page"), signingIn.click()]);
  await expect(heading(other, "Sign in to the console")).toBeVisible();
  await openConsole(other, clinic.owner);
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
