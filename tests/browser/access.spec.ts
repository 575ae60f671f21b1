// The journey without a mouse or a screen, and the preferences that follow the account.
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
import { SAMPLE_ANSWERS, SMALLEST } from "../support/content.ts";
import { ECHO, useStudio } from "../support/studio.ts";

const fontSize = (page) => page.evaluate(() => getComputedStyle(document.documentElement).fontSize);

/** Notes all that a screen reader would speak unasked, with what the recorder was doing. */
function listenLikeAScreenReader() {
  window.spoken = [];
  const note = (words) => words && window.spoken.push([document.getElementById("recorder")?.dataset.phase, words]);
  let focusedSaid = "";
  new MutationObserver((changes) => {
    const regions = changes.map(({ target }) =>
      (target.closest ? target : target.parentElement)?.closest(
        "[role=status], [role=alert], [aria-live], progress, meter",
      ),
    );
    for (const region of new Set(regions))
      note(region?.matches("progress, meter") ? "beep" : region?.textContent.trim());
    const focused = document.activeElement?.closest("button");
    const said =
      [...(focused?.childNodes ?? [])]
        .filter((part) => !part.ariaHidden)
        .map((part) => part.textContent)
        .join("") + (focused?.ariaDisabled === "true" ? " unavailable" : "");
    if (said !== focusedSaid) note(said);
    focusedSaid = said;
  }).observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
}

test("the whole journey works by keyboard alone, with a visible focus at each stop", async ({ page, serve }) => {
  const program = await serve();
  const tabTo = async (target) => {
    await expect(target).toBeVisible();
    const isThere = () => target.evaluate((element) => element === document.activeElement);
    for (let tabs = 0; tabs < 40 && !(await isThere()); tabs++) await page.keyboard.press("Tab");
    await expect(target).toBeFocused();
    await expect(target).toHaveCSS("outline-style", "solid");
  };
  const use = (target, key = "Enter") => tabTo(target).then(() => page.keyboard.press(key));
  const type = (target, text) => tabTo(target).then(() => page.keyboard.type(text));

  await page.goto(`${program.url}/en/`);
  await use(link(page, "Get started"));
  for (const statement of ["18 or older", "hard to understand"]) await use(page.getByLabel(statement), "Space");
  await use(button(page, "Continue"));
  await use(button(page, "Get an account number"));
  await expect(heading(page, "Your account number")).toBeFocused();
  const number = await page.locator("#number").innerText();
  await use(button(page, "I have saved it"));
  await type(page.getByLabel("Last 4 digits"), `${number.slice(-4)}\n`);
  await type(page.getByLabel("Which country"), "Fra");
  await use(page.getByLabel("A phone"), "Space");
  await use(page.getByLabel("No", { exact: true }), "Space");
  await use(button(page, "Continue"));
  await type(page.getByLabel("Your full name"), "Typed Name");
  await use(button(page, "I agree"));
  await expect(heading(page, "Sharing with other researchers")).toBeFocused();
  await expect(button(page, "I do not agree")).toBeEnabled();
  await use(button(page, "I do not agree"));
  await use(link(page, "Start recording"));
  await use(button(page, "Record"));
  await speakFor(page);
  await page.keyboard.press("Enter");
  await expect(page.getByText("All your recordings have been sent.")).toBeVisible();
  await use(link(page, "Profile"));
  await use(link(page, "Redo"));
  await expect(button(page, "Record again")).toBeFocused();
  await use(button(page, "Sign out"));
  await expect(heading(page, "Welcome")).toBeVisible();
});

