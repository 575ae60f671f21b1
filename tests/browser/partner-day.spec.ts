// The console within a study: a partner's day, and those who have several studies to choose from.
import { link, record, sign, unzip, watchForFaults } from "../support/browser.ts";
import { Client, Person } from "../support/client.ts";
import {
  button,
  colleague,
  confirm,
  detailOf,
  dialog,
  downloadFrom,
  expect,
  figure,
  heading,
  inspect,
  openConsole,
  openConsoleAs,
  place,
  reviewOf,
  row,
  test,
} from "../support/console.ts";

const menu = (page) => page.getByRole("navigation", { name: "Menu" });
const visit = (page, name) => link(menu(page), name).click();
const search = async (page, filter) => {
  await page.getByLabel("Find participants").fill(filter);
  await button(page, "Search").click();
};

/** Keeps all that the server tells the page, so that a trace is found even if no screen draws it. */
async function overhear(page) {
  const [replies, refusals] = [[], []];
  await page.route("**/api/v1/**", async (route) => {
    const response = await route.fetch().catch(() => undefined);
    if (!response) return;
    replies.push(String(await response.body()));
    if (response.status() === 403) refusals.push(route.request().url());
    await route.fulfill({ response });
  });
  return { replies, refusals };
}

/** Signs up from a card in a browser of their own, and records a main task. Gives them as a client of the API. */
async function joinByCard(context, program, card: string) {
  const page = await context.newPage();
  const faults = watchForFaults(page);
  await page.goto(`${program.url}/en/#id=${card}`);
  await expect(page.getByRole("heading", { name: "North Clinic" })).toBeVisible();
  await link(page, "Get started").click();
  await expect(page.locator("#number")).toHaveText(/\d{4}$/);
  const number = await page.locator("#number").innerText();
  await button(page, "I have saved it").click();
  await page.getByLabel("Last 4 digits").fill(number.slice(-4));
  await button(page, "Create my account").click();
  await button(page, "Yes, join").click();
  for (const consent of ["main", "north-terms"]) {
    await expect(heading(page, `About ${consent}`)).toBeFocused();
    await sign(page);
  }
  await link(page, "Start recording").click();
  await expect(page.locator("#prompt")).toHaveText("basic 1");
  await record(page);
  await expect(page.getByText("All your recordings have been sent.")).toBeVisible();
  const cookie = (await context.cookies()).map(({ name, value }) => `${name}=${value}`).join("; ");
  const patient = Object.assign(new Person(program.url, { cookie }), {
    speaker: await page.locator("#speaker").innerText(),
  });
  await context.close();
  expect(faults).toEqual([]);
  return patient;
}

/** Gives the patient one of everything in another study. */
async function busyElsewhere(program, patient) {
  const { token } = await program.owner.ok("/tokens", { role: "admin", studies: ["zebra"], name: "zebra script" });
  const other = new Client(program.url, { authorization: `Bearer ${token}` });
  await other.ok("/studies/zebra/external-ids", { ids: ["zebra-7"] });
  await other.ok("/staff", { email: "zebra-keeper@example.org", role: "admin" });
  await patient.join({ external_id: "zebra-7" });
  await patient.say("zebra-words 1");
  const main = await patient.say("basic 2");
  await other.reviewed(main, { state: "rejected", reason: "noise", note: "A zebra in the room" });
  await other.job([patient], { tag: { add: ["zebra-tag"] } });
  await other.job([patient], { assign: { taskset: "spare", pick: "all" } });
  await other.ok(`/participants/${patient.speaker}/notes`, { text: "Zebra note" });
}

