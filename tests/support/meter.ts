// What the Worker's invocations cost, on a rig that has the hook `METER`.
import { join } from "node:path";
import { expect } from "@playwright/test";

export const METER = join(import.meta.dirname, "meter.mjs");

const sum = (items, field) => items.reduce((total, item) => total + (item[field] ?? 0), 0);

/** The invocations since the last reading, once none is running. `kind` is request, cron, object or alarm. */
export async function readMeter({ url }) {
  const invocations = [];
  const read = async () => {
    const reply = await fetch(`${url}/api/_meter`);
    return reply.status === 200 && Boolean(invocations.push(await reply.json()));
  };
  await expect.poll(read, { intervals: [5] }).toBe(true);
  return invocations.flat().map((invocation) => ({ ...invocation, ...costOf([invocation]) }));
}

export function costOf(invocations) {
  const calls = invocations.flatMap(({ calls }) => calls);
  const statements = calls.flatMap(({ statements }) => statements);
  const count = (wanted, methods = undefined) =>
    calls.filter(({ service, method }) => service === wanted && (methods?.includes(method) ?? true)).length;
  return {
    statements,
    trips: count("d1"),
    rowsRead: sum(statements, "rowsRead"),
    rowsWritten: sum(statements, "rowsWritten"),
    r2Reads: count("r2", ["get", "head", "list"]),
    r2Writes: count("r2", ["put", "delete", "createMultipartUpload"]),
    objectCalls: count("object"),
  };
}

/** The cost of the requests that `act` makes, with the Durable Objects' answers. Alarms are only in `invocations`. */
export async function metered(rig, act) {
  await readMeter(rig);
  const result = await act();
  const invocations = await readMeter(rig);
  return { result, invocations, ...costOf(invocations.filter(({ kind }) => kind !== "alarm")) };
}
