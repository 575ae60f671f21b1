// Each form's files are put into a checkout as a coordinator would, and must do there what the form promised.

import { rmSync } from "node:fs";
import { join } from "node:path";
import { test as base, button, downloadFrom, expect, inspect, link, unzip } from "../support/browser.ts";
import { study, taskset, VARIED } from "../support/content.ts";
import { servedOnce } from "../support/fixtures.ts";
import { commit } from "../support/git.ts";

const FILES = {
  ...VARIED,
  "content/program.toml": 'name = "Test Study"\nlanguages = ["en"]\nrepository = "https://github.com/team/study"\n',
  ...study("north"),
  ...study("south"),
  ...taskset("basic", 5, [
    '# For most\nnot_tags = ["test"]\nnot_studies = ["south"]\npick = "all"',
    'tags = ["als"]\npick = "random"\ncount = 2',
  ]),
};

const test = base.extend({
  timezoneId: "Europe/Paris",
  deployed: servedOnce(FILES),
  open: async ({ page, deployed }, use) => {
    await page.goto((await deployed.owner.ok("/console/links", {})).url);
    await expect(button(page, "Sign out")).toBeVisible();
    await use((form) => page.goto(`${deployed.url}/admin/#/propose/${form}`));
  },
  /** Checks the form, takes its files by `fetchFiles`, and gives the checkout once the real check agrees. */
  propose: async ({ page, folder }, use) => {
    await use(async (summary, fetchFiles = fromHost) => {
      await button(page, "Check the change").click();
      await expect(page.locator(".effects .summary")).toHaveText(summary);
      const checkout = folder(FILES);
      commit(checkout.folder);
      for (const [path, text] of await fetchFiles(page)) {
        if (text === null) rmSync(join(checkout.folder, path));
        else checkout.write({ [path]: text });
      }
      const { faults, changes, ...found } = JSON.parse(
        (await checkout.run(["check", "--against", "HEAD", "--json"])).stdout,
      );
      expect([faults, changes.summary]).toEqual([[], summary]);
      return found;
    });
  },
});

/** Reads the links to GitHub, and follows none. */
async function fromHost(page) {
  const files = [];
  for (const step of await page
    .getByRole("listitem")
    .filter({ has: link(page, /^Open \S+ on GitHub/) })
    .all()) {
    const { pathname, searchParams } = new URL(await step.getByRole("link").getAttribute("href"));
    const [action, _branch, ...path] = pathname.replace("/team/study/", "").split("/");
    if (action === "new") files.push([searchParams.get("filename"), searchParams.get("value")]);
    if (action === "delete") files.push([path.join("/"), null]);
    if (action === "edit") {
      await button(step, /^Copy the text/).click();
      await expect(step.getByRole("status").first()).not.toBeEmpty();
      files.push([path.join("/"), await page.evaluate(() => navigator.clipboard.readText())]);
    }
  }
  return files;
}

async function fromZip(page) {
  const files = unzip(await downloadFrom(page, button(page, /^Download .*\.zip$/)));
  const doomed = [...String(files.at(-1)[1]).matchAll(/delete the file (\S+)\./g)];
  return [...files, ...doomed.map(([, path]) => [path, null])];
}

async function upload(page, name, buffer) {
  await page.getByLabel("Upload a file").check();
  await page.getByLabel("File", { exact: true }).setInputFiles({ name, mimeType: "text/plain", buffer });
}

