// What uploads ask of D1, R2 and the Durable Objects in the large program.
import { costOf, readMeter } from "../../support/meter.ts";
import { Speaker, untilMeasured } from "../../support/scale-speaker.ts";
import { markdown, sum, whole } from "./report.ts";
import { upload } from "./servers.ts";

const UPLOADS = 100;

export async function measure({ report, large }) {
  const rig = await large.serve({ metered: true });
  const speakers = [large.people.main, large.people.clinic].map((person) => new Speaker(person));
  await rig.owner.ok("/stats");
  await upload(speakers, (begun) => begun < 10);
  await untilMeasured(rig);
  await readMeter(rig);

  // Each is measured alone, as when speakers are few. That is the most that measuring can cost for a take.
  await speakers[0].say();
  await untilMeasured(rig);
  const isMeasuring = ({ kind, name }) => kind === "alarm" && name === "Measurer";
  const alone = (await readMeter(rig)).filter(isMeasuring);

  await upload(speakers, (begun) => begun < UPLOADS);
  await untilMeasured(rig);
  await rig.owner.ok("/stats");
  const invocations = await readMeter(rig);
  const uploads = invocations.filter(({ name }) => name.startsWith("PUT "));
  if (uploads.length !== UPLOADS) throw new Error(`The meter saw ${uploads.length} uploads.`);
  const [trips, writes] = ["trips", "r2Writes"].map((field) => Math.max(...uploads.map((one) => one[field])));
  report.target(
    "One upload: trips to D1, writes to R2",
    "2 and 1",
    `${trips} and ${writes}`,
    trips <= 2 && writes <= 1,
  );

  const each = (own, takes = UPLOADS) => {
    const { trips, rowsRead, rowsWritten, objectCalls, statements } = costOf(own);
    const ms = sum(statements.map((statement) => statement.ms));
    return [trips, rowsRead, rowsWritten, ms, objectCalls].map((total) => (total / takes).toFixed(1));
  };
  const rows = [
    ["The upload", ...each(uploads)],
    ["Measuring, while uploads go on", ...each(invocations.filter(isMeasuring))],
    ["Measuring, alone", ...each(alone, 1)],
    ["Counting", ...each(invocations.filter(({ name }) => name === "Counters"))],
  ];
  const [, , read, written, ms] = rows[0];
  const figure = `${whole(Number(read))} rows read, ${whole(Number(written))} written, ${ms} ms in SQLite`;
  report.figure(`One upload among ${whole(large.recordings)} recordings`, figure);
  const head = ["For each take", "Trips to D1", "Rows read", "Rows written", "ms in SQLite", "Calls to objects"];
  report.detail("What a take costs", markdown(head, rows));
}
