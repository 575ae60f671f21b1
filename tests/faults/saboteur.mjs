// A hook of the rig, which runs in workerd: fails calls before or after they take effect, and rings alarms twice.
// PUT /api/saboteur?seed=NUMBER starts it, and the same without a seed stops it. Each fault is a line in the log.

const SERVICES = { d1: "D1", r2: "R2", object: "Durable Object" };
/** The most calls of one sort from a fault to the next. It starts low and doubles, so that rare calls fail too. */
const [FIRST_GAP, WIDEST_GAP] = [8, 64];
/** In place of the job runner's five seconds, which would leave it idle for most of a run. */
const PAUSE_MS = 50;

/** Xorshift's state, or 0 when there are no faults. */
let state = 0;
const countdowns = new Map();

function below(limit) {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return (state >>> 0) % limit;
}

/** Gives nothing for most calls of a sort, and for the others each of `ways` in turn. */
function draw(sort, ways, widest = WIDEST_GAP) {
  if (!state) return undefined;
  const first = Math.min(FIRST_GAP, widest);
  const own = countdowns.get(sort) ?? { gap: first, left: below(first), turn: below(ways.length) };
  countdowns.set(sort, own);
  if (own.left-- > 0) return undefined;
  own.gap = Math.min(own.gap * 2, widest);
  own.left = below(own.gap);
  return ways[own.turn++ % ways.length];
}

const report = (injected) => console.log(JSON.stringify({ injected }));

/** Tells the test how far an upload has got that it means to cut. */
async function announce({ request, env }, stage) {
  const take = request?.headers.get("cut-take");
  if (take) await env.WITNESS.fetch(`https://witness.invalid/${take}/${stage}`);
}

async function ring({ name, context: { storage } }, proceed) {
  const way = draw(name, ["in a row", "at once"], 4);
  if (way) report(`An alarm fires twice ${way}`);
  if (way === "in a row") await proceed();
  await Promise.all(way === "at once" ? [proceed(), proceed()] : [proceed()]);
  const soon = Date.now() + PAUSE_MS;
  if (name === "Jobs" && (await storage.getAlarm()) > soon) await storage.setAlarm(soon);
}

export default {
  async invoke(invocation, proceed) {
    if (invocation.kind === "alarm") return ring(invocation, proceed);
    if (invocation.name.startsWith("PUT /api/saboteur")) {
      state = Number(new URL(invocation.request.url).searchParams.get("seed"));
      return new Response(null, { status: 204 });
    }
    await announce(invocation, "arrived");
    return proceed();
  },

  async call({ service, binding, method, statements }, proceed, invocation) {
    const sort = [invocation.kind, binding, method, statements[0]?.sql].join();
    const when = SERVICES[service] && draw(sort, ["before", "after"]);
    if (!when) return (await Promise.all([proceed(), method === "put" && announce(invocation, "storing")]))[0];
    if (when === "after") await proceed();
    report(`${SERVICES[service]} fails ${when} taking effect`);
    throw new Error("Injected by the saboteur");
  },
};
