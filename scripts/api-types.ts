// Turns the Worker's OpenAPI document into the browser's types.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import openapiTS, { astToString } from "openapi-typescript";
import { ROOT } from "./steps.ts";

export async function writeApiTypes(): Promise<void> {
  const document = readFileSync(join(ROOT, "worker/openapi.json"), "utf8");
  writeFileSync(join(ROOT, "web/shared/schema.d.ts"), astToString(await openapiTS(document)));
}
