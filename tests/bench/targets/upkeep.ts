// The work that goes through all rows on purpose: counting, checking and backing up.
import { costOf, readMeter } from "../../support/meter.ts";
import { markdown, seconds, sum, timed, whole } from "./report.ts";

export async function measure({ report, large }) {
  const rig = await large.serve({ metered: true });
  const { folding, recordings } = large;
  report.figure(`Counting ${whole(folding.recordings)} new entries of the ledger`, seconds(folding.ms));
  const rows = [];
  const time = async (what, path, body = undefined) => {
    await readMeter(rig);
    const { result, ms } = await timed(() => rig.owner.ok(path, body));
    const invocations = await readMeter(rig);
    const { trips, rowsRead } = costOf(invocations);
    const calls = invocations.flatMap((invocation) => invocation.calls);
    const longest = Math.max(...calls.map(({ statements }) => sum(statements.map((statement) => statement.ms))));
    rows.push([what, whole(ms), trips, whole(rowsRead), whole(longest)]);
    return { ...result, ms, longest };
  };

  await rig.owner.ok("/stats");
  const rebuilt = await time("A recount that rebuilds", "/stored/recount", { rebuild: true });
  const checked = await time("A recount", "/stored/recount", {});
  for (const { wrong, wrong_participants, differences } of [rebuilt, checked]) {
    if (wrong || wrong_participants) {
      throw new Error(`${wrong} counts and ${wrong_participants} people are wrong: ${JSON.stringify(differences)}`);
    }
  }
  const held = seconds(Math.max(rebuilt.longest, checked.longest));
  const figure = `${seconds(checked.ms)}; ${seconds(rebuilt.ms)} with a rebuild; holds D1 for ${held} at most`;
  report.figure(`A recount of ${whole(recordings)} recordings`, figure);

  const plan = await time("A backup's plan", "/backup");
  const { name } = plan.parts[plan.parts.length >> 1];
  const pages = [];
  for (let cursor = ""; cursor !== null; cursor = pages.at(-1).next) {
    const query = new URLSearchParams({ people: plan.people, ...(cursor && { cursor }) });
    pages.push(await time(`Page ${pages.length + 1} of a part with 25 people`, `/backup/parts/${name}?${query}`));
  }
  await time("A page of the audit trail", `/backup/parts/${plan.shared.find((part) => part.includes("audit"))}`);
  await time("A page of the stored files", "/stored/files?limit=1000");
  const slowest = seconds(Math.max(...pages.map(({ ms }) => ms)));
  const part = `${pages.length} pages for ${whole(pages.flatMap(({ files }) => files).length)} recordings`;
  report.figure("A backup's plan; its slowest page in one part", `${seconds(plan.ms)}; ${slowest} (${part})`);
  report.detail("Upkeep", markdown(["Request", "ms", "Trips to D1", "Rows read", "Longest trip, ms"], rows));
}
