// D1's size for each recording.
import { markdown, sum, whole } from "./report.ts";

/** The free pages are those of the loader's ledger, which in a real program never grows so long. */
const IN_USE = `SELECT (page_count - freelist_count) * page_size AS bytes
  FROM pragma_page_count, pragma_freelist_count, pragma_page_size`;

export async function measure({ report, large }) {
  const rig = await large.serve();
  const [{ recordings }] = rig.sql("SELECT count(*) AS recordings FROM recordings");
  const [{ bytes }] = rig.sql(IN_USE);
  const each = bytes / recordings;
  report.target(`D1 space at ${whole(large.recordings)} recordings`, "1 KB each", `${whole(each)} bytes`, each <= 1000);

  const trees = rig.sql("SELECT name, pgsize, unused FROM dbstat WHERE aggregate = true ORDER BY pgsize DESC");
  const share = (size) => whole(size / recordings);
  const rest = (field) => share(sum(trees.slice(12).map((tree) => tree[field])));
  const rows = trees.slice(0, 12).map(({ name, pgsize, unused }) => [name, share(pgsize), share(unused)]);
  rows.push(["All others", rest("pgsize"), rest("unused")]);
  report.detail("Bytes for each recording", markdown(["Table or index", "Bytes", "Of those, unused"], rows));
}
