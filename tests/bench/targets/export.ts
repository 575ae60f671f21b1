// `sayso export` against a plain download of the same files, in rounds that take turns.
import { once } from "node:events";
import { createWriteStream, globSync, mkdirSync, rmSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { untilMeasured } from "../../support/scale-speaker.ts";
import { sayso } from "./command.ts";
import { markdown, median, timed, whole } from "./report.ts";
import { shipped, speakersOf, upload } from "./servers.ts";

/** As many at once as the command fetches. */
const AT_ONCE = 8;
const ROUNDS = 3;

/** It is given the IDs, checks nothing and writes no metadata. */
async function download({ url, headers }, ids, folder) {
  const left = [...ids];
  const fetchSome = async () => {
    for (let id = left.pop(); id; id = left.pop()) {
      const [reply] = await once(get(`${url}/api/v1/recordings/${id}/audio`, { headers }), "response");
      if (reply.statusCode !== 200) throw new Error(`A download got ${reply.statusCode}.`);
      await pipeline(reply, createWriteStream(join(folder, `${id}.wav`)));
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, fetchSome));
}

export async function measure({ report, scale }) {
  await using rig = await shipped().start();
  const files = await upload(await speakersOf(rig, AT_ONCE), (begun) => begun < 400 * scale);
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
