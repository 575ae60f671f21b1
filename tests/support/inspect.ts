// What every state of every page must pass.
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";

/** 1280 by 1024 at 400% zoom. */
const ZOOMED = { width: 320, height: 256 };
const STRICTER = { "color-contrast-enhanced": { enabled: true }, "target-size": { enabled: true } };

/** Checks the page as it stands, light and dark. With SCREENSHOTS set to a folder, also pictures it. */
export async function inspect(page, name) {
  const [size, isConsole] = [page.viewportSize(), page.url().includes("/admin/")];
  // The default mode opens a second tab for every run, for the sake of other sites' frames. These pages have none.
  const findings = async (axe) =>
    (await axe.setLegacyMode().analyze()).violations.map(({ id, nodes }) => [
      id,
      nodes.map((node) => `${node.html} ${node.failureSummary}`),
    ]);
  await page.setViewportSize(ZOOMED);
  expect(await findings(new AxeBuilder({ page }).options({ rules: STRICTER })), name).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBeLessThanOrEqual(ZOOMED.width);
  if (!isConsole) expect(await page.evaluate(smallTargets), name).toEqual([]);
  await page.emulateMedia({ colorScheme: "dark" });
  expect(
    await findings(new AxeBuilder({ page }).withRules(["color-contrast", "color-contrast-enhanced"])),
    `${name}, dark`,
  ).toEqual([]);
  const pictures = [
    ["dark", 390, 780, { colorScheme: "dark" }],
    ["forced", 390, 780, { forcedColors: "active" }],
    ["phone", 390, 780, { colorScheme: null, forcedColors: null }],
    ["desktop", 1200, 760, {}],
  ];
  for (const [look, width, height, media] of process.env.SCREENSHOTS ? pictures : []) {
    await page.emulateMedia(media);
    await page.setViewportSize({ width, height });
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${look}.png`), fullPage: true });
  }
  await page.emulateMedia({ colorScheme: null });
  await page.setViewportSize(size);
}

/** Links within a program's own sentences are left out, as WCAG allows. */
function smallTargets() {
  return [...document.querySelectorAll("a[href], button, input, select, summary")]
    .filter((target) => target.checkVisibility() && !target.closest(".unseen, .consent-text, main div[lang]"))
    .map((target) => target.closest("label") ?? target)
    .filter((target) => Math.min(target.getBoundingClientRect().width, target.getBoundingClientRect().height) < 44)
    .map((target) => target.outerHTML);
}
