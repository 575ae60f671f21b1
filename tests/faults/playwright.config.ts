import { defineConfig } from "@playwright/test";

export default defineConfig({
  testMatch: "*.faults.ts",
  outputDir: "../../test-results",
  timeout: 3_600_000,
  reporter: "list",
});
