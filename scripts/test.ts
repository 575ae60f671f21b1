// `npm test`, after the build: the linters, the Rust tests, then the tests through HTTP and Chromium.
import { announce, step, stepAside } from "./steps.ts";
import { installTestTools } from "./test-tools.ts";

installTestTools();
const remedy: string = "`npm run format` mends most of this.";
step("Checking Rust's layout", ["cargo", "fmt", "--all", "--check"], { remedy });
step("Running Biome", ["biome", "check", "--error-on-warnings"], { remedy });
const typeChecks: (() => Promise<void>)[] = [
  stepAside("Checking the scripts' types", ["tsc", "--project", "."]),
  stepAside("Checking the pages' types", ["tsc", "--project", "web"]),
];
step("Running clippy", ["cargo", "clippy", "--locked", "--workspace", "--all-targets", "--", "--deny", "warnings"]);
step("Running the Rust tests", ["cargo", "test", "--locked", "--workspace"]);
for (const finish of typeChecks) await finish();
step("Running the tests in workerd and Chromium", ["playwright", "test", "--config", "tests"]);
announce("Everything passed");