test("a partner's day shows no trace of their patient's other study", async ({ page, browser, partners }) => {
  const { replies, refusals } = await overhear(page);
  let [patient, own] = [undefined, ""];

  await test.step("sign in and import the clinic's IDs", async () => {
    await page.goto((await colleague(partners, "admin", { studies: ["north"] })).link);
    await button(page, "Sign in").click();
    await expect(page.getByRole("banner")).toContainText("Viewing North Clinic");
    await expect(link(menu(page), "Deployment")).toBeHidden();
    await page.goto(`${partners.url}/admin/#/studies/north`);
    await button(page, "Import IDs").click();
    await dialog(page).getByRole("textbox", { name: "External IDs" }).fill("0071\n0072");
    await expect(dialog(page)).toContainText("IDs ready to import: 2.");
    await confirm(page, "Import", "IDs added: 2.");
  });

  await test.step("a patient joins by card and records, and also joins another study", async () => {
    patient = await joinByCard(await browser.newContext({ permissions: ["microphone"] }), partners, "0071");
    await busyElsewhere(partners, patient);
    own = await patient.say("north-words 1");
    await partners.owner.patch(`/participants/${patient.speaker}`, { add_tags: ["als"] });
  });

  await test.step("add a participant", async () => {
    await visit(page, "Participants");
    await place(page, "Add participants").click();
    await page.getByLabel("Email address").fill("second@example.org");
    await page.getByLabel("External ID").fill("0072");
    await button(page, "Add and make their link").click();
    await button(page, /^Copy link/).click();
    await visit(page, "Participants");
    await expect(row(page, "0072")).toContainText("Invited");
    await expect(row(page, "0071").getByRole("cell")).toContainText([patient.speaker, "Active", "als", "3", "7", "4"]);
    await inspect(page, "partner-participants");
  });

  await test.step("tag and assign", async () => {
    await button(page, "Select all 2").click();
    await button(page, "Change tags").click();
    await page.getByLabel("Tags to add").fill("monday");
    await expect(dialog(page)).toContainText("Made for North Clinic");
    await confirm(page, "Change tags", "Changed the tags of 2 participants.");
    await search(page, "0071");
    await expect(row(page, "0072")).toBeHidden();
    await place(page, patient.speaker).click();
    await expect(page.locator(".traits")).toContainText(/The program’s tags: als\s+Tags from North Clinic: monday/);
    await expect(button(page, /^(Suspend|Mark as duplicate|Delete)/).or(place(page, "Data requests"))).toHaveCount(0);
    await button(page, "Edit").click();
    await expect(dialog(page).getByRole("textbox")).toHaveValue("monday");
    await dialog(page).getByRole("textbox").fill("tuesday");
    await inspect(page, "partner-edit");
    await confirm(page, "Save", "Saved.");

    await place(page, "Tasks").click();
    await button(page, "Assign tasks").click();
    await dialog(page).getByLabel("Taskset").selectOption("spare");
    await expect(dialog(page)).toContainText("3 tasks will be given to 1 participant.");
    await confirm(page, "Assign", "Gave 3 tasks to 1 participant.");
    await expect(row(page, "spare 1")).toContainText("North Clinic");
    await expect(row(page, "basic 3")).toContainText("The program");
    await expect(button(page, "Remove: basic 3")).toBeHidden();
    await button(page, "Remove: spare 3").click();
    await confirm(page, "Unassign", "Took back 1 task from 1 participant.");
    expect(await patient.texts(), "the other study gave it too").toContain("spare 3");
  });

  await test.step("write a note, and read the other tabs", async () => {
    await place(page, "Notes").click();
    await page.getByLabel("New note").fill("Tires after ten minutes.");
    await button(page, "Add note").click();
    await expect(page.locator(".notes li")).toHaveText([/Tires after ten minutes/]);
    for (const [tab, words] of [
      ["Consents", "north-terms v1"],
      ["Studies", "0071"],
      ["Devices", "Chrome"],
    ]) {
      await place(page, tab).click();
      await expect(page.getByRole("table")).toContainText(words);
    }
  });

  await test.step("review: a main task for the study alone, and its own for everyone", async () => {
    await visit(page, "Review");
    const judged = [];
    for (const prompt of ["basic 1", "basic 2"]) {
      await expect(page.getByRole("heading", { name: prompt })).toBeVisible();
      await expect(page.getByText("kept for your study alone")).toBeVisible();
      await expect(button(page, "Ask to redo")).toBeHidden();
      judged.push(await page.locator(".bench").getAttribute("data-recording"));
      await button(page, "Accept").click();
    }
    await expect(button(page, "Ask to redo")).toBeVisible();
    await expect(page.getByText("kept for your study alone")).toBeHidden();
    await button(page, "Accept").click();
    await expect(page.getByText("You have reached the end.")).toBeVisible();
    const states = await Promise.all([...judged, own].map(async (id) => (await reviewOf(partners, id)).state));
    expect(states).toEqual(["unreviewed", "unreviewed", "accepted"]);
  });

  await test.step("export", async () => {
    await visit(page, "Export");
    await expect(figure(page, "Recordings")).toHaveText("3");
    await expect(page.getByRole("code")).toContainText("--study north");
    const zip = new Map(unzip(await downloadFrom(page, button(page, "Download as ZIP"))));
    expect(String(zip.get("speakers.csv"))).toContain("0071");
    expect([...zip].join()).not.toMatch(/zebra/i);
  });

  await test.step("invite a colleague, and look over the rest", async () => {
    await visit(page, "Staff");
    await button(page, "Invite staff").click();
    await page.getByLabel("Email address").fill("nurse@example.org");
    await confirm(page, "Invite", "An invitation was sent to nurse@example.org.");
    await expect(row(page, "nurse@example.org")).toContainText("North Clinic");
    await place(page, "API tokens").click();
    await expect(page.getByText("There are no tokens.")).toBeVisible();
    for (const [screen, words] of [
      ["Overview", "Sign-up funnel"],
      ["Tasksets", "north-words"],
      ["Consents", "Members of North Clinic"],
      ["Invitations", "About north-terms"],
      ["Bulk changes", "Assign from spare"],
      ["Audit trail", "Added external IDs"],
    ]) {
      await visit(page, screen);
      await expect(page.getByRole("main")).toContainText(words);
    }
  });

  await test.step("a patient who is removed leaves their recordings", async () => {
    await page.goto(`${partners.url}/admin/#/participants/${patient.speaker}?tab=studies`);
    await button(page, "Remove: North Clinic").click();
    await confirm(page, "Remove", `${patient.speaker} is no longer in North Clinic.`);
    await expect(row(page, "0072")).toBeVisible();
    await expect(row(page, "0071")).toBeHidden();
    await page.goto(`${partners.url}/admin/#/review/${own}`);
    await place(page, patient.speaker).click();
    await expect(page.getByText("No current member has this ID.")).toBeVisible();
    await expect(page.locator(".waveform[data-drawn=true]")).toHaveCount(3);
    expect(await patient.studies()).toEqual(["zebra"]);
  });

  await page.unrouteAll({ behavior: "wait" });
  expect(replies.join()).toContain("North Clinic");
  expect(replies.filter((reply) => /zebra/i.test(reply))).toEqual([]);
  expect(await page.content()).not.toMatch(/zebra/i);
  expect(refusals, "no control leads to a refusal").toEqual([]);
});