test("a new taskset and its rules are proposed, and a fault keeps what was typed", async ({ page, open, propose }) => {
  await open("new-taskset");
  await page.getByLabel("Name", { exact: true }).fill('Café "talk"');
  await page.getByLabel("Prompts", { exact: true }).fill("One & two\n#1 <b>fan</b>\n100% + more");
  await page.getByLabel("New participants get").selectOption("random");
  await page.getByLabel("How many").fill("4");
  await button(page, "Check the change").click();
  await expect(page.getByRole("heading", { name: "1 thing to fix first" })).toBeFocused();
  await expect(page.getByText("the taskset has only 3")).toBeVisible();
  await expect(link(page, "on GitHub")).toHaveCount(0);
  await inspect(page, "propose-taskset");
  await page.getByLabel("How many").fill("2");
  const { tasksets } = await propose("3 prompts added; taskset cafe-talk is new.");
  expect(tasksets[1]).toMatchObject({
    name: 'Café "talk"',
    tasks: [{ text: "One & two" }, { text: "#1 <b>fan</b>" }, { text: "100% + more" }],
  });
  await page.getByLabel("How many").fill("1");
  await expect(link(page, "on GitHub")).toHaveCount(0);

  await open("rules?taskset=basic");
  await button(page, "Remove rule 2").click();
  await button(page, "Add a rule").click();
  const added = page.getByRole("group", { name: "Enrollment rule 2" });
  await expect(added.getByLabel("New participants get")).toBeFocused();
  await added.getByLabel("New participants get").selectOption("listed");
  await added.getByLabel("Which prompts").fill("basic 3");
  await added.getByText("Only for members of").click();
  await added.getByRole("group", { name: "Only for members of" }).getByLabel("Study north").check();
  await inspect(page, "propose-rules");
  await propose("Enrollment rules of basic changed.");
  const [[, written]] = await fromHost(page);
  expect(written).toMatch(/not_tags = \["test"\]\nnot_studies = \["south"\].*\nstudies = \["north"\]/s);
  await expect(page.locator(".effects li")).toHaveText([/^New rule: .*“basic 3”/, /^Rule removed: .*“als”/]);
});

test("prompts are uploaded, archived one by one and archived all together", async ({ page, open, propose }) => {
  await open("prompts?taskset=basic");
  const rows = Array.from({ length: 400 }, (_, at) => `Question é ${at}?;answer\r\n`).join("");
  await upload(page, "ours.csv", Buffer.from(`\ufeffText;Type\r\n${rows}`, "utf16le"));
  await propose("400 prompts added.", fromZip);
  await inspect(page, "propose-download");

  await open("prompts?taskset=varied");
  await page.getByLabel("Replace the list").check();
  await page
    .getByLabel("Prompts", { exact: true })
    .fill(
      "text\ttype\tmedia\talt\nWhat is here?\tdescribe\tsquare.svg\tA black square\nGood morning\trepeat\tclips/morning.wav",
    );
  const { tasksets } = await propose("2 prompts archived.", async () => {
    await page.getByText("Download the files instead").click();
    return [["tasksets/varied/tasks.csv", await downloadFrom(page, button(page, "Download tasks.csv"))]];
  });

  // The ID of a picture's task comes out the same, though the browser has only the picture's digest.
  await open(`archive?taskset=varied&task=${tasksets[1].tasks[0].id}`);
  await expect(page.getByLabel("What is here?")).toBeChecked();
  await propose("1 prompt archived.");
  await open("archive?taskset=basic");
  await propose("5 prompts archived; taskset basic archived.");
});

test("a new version and a consent from Word are proposed for a time in the viewer's zone", async ({
  page,
  open,
  propose,
}) => {
  await open("new-version?consent=main");
  await expect(page.getByLabel("Text", { exact: true })).toHaveValue("<p>Words of main v1</p>");
  await page.getByLabel("Text", { exact: true }).fill("<p>Words of main v1</p><p>We keep it for <b>ten</b> years.</p>");
  await page.getByLabel("Goes live").fill("2999-03-01T09:00");
  await propose("English participants must consent again from 1 March 2999 at 08:00 UTC.");
  await inspect(page, "propose-version");

  await open("new-consent");
  await page.getByLabel("Heading").fill("Sharing");
  await page.getByLabel("It is optional").check();
  await page.getByLabel("Goes live").fill("2999-03-01T01:00");
  const item = "<p class=MsoListParagraph>1.<span style='font:7.0pt \"Times New Roman\"'>&nbsp; </span>Caf\xe9</p>";
  await upload(page, "Sharing form.htm", Buffer.from(`<meta charset=windows-1252>${item}`, "latin1"));
  await propose("English participants are asked a new optional consent from 1 March 2999 (UTC).");
  await expect(page.locator(".consent-text ol > li")).toHaveText("Café");
});
