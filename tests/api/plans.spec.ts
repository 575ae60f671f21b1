import { examplesOf, staffFor, succeed } from "../support/examples.ts";
import { expect, test } from "../support/fixtures.ts";
import { METER, metered, readMeter } from "../support/meter.ts";
import { shapesOf } from "../support/operations.ts";
import { explain } from "../support/plans.ts";
import { World } from "../support/world.ts";

const STAFF_LISTS =
  /^(GET \/(participants|overview|stats|studies|consents.*|tasksets.*)|POST \/(participants\/search|datasets.*|review\/claims))$/;
const BULK = /^(POST \/(jobs.*|assignments)|Jobs|cron)$/;
const WHOLE_PERSON = /^(DELETE \/(me|participants\/{speaker_id})|GET .*\/data\/{table})$/;

/** The only scans that pass: of which tables, at which places, and only if a LIMIT can end them. */
const ALLOWED = {
  "A few rows for each member of staff, consent or release": {
    tables: ["staff", "tokens", "console_links", "consent_versions", "purged_studies", "d1_migrations"],
  },
  "Queues and short-lived rows, which are deleted once done": {
    tables: ["mail_codes", "provider_visits", "revoked_cookies", "review_claims", "sweeps", "job_people"],
  },
  "An index that holds only what is still to do": { index: /recordings_to_measure|erasures_to_log/, limited: true },
  "It stops at the first row, to learn whether there is any": {
    tables: ["identities", "memberships", "external_ids"],
    sql: /^INSERT INTO settings VALUES \('identity_key'|^SELECT 1 AS value WHERE \?1 NOT IN \(SELECT study FROM purged/,
  },
  "Staff count, filter and sort people, who are a hundredth as many as their recordings": {
    tables: ["participants", "memberships", "external_ids", "agreements"],
    at: [STAFF_LISTS, BULK, /^GET \/studies\/{id}\/external-ids$/],
  },
  "Pages in the order of an index": {
    tables: ["recordings", "audit", "jobs", "journal_entries", "ledger"],
    at: [
      /^GET \/(recordings|audit.*|jobs|journal-copies)$/,
      /^POST \/(datasets\/recordings|review\/claims)$/,
      /^Counters$/,
    ],
    limited: true,
  },
  "Searches for an email address name people only in their details": {
    index: /audit_of_addresses/,
    at: [WHOLE_PERSON, /^GET \/audit/],
  },
  "A study is purged only once": {
    tables: ["study_invitations", "memberships", "external_ids"],
    at: [/^DELETE \/studies\/{id}$/],
  },
  "A study's staff who enter addresses have its members listed once, to see who holds them": {
    tables: ["memberships"],
    at: [/^(POST \/participants|PATCH \/participants\/{speaker_id})$/],
    sql: /\bcontacts\b/,
  },
  "A backup, and a check of what is stored, go through everything by ranges of numbers": {
    index: /PRIMARY KEY \(rowid>\?/,
    at: [/^GET \/(backup|stored)/],
  },
  "It counts whatever staff choose, once for an export": { tables: ["recordings"], at: [/^POST \/datasets\/count$/] },
};

const allows = ({ tables, index, sql, at, limited }, read) =>
  (tables?.includes(read.table) ?? true) &&
  (index?.test(read.detail) ?? true) &&
  (sql?.test(read.sql) ?? true) &&
  (at?.some((place) => place.test(read.place)) ?? true) &&
  (read.isLimited || !limited);

const FILTERS = [
  ...["k7", "tag:als", "taglike:a*s", "taglike:al", "study:north", "language:en", "status:stalled", "recordings:>=1"],
  ...["tasks:0", "remainingtasks:1..10", "created:2026", "lastrecorded:never", "lastrecorded:<today", "-tag:als"],
];

/** Parameters that change a list's query, besides those that the document enumerates. */
const NARROWED = {
  "GET /recordings": ({ person }) => [{ speaker_id: undefined }, { speaker_id: person.speaker }],
  "GET /audit": ({ partner }) => [{}, { speaker_id: undefined }, { speaker_id: undefined, staff_id: partner.id }],
  "GET /me/data/{table}": (_, tables) => tables.map((table) => ({ table })),
};

/** Every order that the list offers, in each of its narrowings. */
function viewsOf(world, { route, parameters }, tables) {
  const choices = parameters.flatMap(({ name, schema }) => {
    const offered = shapesOf(world.document, schema).flatMap((shape) => shape.enum ?? []);
    return offered.length
      ? [(name === "state" ? [undefined, ...offered] : offered).map((one) => ({ [name]: one }))]
      : [];
  });
  return choices.reduce(
    (views, more) => views.flatMap((view) => more.map((one) => ({ ...view, ...one }))),
    NARROWED[route]?.(world, tables) ?? [{}],
  );
}

/** Calls each operation, and then each list again for two pages of each view. Gives the lists that had no second. */
async function drive(world) {
  // These two are there to go through everything.
  const operations = world.operations.filter(({ pattern }) => !/^\/(restore|stored\/recount)/.test(pattern));
  const isList = ({ parameters }) => parameters.some(({ name }) => name === "limit");
  const examples = (wanted) =>
    wanted.flatMap((operation) =>
      staffFor(world, operation).flatMap((staff) =>
        examplesOf(world, operation, staff).map((make) => [operation, make]),
      ),
    );
  for (const [operation, make] of examples(operations)) await succeed(operation, await make());

  const { tables } = await world.person.ok("/me/data");
  const paged = new Set();
  for (const [operation, make] of examples(operations.filter(isList))) {
    const request = await make();
    for (const view of viewsOf(world, operation, tables)) {
      const page = (cursor) =>
        succeed(operation, { ...request, values: { ...request.values, ...view, limit: 1, cursor } });
      const { next } = await page();
      if (next) paged.add(operation) && (await page(next));
    }
  }
  await world.cron();
  return operations.filter((operation) => isList(operation) && !paged.has(operation)).map(({ route }) => route);
}

function placeOf({ operations }, { kind, name }) {
  if (kind !== "request") return name;
  const asked = name.replace("/api/v1", "").split("?")[0];
  return (
    operations.find(({ route }) => new RegExp(`^${route.replace(/{\w+}/g, "[^/]+")}$`).test(asked))?.route ?? asked
  );
}

/** Each read of a table that these invocations plan, with its `place` and `sql`. */
async function readsIn(world, invocations) {
  const statements = new Map();
  for (const invocation of invocations) {
    const place = placeOf(world, invocation);
    for (const { sql, values } of invocation.statements) statements.set(place + sql, { place, sql, values });
  }
  const explained = await explain(world, [...statements.values()]);
  return explained.flatMap(({ reads, place, sql }) => reads.map((read) => ({ ...read, place, sql })));
}

const isForbidden = (read) => read.isScan && !Object.values(ALLOWED).some((rule) => allows(rule, read));
const shown = (reads) => [
  ...new Set(
    reads.map(({ place, detail, sql }) => `${place}: ${detail}, in ${sql.replace(/\s+/g, " ").slice(0, 300)}`),
  ),
];

test("no query scans a table without a reason, and no filter of participants reads a recording", async () => {
  await using world = await World.start([METER]);
  expect(await drive(world), "lists that had no second page").toEqual(["GET /me/studies", "GET /review/scales"]);
  const reads = await readsIn(world, await readMeter(world));
  expect(reads.map(({ place }) => place)).toEqual(expect.arrayContaining(["Jobs", "Measurer", "Counters", "cron"]));
  expect.soft(shown(reads.filter(isForbidden))).toEqual([]);
  const isUsed = (rule) => reads.some((read) => read.isScan && allows(rule, read));
  expect.soft(Object.keys(ALLOWED).filter((reason) => !isUsed(ALLOWED[reason]))).toEqual([]);

  const filter = async () => {
    for (const staff of [world.owner, world.partner]) {
      for (const q of FILTERS) await staff.ok(`/participants?${new URLSearchParams({ q })}`);
    }
  };
  const filtering = await readsIn(
    world,
    (await metered(world, filter)).invocations.filter(({ kind }) => kind === "request"),
  );
  expect.soft(shown(filtering.filter(({ table }) => table === "recordings"))).toEqual([]);
  expect.soft(shown(filtering.filter(isForbidden))).toEqual([]);

  await test.step("a scan is caught in each of its guises", async () => {
    for (const [name, sql] of [
      ["GET /me", "SELECT 1 FROM recordings WHERE sha256 = ''"],
      ["GET /me", "SELECT 1 FROM participants AS p WHERE p.number > 5"],
      ["GET /me", "SELECT 1 FROM recordings r WHERE review_state = 'redo'"],
      ["GET /me", "SELECT 1 FROM staff JOIN recordings r ON r.text = staff.role"],
      ["GET /me", "INSERT INTO tombstones SELECT text FROM recordings"],
      ["GET /recordings", "SELECT 1 FROM recordings r WHERE number > 5 ORDER BY bytes LIMIT 1"],
    ]) {
      const planted = await readsIn(world, [{ kind: "request", name, statements: [{ sql, values: [] }] }]);
      expect(planted.filter(isForbidden), sql).toHaveLength(1);
    }
  });
});
