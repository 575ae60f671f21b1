// Whether a request reads more rows of D1 when there are ten times the recordings.
import { metered } from "../../support/meter.ts";
import { visitLists } from "./reads-lists.ts";
import { visitOwnRoutes } from "./reads-own.ts";
import { markdown, whole } from "./report.ts";

const MOST = 1.2;
const GROUPS = { own: "participant routes", program: "the overview and lists", study: "the same for a study's staff" };

export async function measure({ report, large }) {
  const found = [];
  for (const [round, size] of large.sizes.entries()) {
    const rig = await large.serve({ size, metered: true });
    const [{ audited }] = rig.sql("SELECT max(number) AS audited FROM audit");
    const costs = new Map();
    const note = (group) => async (name, act) => {
      // Or a request would pay for counting what the ones before it did.
      if (group === "own") await rig.owner.ok("/stats");
      const { result, rowsRead, statements } = await metered(rig, act);
      if (result.status >= 300) throw new Error(`${name}: ${result.status} ${result.bytes}`);
      costs.set(name, { group, rowsRead, heaviest: statements.toSorted((a, b) => b.rowsRead - a.rowsRead)[0] });
      return result.json;
    };
    const { paths } = await rig.owner.ok("/openapi.json");
    for (const scope of Object.keys(large.staff)) {
      await visitLists(large, scope, paths, note(scope === "program" ? "program" : "study"));
    }
    await visitOwnRoutes(large, large.people.spare[round], paths, note("own"));
    // What these requests have left behind would be read at the next size, and has nothing to do with recordings.
    await rig.stop();
    rig.sql("DELETE FROM audit WHERE number > ?", audited);
    rig.sql("DELETE FROM sweeps");
    found.push(costs);
  }

  const compared = [...found[1]].map(([name, cost]) => {
    const before = found[0].get(name).rowsRead;
    return { name, ...cost, before, ratio: cost.rowsRead === before ? 1 : cost.rowsRead / before };
  });
  compared.sort((a, b) => b.ratio - a.ratio || b.rowsRead - a.rowsRead);
  const [few, many] = large.sizes.map(whole);
  for (const [group, what] of Object.entries(GROUPS)) {
    const own = compared.filter((cost) => cost.group === group);
    const over = own.filter(({ ratio }) => ratio > MOST).length;
    const figure = `${own[0].ratio.toFixed(2)} at worst; ${over} of ${own.length} requests over`;
    report.target(`Rows read at ${many} against ${few}: ${what}`, `${MOST} times`, figure, !over);
  }
  const rows = compared.map((cost) => [cost.name, whole(cost.before), whole(cost.rowsRead), cost.ratio.toFixed(2)]);
  report.detail("Rows read", markdown(["Request", `At ${few}`, `At ${many}`, "Times"], rows));
  const bySql = new Map(compared.filter(({ ratio }) => ratio > MOST).map((cost) => [cost.heaviest.sql, cost]));
  for (const { name, heaviest } of bySql.values()) {
    const plan = large.rig.sql(`EXPLAIN QUERY PLAN ${heaviest.sql}`).map(({ detail }) => detail);
    report.detail(`The heaviest statement of ${name}`, ["```", heaviest.sql, "", ...plan, "```", ""].join("\n"));
  }
}