test("the program's staff are told whom a change is for, and can view one study", async ({ page, partners }) => {
  const inside = await Person.ready(partners, { study: "west" });
  const outside = await Person.ready(partners);
  const marked = await inside.say("basic 1");
  await partners.owner.reviewed(marked, { personal: true });
  await partners.owner.job([inside, outside], { tag: { add: ["viewed"] } });
  await openConsole(page, partners.owner, "#/participants?q=tag:viewed");
  await expect(row(page, inside.speaker)).toContainText("West Clinic");
  await button(page, "Select all 2").click();
  await button(page, "Assign tasks").click();
  await dialog(page).getByLabel("Taskset").selectOption("spare");
  await expect(dialog(page)).toContainText("the staff of every study will see them");
  await inspect(page, "console-made-for-all");
  await dialog(page).getByLabel("Taskset").selectOption("north-words");
  await expect(dialog(page)).toContainText("2 participants are left out, as they are not in the study.");
  await page.keyboard.press("Escape");
  await page.getByText("How to filter").click();
  await button(page, "study:west").click();
  await button(page, "Search").click();
  await expect(row(page, outside.speaker)).toBeHidden();
  await button(page, "Select all 1").click();

  await button(page, "Viewing Whole program").click();
  await page.getByRole("radio", { name: "West Clinic" }).check();
  await button(page, "Show").click();
  await expect(button(page, "Viewing West Clinic")).toBeVisible();
  await expect(page.getByLabel(`Select ${inside.speaker}`)).not.toBeChecked();
  await expect(row(page, outside.speaker)).toBeHidden();
  await expect(link(menu(page), "Deployment")).toBeHidden();
  await place(page, inside.speaker).click();
  await expect(page.locator("audio")).toHaveAttribute("src", /\?study=west$/);
  await expect(button(page, "Suspend")).toBeHidden();
  await place(page, "Notes").click();
  await page.getByLabel("New note").fill("For the clinic");
  await button(page, "Add note").click();
  await expect(page.locator(".notes li")).toHaveCount(1);
  expect(await partners.owner.all(`/participants/${inside.speaker}/notes`)).toMatchObject([{ study: "west" }]);
  await visit(page, "Export");
  await expect(page.getByRole("code")).toContainText("--study west");
  await page.goto(`${partners.url}/admin/?study=west#/review/${marked}`);
  await page.getByLabel("Holds personal information").click();
  await expect(page.getByRole("alert")).toHaveText("The program marked it, so the mark stays.");

  await page.goto(`${partners.url}/admin/?study=no-such-study#/export`);
  await expect(button(page, "Viewing Whole program")).toBeVisible();
  await page.goto(`${partners.url}/admin/#/consents/west-terms`);
  await expect(page.locator(".about").first()).toContainText(/People tagged western\s+· Not members of East Clinic/);
  await expect(page.getByText("Whoever agrees joins West Clinic.")).toBeVisible();

  await page.goto(`${partners.url}/admin/#/participants/${inside.speaker}?tab=studies`);
  await button(page, "Add to a study").click();
  await dialog(page).getByLabel("Study", { exact: true }).selectOption("East Clinic");
  await page.getByLabel("External ID", { exact: true }).fill("E-1");
  await confirm(page, "Add", `${inside.speaker} is now in East Clinic.`);
  await button(page, "Give an external ID: West Clinic").click();
  await page.getByLabel("External ID", { exact: true }).fill("e-1");
  await button(dialog(page), "Save").click();
  await expect(dialog(page).getByRole("alert")).toContainText("That external ID is taken");
  await page.getByLabel("External ID", { exact: true }).fill("W-1");
  await confirm(page, "Save", "Saved.");
  await button(page, "Edit").click();
  await page.getByLabel("Whose tags").selectOption("East Clinic");
  await page.getByLabel("Tags", { exact: true }).fill("eastern");
  await page.getByLabel("Email address").fill("inside@example.org");
  await button(dialog(page), "Save").click();
  await expect(page.locator(".traits")).toContainText(/inside@example.org.*Tags from East Clinic: eastern/);
  await inspect(page, "console-memberships");
  await page.goto(`${partners.url}/ar/admin/#/participants/${inside.speaker}?tab=studies`);
  await expect(row(page, "West Clinic")).toContainText("W-1");
  await inspect(page, "console-memberships-arabic");
});

