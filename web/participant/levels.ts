// A long list of tasks, cut into levels that are quick to finish.
export const LEVEL_TASKS: number = 10;

export interface Level {
  level: number;
  levels: number;
  /** How many of this level's tasks are done, and how many it has. */
  reached: number;
  size: number;
}

export function levelOf(done: number, total: number): Level {
  const levels = Math.max(1, Math.ceil(total / LEVEL_TASKS));
  const level = Math.min(levels, Math.floor(done / LEVEL_TASKS) + 1);
  const before = (level - 1) * LEVEL_TASKS;
  return { level, levels, reached: done - before, size: Math.min(LEVEL_TASKS, total - before) };
}
