// `sayso export` against curl's download of the same files, in rounds that take turns.
import { execFile } from "node:child_process";
import { globSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { untilMeasured } from "../../support/scale-speaker.ts";
import { sayso } from "./command.ts";
import { markdown, median, timed, whole } from "./report.ts";
import { shipped, speakersOf, upload } from "./servers.ts";

/** As many at once as the command fetches. */
const AT_ONCE = 8;
const ROUNDS = 3;

/** It is given the IDs, checks nothing and writes no metadata. */
function download({ url, headers }, ids, folder) {
  const files = ids.flatMap((id) => [`${url}/api/v1/recordings/${id}/audio`, "--output", `${id}.wav`]);
  const flags = `--silent --show-error --fail --noproxy * --parallel --parallel-max ${AT_ONCE}`.split(" ");
  const header = `authorization: ${headers.authorization}`;
  return promisify(execFile)("curl", [...flags, "--header", header, ...files], { cwd: folder });
}

export async function measure({ report, scale }) {
  await using rig = await shipped().start();
  const files = await upload(await speakersOf(rig, AT_ONCE), (begun) => begun < 500 * scale);
  await untilMeasured(rig);
  const [ids, out] = [(await rig.owner.all("/recordings")).map(({ id }) => id), join(rig.folder, "out")];
  const rate = async (work) => {
    mkdirSync(out);
    const { ms } = await timed(work);
    const { length } = globSync("**/*.wav", { cwd: out });
    if (length !== files) throw new Error(`${length} of ${files} files came.`);
    rmSync(out, { recursive: true });
    return (1000 * files) / ms;
  };
  const plain = () => download(rig.owner, ids, out);
  const ours = () => sayso(rig, "export", "--format", "audiofolder", "--out", out);

  await rate(plain);
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push([await rate(plain), await rate(ours)]);
  const ratio = median(rounds.map(([bare, own]) => own / bare));
  const [bare, own] = [0, 1].map((column) => whole(median(rounds.map((round) => round[column]))));
  const figure = `${ratio.toFixed(2)} (${own} files a second, against ${bare})`;
  report.target(`\`sayso export\` of ${files} takes`, "0.9 of a plain download", figure, ratio >= 0.9);
  const rows = rounds.map((round) => round.map(whole));
  report.detail("Files a second, in each round", markdown(["A plain download", "`sayso export`"], rows));
}
