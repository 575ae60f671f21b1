// The built Worker with its bindings, from the same wrangler.toml that a deploy uses. Nothing leaves the machine.
import { dirname, join } from "node:path";
import type { V4SharedOptions, V4WorkerOptions } from "miniflare";
import { unstable_getMiniflareWorkerOptions } from "wrangler";

export const HOME: string = join(import.meta.dirname, "../..");

export function workerOptions(): V4SharedOptions & V4WorkerOptions {
  const { workerOptions: configured, main = "" } = unstable_getMiniflareWorkerOptions(join(HOME, "wrangler.toml"));
  const { modulesRules: _, ...bindings } = configured;
  return {
    ...bindings,
    name: "sayso",
    modulesRoot: dirname(main),
    modules: [
      { type: "ESModule", path: main },
      { type: "CompiledWasm", path: join(dirname(main), "index_bg.wasm") },
    ],
    host: "127.0.0.1",
    port: 0,
    cf: false,
    telemetry: { enabled: false },
    handleStructuredLogs: ({ message }) => console.error(message),
  };
}
