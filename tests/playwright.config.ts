import { defineConfig } from "@playwright/test";

export default defineConfig({
  outputDir: "../test-results",
  forbidOnly: true,
  retries: 0,
  workers: 2,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  reporter: "list",
  use: { actionTimeout: 30_000 },
});
