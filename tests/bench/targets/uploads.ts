// The rate of uploads against a bare Worker's, in rounds that take turns.
import { untilMeasured } from "../../support/scale-speaker.ts";
import { markdown, median, timed, whole } from "./report.ts";
import { bareWorker, shipped, speakersOf, upload, withoutMeasuring } from "./servers.ts";

const ROUNDS = 3;
/** Well over the two seconds for which the measurer waits, so that it runs during a round. */
const ROUND_MS = 4000;

export async function measure({ report, scale }) {
  await using ours = await shipped().start();
  await using unmeasured = await withoutMeasuring().start();
  await using bare = await bareWorker();
  const [speakers, others] = [await speakersOf(ours, 32), await speakersOf(unmeasured, 32)];

  const round = async (clients, ms) => {
    const run = async (who, url) => {
      const end = performance.now() + ms;
      return timed(() => upload(who.slice(0, clients), () => performance.now() < end, { url }));
    };
    const rate = ({ result, ms }, more = 0) => (1000 * result) / (ms + more);
    const [plain, own] = [await run(speakers, bare.url), await run(speakers, ours.url)];
    const backlog = await timed(() => untilMeasured(ours));
    const alone = await run(others, unmeasured.url);
    return { bare: rate(plain), ours: rate(own), alone: rate(alone), measured: rate(own, backlog.ms) };
  };

  await round(32, ROUND_MS / 4);
  const rows = [];
  for (const clients of [1, 32]) {
    const rounds = [];
    while (rounds.length < (scale < 1 ? 1 : ROUNDS)) rounds.push(await round(clients, ROUND_MS));
    const ratio = (kind) => median(rounds.map((rates) => rates[kind] / rates.bare));
    const rate = (kind) => whole(median(rounds.map((rates) => rates[kind])));
    const figure = (kind) => `${ratio(kind).toFixed(2)} (${rate(kind)} a second, against ${rate("bare")})`;
    const what = `Uploads from ${clients} client${clients > 1 ? "s" : ""}`;
    report.target(what, "0.8 of a bare Worker", figure("ours"), ratio("ours") >= 0.8);
    report.figure(`${what}, with no measuring`, figure("alone"));
    rows.push(...rounds.map((rates) => [clients, ...Object.values(rates).map(whole)]));
  }
  const head = ["Clients", "Bare", "Sayso", "With no measuring", "Counted until the last is measured"];
  report.detail("Uploads a second, in each round", markdown(head, rows));
}
