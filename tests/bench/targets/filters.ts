// Each kind of term, and the longest filter, over all participants.
import { metered } from "../../support/meter.ts";
import { markdown, median, timed, whole } from "./report.ts";

const STATUSES = ["invited", "active", "stalled", "finished", "waiting", "declined", "suspended"];
const TWENTY = (term) => Array.from({ length: 20 }, (_, at) => term(at)).join(" ");
/** Where it can be, a term is true of everyone, so that none saves the next one's work. */
const FILTERS = {
  ...Object.fromEntries(
    [
      "tag:clinic-3,clinic-4",
      "taglike:clinic",
      "taglike:c*c-1",
      "study:clinic",
      "language:en",
      ...STATUSES.map((status) => `status:${status}`),
      "created:>2020-01-01",
      "lastrecorded:>2020-01-01",
      "lastrecorded:never",
      "recordings:>0",
      "tasks:1..5000",
      "remainingtasks:>0",
      "example.org",
      "nobody",
      "taglike:clinic -tag:clinic-3 remainingtasks:>0",
    ].map((q) => [`\`${q}\``, q]),
  ),
  "No filter": "",
};
const LONGEST = {
  "20 words": TWENTY((at) => `-nobody${at}`),
  "20 tags": TWENTY((at) => `-taglike:none${at}`),
  "20 figures": TWENTY((at) => `-recordings:${5000 + at}`),
};

const search = (staff, q) => staff.ok("/participants/search?limit=50", { q, sort: "recordings" });

/** Whether SQLite's program for the statement opens the table of recordings, or an index of it. */
function readsRecordings(rig, sql) {
  const roots = rig.sql("SELECT rootpage FROM sqlite_master WHERE tbl_name = 'recordings'").map((row) => row.rootpage);
  const opened = rig.sql(`EXPLAIN ${sql}`).filter(({ opcode }) => /^(OpenRead|ReopenIdx)$/.test(opcode));
  return opened.some(({ p2 }) => roots.includes(p2));
}

export async function measure({ report, large }) {
  const all = Object.entries({ ...FILTERS, ...LONGEST });
  const rig = await large.serve({ metered: true });
  const [scopes, texts] = [[large.staff.program, large.staff.clinic], new Set()];
  for (const staff of scopes) {
    for (const [, q] of all)
      for (const { sql } of (await metered(rig, () => search(staff, q))).statements) texts.add(sql);
  }
  const reading = [...texts].filter((sql) => readsRecordings(rig, sql)).length;
  const what = `Filters over ${whole(large.participants)} participants`;
  report.target(`${what}: statements that read recordings`, "none", `${reading} of ${texts.size}`, !reading);

  await large.serve();
  const inEachScope = async (ask) => {
    const times = scopes.map(() => []);
    for (let run = 0; run < 3; run++) {
      for (const [at, staff] of scopes.entries()) times[at].push((await timed(() => ask(staff))).ms);
    }
    return times.map(median);
  };
  const both = (program, study) => `${whole(program)} ms; for a study's staff ${whole(study)} ms`;
  const rows = [];
  for (const [name, q] of all) rows.push([name, ...(await inEachScope((staff) => search(staff, q)))]);
  for (const [which, filters] of Object.entries({ "up to 3 terms": FILTERS, "20 terms": LONGEST })) {
    const own = rows.filter(([name]) => name in filters);
    const [program, study] = [1, 2].map((column) => Math.max(...own.map((row) => row[column])));
    const figure = both(program, study);
    report.target(`${what}: the slowest of ${which}`, "under 200 ms", figure, Math.max(program, study) < 200);
  }
  report.figure("The overview", both(...(await inEachScope((staff) => staff.ok("/overview")))));
  const cells = rows.map(([name, ...times]) => [name, ...times.map(whole)]);
  report.detail("Filters, in ms", markdown(["Filter", "The program", "A study"], cells));
}
