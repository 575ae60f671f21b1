import { gzipSync } from "node:zlib";
import { expect, keptOffline, openAs, test } from "../support/browser.ts";
import { Person } from "../support/client.ts";
import { SAMPLE_ANSWERS } from "../support/content.ts";

test("in each language, all that a first visit downloads is within 20 KB for the welcome and 40 KB for the recorder", async ({
  browser,
  serve,
  connect,
}) => {
  const program = await serve();
  const weights = {};
  for (const language of ["en", "es", "fr", "hi", "ja", "ar"]) {
    const weigh = async (open) => {
      const [line, page] = [await connect(program), await browser.newPage()];
      await open(page, line);
      await page.waitForLoadState("networkidle");
      await page.close();
      return line.log.reduce((sum, { body }) => sum + (body?.length ? gzipSync(body).length : 0), 0);
    };
    const person = await Person.ready(program, { language, answers: SAMPLE_ANSWERS, eligible: true });
    const welcome = await weigh((page, line) => page.goto(`${line.url}/${language}/`));
    const recorder = await weigh((page, line) =>
      openAs(page, person, `/${language}/record/`, line).then(() => keptOffline(page)),
    );
    weights[language] = { welcome, recorder };
  }
  console.table(weights);
  for (const { welcome, recorder } of Object.values(weights)) {
    expect(welcome).toBeLessThanOrEqual(20_000);
    expect(recorder).toBeLessThanOrEqual(40_000);
  }
});
