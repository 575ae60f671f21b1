// Studies in the console: their progress, their external IDs and cards, and bringing people into one.
import { downloadZip } from "client-zip";
import { encode } from "uqr";
import { test as base } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import {
  button,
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
  row,
} from "../support/console.ts";
import { consent, SMALLEST, study, tasksetOf } from "../support/content.ts";
import { servedOnce } from "../support/fixtures.ts";

const test = base.extend({
  program: servedOnce({
    ...SMALLEST,
    "content/program.toml": 'name = "Test Study"\nlanguages = ["en", "ar"]\n',
    ...consent("arabic", { language: "ar" }),
    ...study("codes", { name: "Codes Clinic", open: true }),
    "content/studies/cards.md":
      '+++\nname.en = "Cards Clinic"\nname.ar = "عيادة البطاقات"\nexternal_id = "required"\n+++\n',
    ...study("north", { name: "North Clinic", external_id: "required" }),
    ...study("south", { name: "South Clinic", open: true }),
    ...tasksetOf(["south"], "south-words", 5),
    ...study("ended", { name: "Last Year", archived: true }),
  }),
});

const idsOf = async ({ owner }, id, query = "") =>
  (await owner.all(`/studies/${id}/external-ids?${query}`, 1000)).map(({ id }) => id).sort();
const textFile = (name, lines) => ({ name, mimeType: "text/plain", buffer: Buffer.from(lines.join("\r\n")) });

