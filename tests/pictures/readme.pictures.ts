// `npm run pictures`: the README's row of four pages at phone size.
import { join } from "node:path";
import { openAs, record } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { button, expect, openConsole, test } from "../support/console.ts";
import { SAMPLE_ANSWERS } from "../support/content.ts";
import { ROOT } from "../support/program.ts";

test.use({ viewport: { width: 390, height: 780 } });

test("the README", async ({ page, context, serve }) => {
  const [program, shots] = [await serve(), []];
  const picture = async (landmark) => {
    await expect(landmark.first()).toBeVisible();
    await page.mouse.move(0, 0);
    shots.push((await page.screenshot({ animations: "disabled" })).toString("base64"));
  };
  await page.goto(`${program.url}/en/`);
  await picture(page.getByRole("heading"));
  const person = await Person.enrolled(program, { answers: SAMPLE_ANSWERS, eligible: true });
  await openAs(page, person, "/en/consent/");
  await picture(page.getByText("What the study is for"));
  for (const { id, version } of await person.due()) await person.answer(id, version);
  await page.goto(`${program.url}/en/record/`);
  await record(page, 2);
  await expect(page.getByText("All your recordings have been sent.")).toBeVisible();
  await picture(button(page, /^Record/));
  await openConsole(page, program.owner, `#/participants/${person.speaker}`);
  await page.locator(".waveform").waitFor();
  await page.getByRole("main").evaluate((main) => main.scrollIntoView());
  await picture(page.locator(".waveform[data-drawn=true]"));

  const row = await context.newPage();
  await row.setViewportSize({ width: 4 * 390 + 5 * 16, height: 780 + 2 * 16 });
  const images = shots.map((shot) => `<img src="data:image/png;base64,${shot}" style="border-radius: 12px">`);
  await row.setContent(`<body style="display: flex; gap: 16px; margin: 16px; background: #d5dedd">${images.join("")}`);
  await row.screenshot({ path: join(ROOT, "docs/screenshot.png") });
});
