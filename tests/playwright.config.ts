import { join } from "node:path";
import { defineConfig } from "@playwright/test";

// Each `sayso dev` and each call to wrangler would otherwise compile wrangler anew.
process.env.NODE_COMPILE_CACHE ??= join(import.meta.dirname, "../node_modules/.cache/node");

/** By what each leaves out, so that the configurations which build on this one keep their own `testMatch`. */
const only = (paths: RegExp): RegExp => new RegExp(`^(?!.*(${paths.source}))`);
const API = /tests\/api\//;
const COMMANDS = /tests\/commands\//;
/** Long, and with workers of their own, so they would otherwise come last and leave a core idle. */
const EARLY = /tests\/browser\/(email|sound|studies)\.spec/;
/** They never wait and have servers of their own, so they keep both cores busy while the last browsers finish. */
const LATE =
  /tests\/api\/(bulk|catalog|changed-terms|counters|deployment|erasure-recovery|media|permissions|recount)\.spec/;

export default defineConfig({
  outputDir: "../test-results",
  forbidOnly: true,
  retries: 0,
  // More than two cores' worth, since the recorder's tests mostly wait for speech to play.
  workers: 4,
  // These start in order. The first two never wait, so one worker each, beside the browsers, fills the time that those do.
  projects: [
    { name: "api", testIgnore: [only(API), LATE], workers: 1 },
    { name: "commands", testIgnore: only(COMMANDS), workers: 1, use: { lifelike: true } },
    { name: "early", testIgnore: only(EARLY) },
    { name: "rest", testIgnore: [API, COMMANDS, EARLY] },
    { name: "late", testIgnore: only(LATE) },
  ],
  timeout: 180_000,
  expect: { timeout: 30_000 },
  reporter: "list",
  use: { actionTimeout: 30_000 },
});
