// The interface in each language, and as a program changes it.
import { button, expect, heading, inspect, openAs, record, test } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { consent, SAMPLE_ANSWERS, SMALLEST, SQUARE, taskset } from "../support/content.ts";

test("the sample can be recorded in each translation, which says that it is machine-made", async ({ page, serve }) => {
  const program = await serve();
  expect(JSON.parse((await program.run(["check", "--json"])).stdout).faults).toEqual([]);
  for (const language of ["es", "fr", "hi", "ja", "ar"]) {
    await page.context().clearCookies();
    await page.goto(`${program.url}/${language}/`);
    await expect(page.locator("html")).toHaveAttribute("dir", language === "ar" ? "rtl" : "ltr");
    await expect(page.locator("footer p")).toHaveCount(2);
    await inspect(page, `${language}-welcome`);
    await openAs(
      page,
      await Person.ready(program, { language, answers: SAMPLE_ANSWERS, eligible: true }),
      `/${language}/record/`,
    );
    await record(page);
    await expect(page.locator("#prompt")).toHaveAttribute("lang", language);
    await expect(page.locator("body")).not.toContainText(/Record|microphone is|[a-z]_[a-z]|[{}]/, {
      useInnerText: true,
    });
    await inspect(page, `${language}-recorder`);
  }
  for (const path of ["profile", "settings", "microphone", "instructions"]) {
    await page.goto(`${program.url}/ar/${path}/`);
    await expect(page.locator("h1")).toBeVisible();
    await inspect(page, `ar-${path}`);
  }
});

test("a program adds a language with its plural rules and direction, and rewords another", async ({ page, serve }) => {
  const forms = ["zero", "one", "two", "few", "many", "other"].map((form) => `revisit_${form} = "${form} {count}"`);
  const program = await serve({
    ...SMALLEST,
    "content/program.toml": 'name = "Test"\nlanguages = ["en", "ar", "he"]',
    "content/words/en.toml": '[record]\nskip = "Not <now>"',
    "content/words/ar.toml": `[common]\nmachine_made = ""\n[record]\n${forms.join("\n")}`,
    "content/words/he.toml": '[record]\nrecord = "הקלטה"',
    ...Object.assign(
      {},
      ...["ar", "he"].flatMap((language) => [
        consent(language, { language }),
        taskset(language, 12, undefined, language),
      ]),
    ),
  });
  await openAs(page, await Person.ready(program), "/en/record/");
  await expect(button(page, "Not <now>")).toBeVisible();

  await openAs(page, await Person.ready(program, { language: "he" }), "/he/record/");
  await expect(button(page, "הקלטה")).toBeVisible();
  await expect(button(page, "Skip")).toHaveCSS("direction", "rtl");

  const person = await Person.ready(program, { language: "ar" });
  await person.ok("/me/preferences", { double_press_ms: 0 });
  await openAs(page, person, "/ar/record/");
  await expect(page.locator("#main")).toBeFocused();
  await expect(page.locator("footer")).toHaveText("الخصوصية");
  for (const form of ["one", "two", ...Array(8).fill("few"), "many"]) {
    await page.keyboard.press("ArrowLeft");
    await expect(page.locator("#revisit")).toContainText(form);
  }
});

test("a program sets its logo and overrides a template, and any colour keeps AAA contrast", async ({ page, serve }) => {
  const settings = (colour) => ({
    "content/program.toml": `name = "Sprachverständlichkeitsforschung"\nlanguages = ["en"]\nlogo = "logo.svg"\ncolour = "${colour}"`,
  });
  const program = await serve({
    ...SMALLEST,
    ...settings("#5b1a8b"),
    "content/logo.svg": SQUARE.replace('width="40"', 'width="400"'),
    "content/templates/participant.html":
      '{% extends "sayso/participant.html" %}{% block footer %}<p>Run by {{ program }}</p>{% endblock %}',
    "content/templates/welcome.html":
      '{% extends "sayso/welcome.html" %}{% block main %}{{ super() }}<h2>Questions?</h2>{% endblock %}',
  });
  await page.goto(`${program.url}/en/`);
  await expect(heading(page, "Welcome")).toBeVisible();
  await expect(page.getByRole("heading", { name: "Questions?" })).toBeVisible();
  await expect(page.getByRole("contentinfo")).toContainText("Run by Sprach");
  await expect(page.locator(".brand img")).toHaveJSProperty("naturalWidth", 400);
  await expect(page.locator("a.primary")).toHaveCSS("background-color", "rgb(91, 26, 139)");
  await inspect(page, "own-look");

  await openAs(page, await Person.ready(program), "/en/record/");
  for (const colour of ["#ff0", "#000"]) {
    await program.edit(settings(colour));
    await page.reload();
    await record(page);
    await inspect(page, `own-colour-${colour.slice(1)}`);
  }
});
