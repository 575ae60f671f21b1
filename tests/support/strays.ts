// Lets the time pass for which the sweep of stray files waits.
import { globSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";

/** Makes every file that R2 has now so many days older. */
export function ageFiles({ folder }, days = 8) {
  const file = globSync(".sayso/data/r2/*/*.sqlite", { cwd: folder }).find((path) => !path.endsWith("metadata.sqlite"));
  using database = new DatabaseSync(join(folder, file), { timeout: 10_000 });
  database.prepare("UPDATE _mf_objects SET uploaded = uploaded - ?").run(days * 86_400_000);
}

/** The next cron run starts a lap. */
export const endRest = (program) => program.sql("DELETE FROM settings WHERE name = 'strays'");
