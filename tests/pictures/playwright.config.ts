import { defineConfig } from "@playwright/test";
import tests from "../playwright.config.ts";

export default defineConfig(tests, {
  testMatch: "*.pictures.ts",
  outputDir: "../../test-results",
  use: { lifelike: true, viewport: { width: 1280, height: 800 }, locale: "en-GB", timezoneId: "Europe/London" },
});
