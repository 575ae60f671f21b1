// The microphone: what it gives, when it is open, and what is said when it goes wrong.
import {
  audioOf,
  button,
  expect,
  heading,
  inspect,
  link,
  openAs,
  record,
  speakFor,
  stored,
  test,
} from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { fidelity } from "../support/sound.ts";
import { useStudio } from "../support/studio.ts";

test.use({ lifelike: true });

const setStudio = (page, change) => page.evaluate((change) => void Object.assign(window.studio, change), change);

function tapMicrophone() {
  const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
  window.tracks = [];
  navigator.mediaDevices.getUserMedia = async (wanted) => {
    const stream = await open(wanted);
    window.tracks.push(...stream.getTracks());
    return stream;
  };
}

const liveTracks = (page) =>
  page.evaluate(() => window.tracks.filter(({ readyState }) => readyState === "live").map(({ label }) => label));
const setHidden = (page, value) =>
  page.evaluate((value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }, value);

test("a take is true to the sound, even while the page is too busy to listen", async ({ page, shared, speech }) => {
  const person = await Person.ready(shared);
  await openAs(page, person, "/en/record/");
  await record(page, 2);
  await record(page, 3, () =>
    page.evaluate(() => {
      for (const until = performance.now() + 2000; performance.now() < until; );
    }),
  );
  const recordings = await stored(page, shared, person);
  expect(recordings).toHaveLength(2);
  for (const recording of recordings) {
    const take = await audioOf(shared, recording);
    expect(fidelity(take, speech)).toBeGreaterThanOrEqual(60);
    // The check itself notices a hundredth of a second dropped, or a gain that is 1% out.
    const cut = take.samples.filter((_, at) => at < 20_000 || at >= 20_441);
    for (const samples of [cut, take.samples.map((sample) => sample * 0.99)])
      expect(fidelity({ ...take, samples }, speech)).toBeLessThan(60);
  }
});

test("Stop pressed while the page is busy still keeps all that was said up to it", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await page.addInitScript(() => addEventListener("click", (click) => window.beforeClick?.(click), true));
  await openAs(page, person, "/en/record/");
  await button(page, "Record").click();
  await speakFor(page);
  // The press comes at the end of a stall, and is handled with two seconds of sound still queued.
  await page.evaluate(() => {
    const stall = (click) => {
      for (const until = performance.now() + 2000; performance.now() < until; );
      Object.defineProperty(click, "timeStamp", { value: performance.now() });
    };
    window.beforeClick = stall;
  });
  await button(page, "Stop").click();
  const [recording] = await stored(page, shared, person);
  expect(recording.duration_ms).toBeGreaterThan(3300);
});

test("without MediaStreamTrackProcessor an AudioWorklet records, also where a sample rate cannot be asked for", async ({
  page,
  shared,
}) => {
  const person = await Person.ready(shared);
  await page.addInitScript(() => {
    delete window.MediaStreamTrackProcessor;
    window.AudioContext = class extends AudioContext {
      constructor(options) {
        if (options.sampleRate) throw new DOMException("Not at that rate.", "NotSupportedError");
        super(options);
      }
    };
  });
  await openAs(page, person, "/en/record/");
  await record(page);
  const [recording] = await stored(page, shared, person);
  expect(recording.capture.path).toBe("audio-worklet");
  expect((await audioOf(shared, recording)).samples.some((sample) => sample > 2000)).toBe(true);
});

test("soft, loud, noisy and broken takes get advice, and each is kept and moves on", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await useStudio(page, { voice: 0.002 });
  await openAs(page, person, "/en/record/");
  const rooms = [
    [{ voice: 0.002 }, "very quietly"],
    [{ voice: 3 }, "a little loud"],
    [{ voice: 0.1, hiss: 0.05 }, "noise in the background"],
  ];
  for (const [room, advice] of rooms) {
    await setStudio(page, { ...room, blocks: 0 });
    // So that the lead holds nothing of the room before.
    await page.waitForFunction(() => window.studio.blocks > 60);
    await record(page);
    await expect(page.locator("#advice")).toContainText(advice);
  }
  await inspect(page, "recorder-advice");
  await record(page, 1, () => setStudio(page, { skip: 0.25 }));
  await expect(page.locator("#advice")).toContainText("Some of the sound was dropped.");
  await expect(page.locator("#prompt")).toHaveText("basic 5");
  const recordings = await stored(page, shared, person);
  expect(recordings.map(({ capture }) => capture.gap_count)).toEqual([0, 0, 0, 1]);
  expect(recordings.at(-1)).toMatchObject({
    sample_rate: 48_000,
    capture: { gap_count: 1, gaps: [[expect.any(Number), 250]] },
  });
});

test("digital silence is pointed out during the take, never stops it, and keeps the task in view", async ({
  page,
  shared,
}) => {
  const person = await Person.ready(shared);
  await useStudio(page, { voice: 0, hiss: 0 });
  await openAs(page, person, "/en/record/");
  await record(page, 3, () => expect(page.getByText("No sound is coming in.")).toBeVisible());
  await expect(page.locator("#announcement")).toContainText("completely silent");
  await expect(page.locator("#prompt")).toHaveText("basic 1");
  expect(await stored(page, shared, person)).toMatchObject([{ capture: { silent: true, ending: "stopped" } }]);
});

const INTERRUPTIONS = {
  "is unplugged": () => window.studio.tracks.at(-1).dispatchEvent(new Event("ended")),
  "is taken by a call": () => window.studio.tracks.at(-1).dispatchEvent(new Event("mute")),
  "stops without a word": () => Object.assign(window.studio, { stalled: true }).voice,
};

