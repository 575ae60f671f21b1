// Tells the team which tasks were passed over, so that they can mend the ones that many people avoid.
import { api } from "../../shared/api.ts";
import { idsOf } from "../speaker-ids.ts";
import { type Note, note } from "../storage.ts";

const MOST_AT_ONCE: number = 1000;

/** The speaker's ID and then the tasks', with spaces between them. They wait here while there is no connection. */
export const unreportedSkips: Note = note("localStorage", "sayso-skips");

function waiting(speaker: string): string[] {
  const [whose = "", ...tasks] = unreportedSkips.read()?.split(" ") ?? [];
  return idsOf(speaker).includes(whose) ? tasks : [];
}

/** Also reports those that could not be sent before. It never fails, and nothing waits for it. */
export async function reportSkips(speaker: string, ...skipped: string[]): Promise<void> {
  const tasks = [...new Set([...waiting(speaker), ...skipped])].slice(-MOST_AT_ONCE);
  const keep = (left: string[]): void => unreportedSkips.write(left[0] && [speaker, ...left].join(" "));
  if (tasks.length === 0) return;
  keep(tasks);
  await api("POST /me/skips", { body: { tasks }, speaker }).then(
    () => keep(waiting(speaker).filter((task) => !tasks.includes(task))),
    () => {},
  );
}
