import { readFileSync } from "node:fs";
import { button, expect, inspect, openAs, record, test } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { SMALLEST, taskset } from "../support/content.ts";
import { readWav } from "../support/wav.ts";

async function stored(page, program, person) {
  await expect(page.getByText("All your recordings have been sent.")).toBeVisible();
  return program.owner.all(`/recordings?speaker_id=${person.speaker}`);
}

test("record, stop, listen, redo, skip and back all work by keyboard", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  const [prompt, press] = [page.locator("#prompt"), (key) => page.keyboard.press(key)];
  const take = async () => {
    await press("Space");
    await expect(button(page, "Stop")).toBeEnabled();
    const during = await prompt.innerText();
    await press("ArrowRight");
    await expect(prompt).toHaveText(during);
    await press("Space");
    await expect(prompt).not.toHaveText(during);
  };
  await openAs(page, person, "/en/record/");
  await expect(button(page, "Record")).toBeFocused();
  await press("ArrowRight");
  await expect(prompt).toHaveText("basic 2");
  await take();
  await press("l");
  await expect(button(page, "Pause")).toBeVisible();
  await expect(button(page, "Listen")).toBeVisible();
  await press("r");
  await expect(button(page, "Record again")).toBeFocused();
  await take();
  await expect(page.getByText("1 of 5 recorded")).toBeVisible();
  await press("ArrowLeft");
  await expect(prompt).toHaveText("basic 2");
  for (let times = 0; times < 4; times++) await press("ArrowRight");
  await expect(page.getByText("You skipped 4 phrases.")).toBeVisible();
  await expect(page.getByText("The microphone is off.")).toBeVisible();
  await inspect(page, "recorder-end");
  await press("Tab");
  await press("Enter");
  await expect(prompt).toHaveText("basic 1");
  await expect(button(page, "Record")).toBeFocused();

  const settings = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  expect(await stored(page, shared, person)).toMatchObject([
    { text: "basic 2", superseded: true, capture: { path: "track-processor", ending: "stopped", settings } },
    { text: "basic 2", superseded: false, device: { user_agent: expect.stringContaining("Chrome") } },
  ]);
});

test("a take stops and is saved before the server's limit", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await page.route("**/me/sittings", (route) =>
    person.sit().then((sitting) => route.fulfill({ json: { ...sitting, max_take_seconds: 3 } })),
  );
  await openAs(page, person, "/en/record/");
  await button(page, "Record").click();
  await expect(page.locator("#advice")).toContainText("we stopped it and saved it");
  const [{ duration_ms }] = await stored(page, shared, person);
  expect(duration_ms).toBeGreaterThanOrEqual(2000);
  expect(duration_ms).toBeLessThan(3000);
});

test("without MediaStreamTrackProcessor, an AudioWorklet records", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await page.addInitScript(() => delete window.MediaStreamTrackProcessor);
  await openAs(page, person, "/en/record/");
  await record(page);
  const [recording] = await stored(page, shared, person);
  expect(recording.capture.path).toBe("audio-worklet");
  const { samples } = readWav((await shared.owner.get(`/recordings/${recording.id}/audio`)).bytes);
  expect(samples.some((sample) => sample > 2000)).toBe(true);
});

test("a take that cannot be sent survives a reload, is sent only as its speaker, and arrives once", async ({
  page,
  shared,
}) => {
  const [person, next] = [await Person.ready(shared), await Person.ready(shared)];
  await page.route("**/me/takes/**", (route) => route.abort());
  await openAs(page, person, "/en/record/");
  await record(page);
  await page.reload();
  await expect(page.getByText("1 recording is on this device")).toBeVisible();
  await expect(page.locator("#prompt")).toHaveText("basic 2");
  await expect(page.getByText("1 of 5 recorded")).toBeVisible();

  await openAs(page, next, "/en/record/");
  await page.unrouteAll();
  await record(page);
  expect(await stored(page, shared, next)).toHaveLength(1);
  await openAs(page, person, "/en/record/");
  await record(page);
  expect(await stored(page, shared, person)).toMatchObject([{ text: "basic 1" }, { text: "basic 2" }]);
});

test("a take that the server refuses can be downloaded, and the next waits for consent", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await openAs(page, person, "/en/record/");
  await expect(button(page, "Record")).toBeVisible();
  await person.answer("main", "v2", false);
  await record(page);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "basic 1" }).click(),
  ]);
  expect(readWav(readFileSync(await download.path())).seconds).toBeGreaterThan(1);
  await inspect(page, "recorder-refused");
  await button(page, "Record").click();
  await expect(page).toHaveURL(/\/consent\/$/);
});

test("a microphone that is lost in mid-take keeps what was said", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await page.addInitScript(() => {
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (wanted) => (window.stream = await open(wanted));
  });
  await openAs(page, person, "/en/record/");
  await button(page, "Record").click();
  await expect(page.locator("#timer")).toHaveText(/0:0[1-9]/);
  await inspect(page, "recorder-recording");
  await page.evaluate(() => window.stream.getTracks()[0].stop());
  await expect(page.locator("#advice")).toContainText("interrupted");
  await record(page);
  expect(await stored(page, shared, person)).toMatchObject([
    { capture: { ending: "interrupted" } },
    { capture: { ending: "stopped" } },
  ]);
});

test("a microphone that is not allowed is named as the cause", async ({ page, context, shared }) => {
  await context.clearPermissions();
  await context.grantPermissions([]);
  await openAs(page, await Person.ready(shared), "/en/record/");
  await button(page, "Record").click();
  await expect(page.getByRole("alert")).toContainText("not letting this page use the microphone");
  await expect(button(page, "Record")).toBeVisible();
});

test("prompts stay text in any script, and the list goes on past its first page", async ({ page, serve }) => {
  const odd = ['<img src=x onerror="alert(1)">', "مرحبًا، كيف حالك؟"];
  const program = await serve({
    ...SMALLEST,
    ...taskset("basic", [...odd, ...Array.from({ length: 120 }, (_, at) => `line ${at}`)]),
  });
  await openAs(page, await Person.ready(program), "/en/record/");
  const prompt = page.locator('#prompt[translate="no"][lang="en"]');
  await expect(prompt).toHaveText(odd[0]);
  await button(page, "Skip").click();
  await expect(prompt).toHaveCSS("direction", "rtl");
  for (let at = 0; at < 110; at++) {
    await page.keyboard.press("ArrowRight");
    await expect(prompt.filter({ visible: true })).toHaveText(`line ${at}`);
  }
});
