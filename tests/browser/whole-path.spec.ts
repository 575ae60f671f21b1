import { readFileSync } from "node:fs";
import { join } from "node:path";
import { button, expect, heading, inspect, record, sign, test } from "../support/browser.ts";
import { sha256 } from "../support/client.ts";
import { fidelity } from "../support/sound.ts";
import { readWav } from "../support/wav.ts";

test("a participant signs up and records, the owner listens, and a researcher gets a dataset", async ({
  page,
  folder,
  speech,
}) => {
  const program = await folder().start();
  let speaker = "";

  await test.step("sign up from an invitation link", async () => {
    await page.goto(`${program.url}/en/?tag=als&tag=Clinic-7`);
    await inspect(page, "welcome");
    await page.getByRole("link", { name: "Get started" }).click();
    await page.getByLabel("18 or older").check();
    await page.getByLabel("hard to understand").check();
    await inspect(page, "eligibility");
    await button(page, "Continue").click();

    await button(page, "Get an account number").click();
    await button(page, "Copy").click();
    await expect(page.getByText("Copied.")).toBeVisible();
    const number = await page.evaluate(() => navigator.clipboard.readText());
    await expect(page.locator("#number")).toHaveText(number);
    expect(number).toMatch(/^[1-9]\d{3}( \d{4}){3}$/);
    await inspect(page, "account");
    await button(page, "I have saved it").click();
    await page.getByLabel("Last 4 digits").fill(number.slice(-4));
    await inspect(page, "account-check");
    await button(page, "Create my account").click();

    await page.getByLabel("Which country").selectOption({ label: "United Kingdom" });
    await page.getByLabel("Which state").selectOption("Wales");
    await page.getByLabel("A phone").check();
    await page.getByLabel("Yes", { exact: true }).check();
    await page.getByLabel("Who will help you?").fill("Helper Name");
    await page.getByLabel("How old").fill("67");
    await inspect(page, "about-you");
    await button(page, "Continue").click();
  });

  await test.step("answer the consents, required ones first", async () => {
    await expect(heading(page, "Taking part in the study")).toBeFocused();
    await expect(page.getByRole("article")).toContainText("How long we keep them");
    await inspect(page, "consent");
    await sign(page);
    await expect(heading(page, "Following your voice over time")).toBeFocused();
    await page.getByLabel("A helper, typing").check();
    await page.getByLabel("The participant’s full name").fill("Typed Name");
    await sign(page, "Helper Name");
    await expect(heading(page, "Sharing with other researchers")).toBeFocused();
    await button(page, "I do not agree").click();
  });

  await test.step("read the instructions and record", async () => {
    await expect(heading(page, "Before you start")).toBeVisible();
    await inspect(page, "instructions");
    await page.getByRole("link", { name: "Start recording" }).click();
    await record(page, 2);
    await record(page, 2);
    await expect(page.getByText("All your recordings have been sent.")).toBeVisible();
    await expect(page.getByText("2 of 120 recorded")).toBeVisible();
    await inspect(page, "recorder");
    speaker = await page.locator("#speaker").innerText();

    await page.goto(`${program.url}/en/`);
    await expect(page.locator("#prompt")).toHaveText("The sun is coming through the window.");
    await expect(page.getByRole("link", { name: "Instructions" })).toBeVisible();
  });

  await test.step("the owner finds them and plays a recording", async () => {
    await page.goto(program.output.match(/http\S+#code=\w+/)[0]);
    await page.getByRole("link", { name: "Tasksets" }).click();
    await expect(page.getByRole("row", { name: "First steps" })).toContainText("English101102");
    await page.getByRole("link", { name: "Participants" }).click();
    await page.getByLabel("Find participants").fill("tag:clinic-7");
    await button(page, "Search").click();
    await page.getByRole("link", { name: speaker }).click();
    const take = page.getByRole("listitem").filter({ hasText: "Good morning, how are you today?" });
    await button(take, /^Play/).click();
    const heard = () => take.locator("audio").evaluate((element) => element.ended && element.currentTime);
    await expect.poll(heard).toBeGreaterThan(1.5);
    await page.getByRole("main").getByRole("link", { name: "Consents" }).click();
    await expect(page.getByText("Helper Name, as helper of Typed Name")).toBeVisible();
    await page.getByRole("link", { name: "Sign-up answers" }).click();
    await expect(page.getByRole("row", { name: "What will you record with?" })).toContainText("A phone");
    await expect(page.getByRole("row", { name: "country" })).toContainText("United Kingdom");
    await inspect(page, "console-answers");
  });

  await test.step("export", async () => {
    expect((await program.run(["export", "--format", "audiofolder", "--out", "out"])).status).toBe(0);
    const metadata = readFileSync(join(program.folder, "out/metadata.jsonl"), "utf8");
    const rows = metadata
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
      // An export is in the order of IDs, which are random.
      .sort((one, other) => one.text.localeCompare(other.text));
    const consents = ["taking-part/v2", "voice-over-time/v1"];
    expect(rows).toMatchObject([
      { speaker_id: speaker, language: "en", consents, text: "Good morning, how are you today?" },
      { speaker_id: speaker, language: "en", consents, text: "I would like a cup of tea, please." },
    ]);
    expect(metadata).not.toMatch(/Typed Name|Helper Name/);
    for (const row of rows) {
      const file = readFileSync(join(program.folder, "out", row.file_name));
      const take = readWav(file);
      expect([sha256(file), take.channels, take.bits]).toEqual([row.sha256, 1, 16]);
      expect(fidelity(take, speech)).toBeGreaterThanOrEqual(60);
    }
  });
});