test("a screen reader is told each new prompt, and nothing during a take but the button's new name", async ({
  page,
  context,
  shared,
}) => {
  await page.addInitScript(listenLikeAScreenReader);
  await openAs(page, await Person.ready(shared), "/en/record/");
  await expect(button(page, "Record")).toHaveAccessibleDescription("Read this aloud basic 1");
  let refuse = () => {};
  await page.route(
    "**/me/takes/**",
    (route) => (refuse = () => route.fulfill({ status: 403, json: { error: { code: "forbidden", message: "" } } })),
  );
  await Promise.all([context.waitForEvent("request", (request) => request.method() === "PUT"), record(page)]);
  // News that comes in mid-take waits until it is over.
  await record(page, 2, () => speakFor(page).then(() => refuse()));
  const spoken = await page.evaluate(() => window.spoken);
  expect(spoken.filter(([phase]) => phase && phase !== "idle")).toEqual([
    ["recording", "Stop"],
    ["recording", "Stop"],
  ]);
  const words = spoken.map(([, said]) => said).join("\n");
  expect(words).toMatch(/Saved\..*basic 2.*did not accept.*Saved\..*basic 3/s);
});

test("preferences chosen before signing in join the account, and follow it to another device", async ({
  page,
  browser,
  shared,
}) => {
  const person = await Person.ready(shared);
  await page.goto(`${shared.url}/en/?tag=als`);
  await link(page, "Settings").click();
  await inspect(page, "settings");
  await page.getByLabel("Largest").check();
  await page.getByLabel("Higher contrast").check();
  await expect(page.getByText("Saved on this device.")).toBeVisible();
  await link(page, "Done").click();
  await expect(link(page, "Get started")).toHaveAttribute("href", /tag=als/);
  expect(await fontSize(page)).toBe("24px");

  await openAs(page, person, "/en/record/");
  await link(page, "Settings").click();
  await page.getByLabel("Go on to the next task").uncheck();
  await page.getByLabel("Count a quick second press").selectOption("Within 0.75 seconds");
  const chosen = { text_size: "largest", high_contrast: true, auto_advance: false, double_press_ms: 750 };
  await expect.poll(async () => (await person.ok("/me")).preferences).toEqual(chosen);
  await expect(page.getByText("Saved to your account.")).toBeVisible();

  const elsewhere = await (await browser.newContext()).newPage();
  await openAs(elsewhere, person, "/en/record/");
  await record(elsewhere);
  await expect(button(elsewhere, "Next")).toBeVisible();
  await expect(elsewhere.locator("#prompt")).toHaveText("basic 1");
  await expect(elsewhere.locator("body")).toHaveCSS("color", "rgb(0, 0, 0)");
  expect(await fontSize(elsewhere)).toBe("24px");
  await openAs(elsewhere, await Person.ready(shared), "/en/record/");
  await expect.poll(() => fontSize(elsewhere)).toBe("16px");
  await elsewhere.context().close();
});

test("every page holds together at the largest text and higher contrast", async ({ page, serve }) => {
  const program = await serve();
  const person = await Person.withAccount(program);
  await person.ok("/me/preferences", { text_size: "largest", high_contrast: true });
  const visit = async (path, shown = "h1:visible") => {
    await openAs(page, person, `/en/${path}`);
    await expect(page.locator(shown).first()).toBeVisible();
    expect(await fontSize(page)).toBe("24px");
    await inspect(page, `largest-${path.replace(/\W.*/, "")}`);
  };
  await visit("about-you/?eligible=yes");
  await person.ok("/me/enrollment", { language: "en", answers: SAMPLE_ANSWERS, eligible: true });
  await visit("consent/");
  for (const { id, version } of await person.due()) await person.answer(id, version);
  await visit("record/", "#main");
  await record(page);
  await expect(page.getByText("All your recordings have been sent.")).toBeVisible();
  await inspect(page, "largest-recorded");
  await visit("profile/", "#past li");
  for (const path of ["instructions", "microphone", "settings", "sign-in", "identities", "nothing"])
    await visit(`${path}/`);
});

