import { audioOf, expect, test } from "../support/browser.ts";
import { recordInFirefox, shows, withFirefox } from "../support/firefox.ts";

test("in Firefox, a participant signs up, records, goes on offline after a reload, and plays a recording", async ({
  serve,
  speech,
  connect,
}) => {
  const program = await serve();
  const line = await connect(program);
  await withFirefox(speech, async (page) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    const follow = async (selector, to) => {
      await page.click(selector);
      await expect.poll(() => page.url(), selector).toContain(`/${to}/`);
      await page.waitForFunction(() => document.readyState === "complete", { polling: 50 });
    };

    await page.goto(`${line.url}/en/?tag=variety`);
    await follow("a.primary", "eligibility");
    for (const box of await page.$$("input")) await box.click();
    await follow("button.primary", "account");
    await shows(page, "#choose");
    await page.click("[data-step=save]");
    await shows(page, "#number", " ");
    const number = await page.$eval("#number", (shown) => shown.textContent);
    await page.click("#saved");
    await page.type("#ending", number.slice(-4));
    await follow("#check-form .primary", "about-you");
    await shows(page, "#questions");
    await page.select("#q-country", "FR");
    for (const choice of ["[name=q-devices]", "[name=q-helper][value=no]"]) await page.click(choice);
    await follow("#send button", "consent");
    await shows(page, "#step", "1 of 2");
    await page.type("#signature", "Typed Name");
    await page.click("#agree");
    await shows(page, "#step", "2 of 2");
    await page.type("#signature", "Typed Name");
    await follow("#agree", "instructions");
    await follow("a.primary", "record");

    await shows(page, "#prompt", "breakfast");
    await recordInFirefox(page, 2);
    await shows(page, "#sending", "have been sent");
    await expect
      .poll(() => line.log.filter(({ path, status }) => path.endsWith(".wav") && status).length)
      .toBeGreaterThan(0);
    await page.waitForFunction(() => caches.match(location.pathname), { polling: 50 });
    line.fault = () => "drop";
    await page.reload();
    await page.waitForFunction(() => document.getElementById("picture").naturalWidth > 0, { polling: 50 });
    for (let take = 0; take < 3; take++) await recordInFirefox(page, 2);
    await shows(page, "#sending", "3 recordings are on this device");
    line.fault = () => undefined;
    await shows(page, "#sending", "have been sent");

    await follow('a[href$="/profile/"]', "profile");
    await shows(page, "#tasks-done", "4 of");
    await page.click("#past-list button");
    await shows(page, "#past-list button", "Pause");
    await shows(page, "#past-list button", "Listen");
    expect([await page.$eval("#problem", (box) => box.textContent), faults]).toEqual(["", []]);
  });

  const recordings = await program.owner.all("/recordings");
  expect(recordings.map(({ type }) => type).sort()).toEqual(["answer", "describe", "hold", "repeat"]);
  expect(recordings.find(({ type }) => type === "repeat").capture.clip_played).toBe(true);
  for (const recording of recordings) {
    const settings = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    expect(recording.capture).toMatchObject({ path: "audio-worklet", ending: "stopped", settings });
    expect(recording.device.user_agent).toContain("Firefox");
    expect((await audioOf(program, recording)).samples.some((sample) => sample > 2000)).toBe(true);
  }
});