/** A workbook with one column of text. */
async function workbook(cells: string[]) {
  const rows = cells.map(
    (text, at) => `<row r="${at + 1}"><c r="A${at + 1}" t="inlineStr"><is><t>${text}</t></is></c></row>`,
  );
  const relation = (type, target) =>
    `<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/></Relationships>`;
  const parts = {
    "_rels/.rels": relation("officeDocument", "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": relation("worksheet", "worksheets/sheet1.xml"),
    "xl/workbook.xml": '<workbook><sheets><sheet name="IDs" sheetId="1" r:id="r"/></sheets></workbook>',
    "xl/worksheets/sheet1.xml": `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`,
  };
  const zip = downloadZip(Object.entries(parts).map(([name, input]) => ({ name, input })));
  return { name: "ids.xlsx", mimeType: "application/octet-stream", buffer: Buffer.from(await zip.arrayBuffer()) };
}

test("a partner imports external IDs, finds them, and changes them singly and together", async ({ page, program }) => {
  await program.owner.ok("/studies/north/external-ids", { ids: ["Theirs"] });
  const person = await Person.enrolled(program, { study: "codes" });
  await openConsoleAs(page, program, "admin", "#/studies/codes", { studies: ["codes"] });
  await expect(page.getByText("The study has no external IDs.")).toBeVisible();

  await button(page, "Import IDs").click();
  const pasted = dialog(page).getByRole("textbox", { name: "External IDs" });
  await pasted.fill(["007", "0042", "x".repeat(65), "theirs"].join("\n"));
  await expect(dialog(page)).toContainText("IDs ready to import: 3. 1 row is left out.");
  await expect(row(dialog(page), "Line 3")).toContainText("Left out");
  await button(dialog(page), "Import").click();
  await expect(dialog(page).getByRole("alert")).toContainText("Line 4: “theirs” is already in use");
  await inspect(page, "console-ids-import");
  await pasted.fill("007\n0042");
  await expect(dialog(page)).toContainText("IDs ready to import: 2.");
  await confirm(page, "Import", "IDs added: 2.");

  const importFile = async (file, ready, outcome) => {
    await button(page, "Import IDs").click();
    await dialog(page).getByLabel("Choose a file").check();
    await dialog(page).getByLabel("Excel, CSV or text file").setInputFiles(file);
    await expect(dialog(page)).toContainText(`IDs ready to import: ${ready}.`);
    await confirm(page, "Import", outcome);
  };
  await importFile(await workbook(["External ID", "007", "0100"]), 2, "IDs added: 1. Already in the study: 1.");
  expect(await idsOf(program, "codes")).toEqual(["0042", "007", "0100"]);

  await button(page, "Assign: 007").click();
  await dialog(page).getByLabel(person.speaker).check();
  await inspect(page, "console-ids-assign");
  await confirm(page, "Assign", `${person.speaker} now has 007.`);
  await button(page, "Archive: 0100").click();
  await confirm(page, "Archive", "IDs archived: 1.");
  await expect(row(page, "0100")).toContainText("Archived");
  await expect(row(page, "007")).toContainText(person.speaker);
  await page.getByLabel("Select 0042").check();
  await inspect(page, "console-study");

  await place(page, "Assigned").click();
  await expect(page.getByText("1 ID", { exact: true })).toBeVisible();
  const saved = await downloadFrom(page, button(page, "Download as CSV"));
  expect(String(saved).trim().split("\r\n").slice(1)).toEqual([
    expect.stringContaining(`"'007","assigned","${person.speaker}"`),
  ]);
  await place(page, "All").click();
  await importFile(
    { name: "saved.csv", mimeType: "text/csv", buffer: saved },
    1,
    "IDs added: 0. Already in the study: 1.",
  );
  await button(page, "Restore: 0100").click();
  await confirm(page, "Restore", "IDs restored: 1.");

  // Fewer IDs than a request may hold, but more bytes.
  const long = Array.from({ length: 1500 }, (_, at) => `${"語".repeat(60)}${at}`);
  await importFile(textFile("long.txt", long), "1,500", "IDs added: 1,500.");
  await page.getByRole("searchbox").fill("語1399");
  await expect(page.getByText("1 ID", { exact: true })).toBeVisible();
  await page.getByRole("searchbox").clear();
  await button(page, "Select all 1,503").click();
  await button(page, "Delete").click();
  await confirm(page, "Delete", "IDs deleted: 1,502. Left as they were: 1.");
  await button(page, "Unassign: 007").click();
  await confirm(page, "Unassign", "IDs unassigned: 1.");
  expect(await idsOf(program, "codes", "state=free")).toEqual(["007"]);
  expect(await detailOf(program, person.speaker)).toMatchObject({ studies: ["codes"], external_ids: [] });
});

test("generated IDs are printed eight to a sheet, on cards in the participants' language", async ({
  page,
  program,
}) => {
  await program.owner.ok("/studies/cards/external-ids", { ids: ["older"] });
  await openConsoleAs(page, program, "admin", "?study=cards#/studies/cards", { studies: ["cards", "codes"] });
  await button(page, "Generate IDs").click();
  await page.getByLabel("How many").fill("16");
  await page.getByLabel("Prefix").fill("A&B-");
  await confirm(page, "Generate", "IDs added: 16.");
  await expect(heading(page, "Print cards")).toBeFocused();
  const cards = page.getByRole("main").getByRole("listitem");
  await expect(cards).toHaveCount(16);
  const [id] = await idsOf(program, "cards", "q=A%26B");
  const card = cards.filter({ hasText: id });
  await expect(card).toContainText(/Test Study.*Cards Clinic.*To take part/);
  await inspect(page, "console-cards");

  await page.getByLabel("Participants’ language").selectOption("ar");
  await expect(card).toContainText(/عيادة البطاقات.*للمشاركة/);
  await expect(card).toContainText(`${program.url}/ar/`);
  await expect(card).toHaveCSS("direction", "rtl");
  const { data } = encode(`${program.url}/ar/#id=${id.replace("&", "%26")}`, { ecc: "M", border: 4 });
  const drawn = await card
    .locator("path")
    .evaluate(
      (path, modules) => modules.map((line, y) => line.map((_, x) => path.isPointInFill({ x: x + 0.5, y: y + 0.5 }))),
      data,
    );
  expect(drawn).toEqual(data);
  for (const format of ["A4", "Letter"]) {
    expect(String(await page.pdf({ format })).match(/\/Type \/Page\b/g), format).toHaveLength(2);
  }

  await Person.enrolled(program, { external_id: id });
  await place(page, "Cards Clinic").click();
  await place(page, "Print cards").click();
  await expect(cards.filter({ hasText: "older" })).toBeVisible();
  await expect(card).toHaveCount(0);
});

test("a partner with two studies chooses one to invite people to, or add them to", async ({ page, program }) => {
  await openConsoleAs(page, program, "admin", "#/invitations", { studies: ["north", "south", "ended"] });
  const chosen = page.getByRole("main").getByLabel("Study", { exact: true });
  await expect(page.getByText("Choose the study that they are to join.")).toBeVisible();
  await expect(chosen.getByRole("option")).toHaveText(["Choose…", "North Clinic", "South Clinic"]);
  await chosen.selectOption("south");
  await expect(place(page, `${program.url}/en/?study=south`)).toBeVisible();
  await expect(page.getByRole("region", { name: "What they would get" })).toContainText("south-words");
  const note = page.getByText("This link works only with an external ID.");
  await expect(note).toBeHidden();
  await chosen.selectOption("north");
  await expect(note).toBeVisible();
  await inspect(page, "console-study-invitation");

  await page.goto(`${program.url}/admin/#/add`);
  await expect(page.getByText("Choose the study that they are to join.")).toBeVisible();
  await chosen.selectOption("north");
  await expect(page.getByText("Someone who already takes part in the program gets an invitation")).toBeVisible();
  await expect(page.getByLabel("Speaker ID")).toHaveCount(0);
  await page.getByLabel("Email address").fill("ann@example.org");
  await button(page, "Add and make their link").click();
  await expect(page.getByLabel("External ID")).toBeFocused();
  await inspect(page, "console-study-add");
  await page.getByLabel("External ID").fill("0001");
  await page.keyboard.press("Enter");
  await expect(row(page, "ann@example.org")).toContainText("0001");

  await place(page, "Add more").click();
  await place(page, "From a spreadsheet").click();
  expect(String(await downloadFrom(page, button(page, "Download a template")))).toContain('"email","external_id"');
  const list = ["email,external_id", "bo@example.org,0002", ",0003", "cy@example.org,0001"];
  await page.getByLabel("Excel, CSV or text file").setInputFiles(textFile("list.csv", list));
  await expect(row(page, "Line 4")).toContainText("Left out");
  await button(page, "Add 2 participants").click();
  const saved = String(await downloadFrom(page, button(page, "Download as CSV")));
  expect(saved.match(/(?<=')\d{4}(?="\r\n)/g)).toEqual(["0001", "0002", "0003"]);
  expect(await idsOf(program, "north", "state=assigned")).toEqual(["0001", "0002", "0003"]);
});

test("only an owner purges an archived study, after typing its ID", async ({ page, serve }) => {
  const ended = study("ended", { name: "Last Year", archived: true });
  const program = await serve({ ...SMALLEST, ...ended });
  await openConsoleAs(page, program, "admin", "#/studies/ended");
  await expect(page.getByText("This study is archived.")).toBeVisible();
  await expect(button(page, /Purge|Import/)).toHaveCount(0);

  await page.goto("about:blank");
  await openConsole(page, program.owner, "#/studies");
  await place(page, "Last Year").click();
  await button(page, "Purge the study").click();
  await expect(button(dialog(page), "Purge the study")).toBeDisabled();
  await page.getByLabel("To confirm, type ended").fill("ended");
  await inspect(page, "console-purge");
  await confirm(page, "Purge the study", "Last Year was purged.");
  await expect(page.getByText("The program has no studies.")).toBeVisible();
  await inspect(page, "console-no-studies");
});

test("a viewer sees each study's progress, and no external ID", async ({ page, program }) => {
  const person = await Person.ready(program, { study: "south" });
  await person.record(0);
  await openConsoleAs(page, program, "viewer", "");
  await expect(row(page.getByRole("region", { name: "Progress by study" }), "South Clinic")).toContainText("10%");
  await page.getByRole("navigation").getByRole("link", { name: "Studies" }).click();
  await expect(row(page, "Last Year")).toContainText("Archived");
  await inspect(page, "console-studies");
  await place(page, "South Clinic").click();
  await expect(figure(page, "Recordings")).toHaveText("1");
  await expect(page.getByRole("heading", { name: "External IDs" })).toHaveCount(0);
  await place(page, "See all 1").click();
  await expect(place(page, person.speaker)).toBeVisible();
});
