import { get } from "node:http";
import { expect, test } from "../support/fixtures.ts";

test("pages carry a strict policy, and their hashed assets are cached for good", async ({ shared }) => {
  const strict = (await fetch(shared.url)).headers.get("content-security-policy");
  expect(strict).toContain("script-src 'self';");
  const withWebAssembly = strict.replace("script-src 'self'", "$& 'wasm-unsafe-eval'");
  for (const path of ["/", "/en/", "/es/record/", "/admin/", "/es/admin/"]) {
    const page = await fetch(shared.url + path);
    expect(page.status).toBe(200);
    expect(page.headers.get("content-security-policy")).toBe(path.endsWith("/admin/") ? withWebAssembly : strict);
    expect(page.headers.get("cache-control")).not.toContain("immutable");
    const assets = (await page.text()).match(/\/assets\/[^"']+/g);
    expect(assets.length).toBeGreaterThan(2);
    for (const asset of assets) {
      expect(asset).toMatch(/-\w{8}\.\w+$/);
      const reply = await fetch(shared.url + asset);
      expect([reply.status, reply.headers.get("cache-control")]).toEqual([200, "public, max-age=31536000, immutable"]);
    }
  }
});

test("an unknown address gets a page, not the Worker", async ({ shared }) => {
  const reply = await fetch(`${shared.url}/en/nothing/`);
  expect([reply.status, await reply.text()]).toEqual([404, expect.stringContaining("Page not found")]);
});

test("the catalog cannot be fetched, however its path is spelt", async ({ shared }) => {
  const spellings = [
    "/_catalog/",
    "//_catalog/",
    "/%5Fcatalog/",
    "/%5fcatalog%2F",
    "/en/../_catalog/",
    "/_catalog//",
    "/_CATALOG/",
  ];
  for (const folder of spellings) {
    const first = await new Promise((resolve) => get(shared.url, { path: `${folder}catalog.json` }, resolve));
    first.resume();
    const next = first.headers.location && (await fetch(new URL(first.headers.location, shared.url)));
    expect(next ? next.status : first.statusCode, folder).toBe(404);
  }
});
