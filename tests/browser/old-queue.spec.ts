// Today's pages take up what each version left on a device, while that version's backup is being restored.
import { audioOf, expect, stored, test } from "../support/browser.ts";
import { sha256 } from "../support/client.ts";
import { chooseDay } from "../support/journal-page.ts";
import { RELEASES } from "../support/releases.ts";
import { readJson } from "../support/stores.ts";

for (const release of RELEASES) {
  test(`takes that ${release.version} queued wait out a restore and are then sent, and nobody is signed out`, async ({
    page,
    context,
    folder,
    connect,
  }) => {
    const { participant, device, journal, recordings } = release.facts;
    const program = await release.program(folder).start();
    const line = await connect(program);
    line.fault = ({ path }) => (path.endsWith("/restore/rows") ? 400 : undefined);
    await release.restore(program, line);
    expect(line.log.at(-1).fault, "the restore has stopped before anyone's account is back").toBe(400);

    const { cookies, origins } = readJson(release.folder, "device.json");
    await context.setStorageState({ cookies, origins: [{ ...origins[0], origin: line.url }] });
    // Only within its sitting's hours does the recorder open from what the device has.
    await context.clock.setSystemTime(device.leftAt);

    await test.step("the console and the journal say why they are closed", async () => {
      await page.goto(`${line.url}/admin/`);
      await expect(page.getByRole("alert")).toContainText("A backup is being restored.");
      await page.goto(`${line.url}/en/journal/`);
      await expect(page.getByText("This site is closed for a short while.")).toBeVisible();
    });

    await test.step("the recorder opens where it was left, and keeps the takes", async () => {
      await page.goto(`${line.url}/en/record/`);
      await expect(page.locator("#prompt")).toHaveText(device.takes.at(-1).text);
      await expect.poll(() => page.locator("#recorder img").evaluate((picture) => picture.naturalWidth)).toBe(40);
      // A take that had been set aside would not be tried twice.
      const tries = () => Object.values(Object.groupBy(line.uploads, ({ path }) => path.split("?")[0]));
      await expect.poll(() => tries().map((ofOne) => ofOne.length > 1)).toEqual([true, true]);
      expect(JSON.parse(line.uploads[0].body).error.code).toBe("restoring");
      await expect(page.getByText("2 recordings are on this device")).toBeVisible();
      await expect(page.locator("#unsent-warning")).toBeHidden();
    });

    const { status, stderr } = await release.restore(program);
    expect(status, stderr).toBe(0);
    await page.evaluate(() => dispatchEvent(new Event("online")));
    const sent = (await stored(page, program, participant)).filter(({ id }) => !(id in recordings));
    const arrived = [];
    for (const recording of sent.sort((one, other) => Date.parse(one.recorded_at) - Date.parse(other.recorded_at))) {
      const { text, capture, held } = recording;
      const { samples } = await audioOf(program, recording);
      arrived.push({ text, ending: capture.ending, samplesSha256: sha256(samples), held });
    }
    expect(arrived).toEqual(device.takes.map((take) => ({ ...take, held: false })));
    const skipped = () => program.owner.all(`/participants/${participant.speaker}/tasks?state=skipped`);
    await expect.poll(async () => (await skipped()).map(({ text }) => text)).toEqual(device.skipped);

    await test.step("the journal opens with the key that the device kept", async () => {
      await page.goto(`${line.url}/en/journal/`);
      await chooseDay(page, journal.entry.date);
      await expect(page.getByText(journal.entry.note)).toBeVisible();
    });
  });
}