for (const [what, interrupt] of Object.entries(INTERRUPTIONS)) {
  test(`a microphone that ${what} in mid-take keeps what was said, and is opened again`, async ({ page, shared }) => {
    const person = await Person.ready(shared);
    await useStudio(page);
    await openAs(page, person, "/en/record/");
    await button(page, "Record").click();
    await speakFor(page);
    await page.evaluate(interrupt);
    await expect(page.locator("#advice")).toContainText("interrupted");
    await setStudio(page, { stalled: false });
    await expect(page.getByText("The microphone is on.")).toBeVisible();
    await expect(button(page, "Record again")).toBeVisible();
    await record(page);
    const [first, second] = await stored(page, shared, person);
    expect([first.capture.ending, first.duration_ms >= 1000, first.superseded, second.capture.ending]).toEqual([
      "interrupted",
      true,
      true,
      "stopped",
    ]);
  });
}

test("the microphone is shown as on exactly while it is, and closes when hidden or idle", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  const expectOpen = async (isOpen) => {
    await expect(page.locator("#input-state")).toHaveText(`The microphone is ${isOpen ? "on" : "off"}.`);
    expect(await liveTracks(page)).toHaveLength(Number(isOpen));
  };
  await page.addInitScript(tapMicrophone);
  await page.clock.install();
  await openAs(page, person, "/en/record/");
  await expectOpen(true);
  await button(page, "Record").click();
  await speakFor(page);
  await page.clock.fastForward("02:00");
  await inspect(page, "recorder-recording");
  await expect(button(page, "Stop")).toBeVisible();
  await setHidden(page, true);
  await expect(page.locator("#advice")).toContainText("interrupted");
  await expectOpen(false);
  await setHidden(page, false);
  await expectOpen(true);
  await page.clock.fastForward("01:01");
  await expectOpen(false);
  await page.keyboard.press("Shift");
  await expectOpen(true);
  expect(await stored(page, shared, person)).toMatchObject([{ capture: { ending: "interrupted" } }]);
});

test("a microphone that will not open is explained by its cause", async ({ page, context, shared }) => {
  const person = await Person.ready(shared);
  await person.ok("/me/preferences", { double_press_ms: 0 });
  await context.clearPermissions();
  await context.grantPermissions([]);
  await openAs(page, person, "/en/record/");
  const refuse = (name) => {
    navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", name));
  };
  const causes = [
    ["not letting this page use the microphone", () => {}],
    ["No microphone was found", refuse, "NotFoundError"],
    ["Close any call or app", refuse, "NotReadableError"],
    ["not on a secure connection", () => void Object.defineProperty(window, "isSecureContext", { value: false })],
  ];
  for (const [words, bringAbout, name] of causes) {
    await page.evaluate(bringAbout, name);
    await button(page, "Record").click();
    await expect(page.getByRole("alert")).toContainText(words);
  }
  await inspect(page, "recorder-no-microphone");
});

test("on a plain-HTTP address, the recorder names that as the cause", async ({ page, shared }) => {
  await page.addInitScript(() => Object.defineProperty(window, "isSecureContext", { value: false }));
  await page.goto(`${shared.url}/en/record/`);
  await expect(page.getByRole("alert")).toContainText("not on a secure connection");
});

test("the microphone check shows a level, plays back, sends nothing, and its choice of device is used", async ({
  page,
  shared,
  connect,
}) => {
  const [person, line] = [await Person.ready(shared), await connect(shared)];
  await page.addInitScript(tapMicrophone);
  await openAs(page, person, "/en/instructions/", line);
  await link(page, "Check your microphone").click();
  await page.getByLabel("Microphone").selectOption({ label: "Fake Audio Input 2" });
  await button(page, "Start").click();
  await expect
    .poll(() => page.locator("#level").evaluate((bar) => Number.parseInt(bar.style.width, 10)))
    .toBeGreaterThan(50);
  await inspect(page, "microphone-running");
  await button(page, "Stop").click();
  await expect(page.locator("#verdict")).toBeVisible();
  expect(await liveTracks(page)).toEqual([]);
  await button(page, "Listen").click();
  await expect(button(page, "Pause")).toBeVisible();
  await inspect(page, "microphone");
  await link(page, "Go to the recorder").click();
  await expect(page.getByText("The microphone is on.")).toBeVisible();
  expect([await liveTracks(page), line.uploads]).toEqual([["Fake Audio Input 2"], []]);

  await page.evaluate(() => localStorage.setItem("sayso-microphone", "unplugged"));
  await page.reload();
  await record(page);
  expect(JSON.stringify(await stored(page, shared, person))).not.toMatch(/Fake|deviceId/);
});

test("the microphone check gives its verdict in words, and is closed to someone who has not consented", async ({
  page,
  shared,
}) => {
  await useStudio(page, { voice: 0.002 });
  const person = await Person.ready(shared);
  await person.ok("/me/preferences", { double_press_ms: 0 });
  await openAs(page, person, "/en/microphone/");
  for (const [voice, verdict] of [
    [0.002, "very quietly"],
    [0.1, "That sounds fine."],
  ]) {
    await setStudio(page, { voice });
    await button(page, "Start").click();
    await button(page, "Stop").click();
    await expect(page.getByRole("status")).toContainText(verdict);
  }
  await openAs(page, await Person.enrolled(shared), "/en/microphone/");
  await expect(heading(page, "About main")).toBeVisible();
});