test("a double press is one press for as long as the person has set", async ({ page, shared }) => {
  const person = await Person.ready(shared);
  await person.ok("/me/preferences", { double_press_ms: 5000 });
  await page.clock.install();
  await openAs(page, person, "/en/record/");
  await button(page, "Skip").dblclick();
  await page.locator("#main").dblclick();
  await speakFor(page, 2);
  await expect(page.locator("#prompt")).toHaveText("basic 2");
  await page.clock.fastForward(5000);
  await button(page, "Stop").click();
  await expect(page.locator("#prompt")).toHaveText("basic 3");
  await link(page, "Settings").click();
  await page.getByLabel("Higher contrast").dblclick();
  await expect(page.getByLabel("Higher contrast")).toBeChecked();

  // The second half of a press can come after the first has led to another page.
  await page.goto(`${shared.url}/en/profile/`);
  const { x, y } = await link(page, "Go to the recorder").boundingBox();
  await page.mouse.click(x + 100, y + 20);
  await expect(button(page, "Record")).toBeVisible();
  await page.evaluate(
    ([x, y]) =>
      Object.assign(document.getElementById("skip").style, {
        position: "fixed",
        left: `${x}px`,
        top: `${y}px`,
        width: "200px",
      }).top,
    [x, y],
  );
  await page
    .evaluate(() => sessionStorage.getItem("sayso-last-tap").split(" ")[0])
    .then((at) => page.clock.setFixedTime(Number(at) + 4000));
  await page.mouse.click(x + 105, y + 25);
  await expect(page.locator("#prompt")).toHaveText("basic 3");
  await page.clock.setFixedTime(Date.now() + 60_000);
  await page.mouse.click(x + 105, y + 25);
  await expect(page.locator("#prompt")).toHaveText("basic 4");
});

test("a prompt is read aloud first by the device's own voice, noted on the recording, and never in it", async ({
  page,
  shared,
}) => {
  const person = await Person.ready(shared);
  await person.ok("/me/preferences", { read_aloud: true });
  await useStudio(page);
  await openAs(page, person, "/en/record/");
  await expect(page.getByText("The microphone is on.")).toBeVisible();
  await record(page);
  // Pressing Record while a take is played back must not catch that either.
  await button(page, "Hear the prompt").click();
  await expect(button(page, "Pause")).toBeVisible();
  await expect(button(page, "Hear the prompt")).toBeVisible();
  await button(page, "Listen").click();
  await record(page);
  await page.evaluate(() => (window.studio.hasNoVoice = true));
  await record(page, 1, () => expect(page.getByText("no voice for this language")).toBeVisible());

  expect(await page.evaluate(() => window.studio.spoken)).toEqual([
    ["basic 1", "near"],
    ["basic 2", "near"],
  ]);
  const recordings = await stored(page, shared, person);
  expect(recordings.map(({ read_aloud }) => read_aloud)).toEqual([true, true, false]);
  for (const recording of recordings) expect((await audioOf(shared, recording)).samples.includes(ECHO)).toBe(false);
});

test("with reduced motion nothing moves by itself, and in forced colours each state can still be told", async ({
  page,
  serve,
}) => {
  await openAs(page, await Person.ready(await serve(SMALLEST)), "/en/record/");
  await page.emulateMedia({ reducedMotion: "reduce", forcedColors: "active" });
  await expect(page.getByText("The microphone is on.")).toBeVisible();
  await expect(page.locator(".meter")).toBeHidden();
  const moving = () =>
    [...document.querySelectorAll("*")]
      .map((part) => getComputedStyle(part))
      .filter((style) => style.animationName !== "none" || style.transitionDuration !== "0s").length;
  expect(await page.evaluate(moving)).toBe(0);
  const colour = (id) => page.locator(id).evaluate((part) => getComputedStyle(part).color);
  expect(await colour("#back")).not.toBe(await colour("#skip"));
  // Forced colours drop backgrounds, so these are drawn as borders.
  for (const part of [".lamp", ".mark"]) await expect(page.locator(part)).not.toHaveCSS("border-top-width", /^[0-2]px/);
});