test("a partner with two studies says which one a change is for, and can only invite", async ({ page, partners }) => {
  const person = await Person.ready(partners, { study: "east" });
  await openConsoleAs(page, partners, "admin", "#/participants", { studies: ["east", "west"] });
  await expect(button(page, "Viewing All my studies")).toBeVisible();
  await place(page, person.speaker).click();
  await place(page, "Studies").click();
  await button(page, "Invite to a study").click();
  await confirm(page, "Invite", `${person.speaker} is invited to West Clinic.`);
  expect(await person.ok("/me")).toMatchObject({ studies: ["east"], invited_to: ["west"] });
  await person.join({ study: "west" });

  await page.reload();
  await place(page, "Notes").click();
  await page.getByLabel("New note").fill("Prefers mornings");
  await page.getByLabel("Made for").selectOption("West Clinic");
  await button(page, "Add note").click();
  await expect(page.locator(".notes li")).toHaveText([/Prefers mornings.*West Clinic/]);

  await place(page, "Tasks").click();
  await button(page, "Assign tasks").click();
  await dialog(page).getByLabel("Taskset").selectOption("spare");
  await expect(dialog(page)).toContainText("This must belong to one study.");
  await link(dialog(page), "East Clinic").click();
  await expect(button(page, "Viewing East Clinic")).toBeVisible();
  await button(page, "Assign tasks").click();
  await dialog(page).getByLabel("Taskset").selectOption("spare");
  await confirm(page, "Assign", "Gave 3 tasks to 1 participant.");
  await expect(row(page, "spare 1")).toContainText("East Clinic");
  await expect(row(page, "west-words 1")).toBeHidden();
  expect((await detailOf(partners, person.speaker)).tasks).toBe(10);
});
