// Asks the built Worker for its OpenAPI document, and turns that into the browser's types.
import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import openapiTS, { astToString } from "openapi-typescript";
import { workerOptions } from "../cli/runner/worker-options.ts";
import { ROOT } from "./steps.ts";

export async function writeApiTypes(): Promise<void> {
  const { assets: _, ...worker } = workerOptions();
  // The Worker answers nothing without its keys.
  const bindings = { COOKIE_KEY: randomUUID(), IDENTITY_KEY: randomUUID() };
  const miniflare = new Miniflare(convertV4MiniflareOptions({ ...worker, bindings }));
  try {
    const document = await (await miniflare.dispatchFetch("http://localhost/api/v1/openapi.json")).text();
    writeFileSync(join(ROOT, "web/shared/schema.d.ts"), astToString(await openapiTS(document)));
  } finally {
    await miniflare.dispose();
  }
}
