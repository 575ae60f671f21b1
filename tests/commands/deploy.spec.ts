// The real wrangler, against a stand-in for Cloudflare. Each call of it takes about a second.
import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Cloudflare } from "../support/cloudflare.ts";
import { test as base, expect } from "../support/fixtures.ts";
import { ROOT } from "../support/program.ts";

const test = base.extend({
  cloudflare: async ({ playwright: _ }, use) => {
    const cloudflare = await new Cloudflare().start();
    await use(cloudflare);
    cloudflare.stop();
    expect(cloudflare.strays).toEqual([]);
  },

  /** A program from `sayso new`, with this checkout as its package. */
  study: async ({ folder, cloudflare }, use) => {
    const outer = folder({});
    const [dir, settings] = [join(outer.folder, "study"), join(outer.folder, "settings")];
    await outer.run(["new", "study"]);
    mkdirSync(join(dir, "node_modules/.bin"), { recursive: true });
    symlinkSync(ROOT, join(dir, "node_modules/sayso"));
    symlinkSync("../sayso/cli/bin/sayso.mjs", join(dir, "node_modules/.bin/sayso"));
    const own = { CI: "", XDG_CONFIG_HOME: settings, NODE_COMPILE_CACHE: join(ROOT, "node_modules/.cache/node") };
    const config = () => readFileSync(join(dir, "wrangler.toml"), "utf8");
    const edit = (from, to) => outer.write({ "study/wrangler.toml": config().replace(from, to) });
    await use({
      keys: join(settings, "sayso/keys"),
      config,
      write: (path, text) => outer.write({ [`study/${path}`]: text }),
      edit,
      restoreKey: (id: string, text: string) => outer.write({ [`settings/sayso/keys/${id}.env`]: text }),
      /** With its bucket, as an earlier deploy left them. */
      addDatabase(jurisdiction?: string) {
        const database = cloudflare.addDatabase({ name: "study", jurisdiction });
        cloudflare.addBucket(`${jurisdiction ?? "default"}/study`);
        edit('database_name = "study"', `$&\ndatabase_id = "${database.uuid}"`);
        return database;
      },
      async run(words, env = {}) {
        const result = await outer.run([...words.split(" "), "study"], { ...cloudflare.env, ...own, ...env });
        return { ...result, all: result.stdout + result.stderr };
      },
    });
  },
});

const failure = (words) => ({ status: 1, all: expect.stringContaining(words) });
const success = (words) => ({ status: 0, all: expect.stringContaining(words) });

test("a first deploy that fails midway is finished by the next, with the key that it had saved", async ({
  study,
  cloudflare,
}) => {
  const written = study.config();
  cloudflare.broken = /^PATCH .*secrets-bulk/;
  expect(await study.run("deploy --jurisdiction eu")).toMatchObject(failure("Broken on purpose"));
  const copy = join(study.keys, readdirSync(study.keys)[0]);
  const kept = readFileSync(copy, "utf8");
  expect(statSync(copy).mode & 0o777).toBe(0o600);

  cloudflare.broken = undefined;
  // Left by some earlier use of the name, so its link was never printed for this database.
  cloudflare.workers.set("study", { secrets: { OWNER_SECRET: "stale" }, metadata: { bindings: [] } });
  const first = await study.run("deploy");
  const { secrets, metadata, assets, modules } = cloudflare.workers.get("study");
  expect(first).toMatchObject(success(`https://study.team.workers.dev/admin/#owner=${secrets.OWNER_SECRET}`));
  expect(first.stdout).toContain("Using the bucket study, in the jurisdiction eu, which exists already");
  expect(first.stdout.split("#owner=")[1]).toContain(copy);
  expect(kept).toBe(`IDENTITY_KEY=${secrets.IDENTITY_KEY}\n`);
  expect(new Set(Object.values(secrets).filter((secret) => secret.length === 64)).size).toBe(3);
  for (const key of [secrets.IDENTITY_KEY, secrets.COOKIE_KEY]) expect(first.all + study.config()).not.toContain(key);
  expect(cloudflare.databases).toMatchObject([{ name: "study", jurisdiction: "eu" }]);
  const [{ uuid, sqlite }] = cloudflare.databases;
  const applied = sqlite.prepare("SELECT name FROM d1_migrations").all();
  expect(applied.map(({ name }) => name)).toEqual(readdirSync(join(ROOT, "worker/migrations")));
  expect(metadata.bindings).toContainEqual({ name: "DB", type: "d1", database_id: uuid });
  expect(metadata.bindings).toContainEqual({
    name: "FILES",
    type: "r2_bucket",
    bucket_name: "study",
    jurisdiction: "eu",
  });
  expect(metadata.observability).toMatchObject({ enabled: true, logs: { invocation_logs: false } });
  expect(assets).toEqual(expect.arrayContaining(["/en/index.html", "/_catalog/catalog.json"]));
  expect(modules).toContainEqual(expect.stringMatching(/\.wasm$/));
  expect(study.config().replace(/^(database_id|jurisdiction|SAYSO_URL) = .*\n/gm, "")).toBe(written);
  expect(await study.run("deploy --jurisdiction us")).toMatchObject(failure("cannot move"));
});

test("cookie keys rotate and retire, and no later deploy replaces or revives a key", async ({ study, cloudflare }) => {
  const [IDENTITY_KEY, COOKIE_KEY, OWNER_SECRET] = ["identity", "cookie", "owner"];
  const secrets = { IDENTITY_KEY, COOKIE_KEY, OWNER_SECRET };
  study.restoreKey(study.addDatabase().uuid, "");
  cloudflare.workers.set("study", { secrets, metadata: { bindings: [] } });
  expect(await study.run("rotate-key")).toMatchObject(success("COOKIE_KEY_2 signs"));
  const { COOKIE_KEY_2 } = secrets;
  expect(secrets).toEqual({ IDENTITY_KEY, COOKIE_KEY, COOKIE_KEY_2: expect.stringMatching(/^\w{64}$/), OWNER_SECRET });
  expect(await study.run("rotate-key --retire")).toMatchObject(success("Deleted COOKIE_KEY."));
  study.write("content/program.toml", 'name = "Study"\nlanguages = ["en"]\nsign_in = ["google"]');
  const merged = await study.run("deploy --env production", { CI: "true", CLOUDFLARE_ENV: "staging" });
  expect(merged).toMatchObject(success("Deployed study"));
  expect(merged.all).toContain("npx wrangler secret put GOOGLE_CLIENT_SECRET");
  expect(merged.all).not.toContain("#owner=");
  cloudflare.broken = /^GET .*secrets$/;
  expect(await study.run("deploy")).toMatchObject(failure("`wrangler secret list` failed"));
  cloudflare.broken = undefined;
  expect(cloudflare.workers.get("study").secrets).toEqual({ IDENTITY_KEY, COOKIE_KEY_2, OWNER_SECRET });

  expect(await study.run("owner-link", { CI: "true" })).toMatchObject(failure("your own machine"));
  const link = await study.run("owner-link");
  expect(secrets.OWNER_SECRET).not.toBe(OWNER_SECRET);
  expect(link).toMatchObject(success(`#owner=${secrets.OWNER_SECRET}`));
});

test("a restored program keeps its jurisdiction and gets no wrong key, and the doctor says what is amiss", async ({
  study,
  cloudflare,
  shared,
}) => {
  const { uuid, sqlite } = study.addDatabase("eu");
  sqlite.exec(readFileSync(join(ROOT, "worker/migrations/0001_start.sql"), "utf8"));
  sqlite.exec("INSERT INTO accounts (id, created_at) VALUES ('someone', 0)");
  sqlite.exec("INSERT INTO settings VALUES ('identity_key', 'that of another key')");
  study.restoreKey(uuid, `IDENTITY_KEY="${"0".repeat(64)}"\r\n`);
  expect(await study.run("deploy --jurisdiction eu")).toMatchObject(failure("so it was not sent"));
  expect([cloudflare.workers.size, ...cloudflare.buckets.keys()]).toEqual([0, "eu/study"]);
  expect(study.config()).toContain('bucket_name = "study"\njurisdiction = "eu"');

  cloudflare.buckets.get("eu/study").enabled = true;
  const { status, stdout } = await study.run("doctor", { SAYSO_URL: shared.url });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/lacks 0001.*Anyone can fetch.*no Worker study/s)]);
});

test("a first deploy takes over neither a Worker that has a key nor a public bucket", async ({ study, cloudflare }) => {
  const written = study.config();
  cloudflare.workers.set("study", { secrets: { IDENTITY_KEY: "theirs" } });
  expect(await study.run("deploy --jurisdiction eu")).toMatchObject(failure("point it at an empty database"));
  expect(cloudflare.buckets.size).toBe(0);

  cloudflare.workers.clear();
  cloudflare.addBucket("eu/study").domains.push({ domain: "files.example", enabled: true, status: {} });
  const remedy = "r2 bucket domain remove study --domain files.example --jurisdiction eu";
  expect(await study.run("deploy --jurisdiction eu")).toMatchObject(failure(remedy));
  expect([study.config(), cloudflare.databases, cloudflare.workers.size]).toEqual([written, [], 0]);
});

test("a first deploy takes over no database that is in use, and is not made from CI", async ({ study, cloudflare }) => {
  const written = study.config();
  expect(await study.run("deploy", { CI: "true" })).toMatchObject(failure("your own machine"));
  const { uuid, sqlite } = cloudflare.addDatabase({ name: "study-staging" });
  sqlite.exec("CREATE TABLE theirs (id)");
  expect(await study.run("deploy --env staging")).toMatchObject(failure(`database_id = "${uuid}"`));
  expect([study.config(), cloudflare.buckets.size, cloudflare.workers.size]).toEqual([written, 0, 0]);
});

test("a recorded ID of the wrong database is refused: empty, another application's or another name's", async ({
  study,
  cloudflare,
}) => {
  const database = study.addDatabase();
  cloudflare.workers.set("study", { secrets: { IDENTITY_KEY: "live" } });
  expect(await study.run("deploy")).toMatchObject(failure("point it at an empty database"));
  database.sqlite.exec("CREATE TABLE theirs (id)");
  expect(await study.run("deploy")).toMatchObject(failure("tables that are not Sayso's"));
  database.name = "study-staging";
  expect(await study.run("deploy")).toMatchObject(failure("is that of study-staging"));
  expect(database.sqlite.prepare("SELECT name FROM sqlite_master").all()).toEqual([{ name: "theirs" }]);
  expect(cloudflare.workers.get("study")).toEqual({ secrets: { IDENTITY_KEY: "live" } });
});

test("a dry run builds each environment with no account, and changes nothing", async ({ study, cloudflare }) => {
  const written = study.config();
  for (const [env, name] of Object.entries({ production: "study", staging: "study-staging" })) {
    const { status, all } = await study.run(`deploy --dry-run --jurisdiction eu --env ${env}`, {
      CLOUDFLARE_API_TOKEN: "",
    });
    expect(status, all).toBe(0);
    for (const binding of [`DB (${name})`, `FILES (${name})`, "JOBS (Jobs)"]) expect(all).toContain(`env.${binding}`);
    expect(all).not.toMatch(/warning.*(configuration|wrangler\.toml)/i);
  }
  expect([study.config(), cloudflare.requests]).toEqual([written, 0]);
  expect(await study.run("deploy --dry-run --env stagign")).toMatchObject(failure("no [env.stagign]"));
});

test("a configuration that would expose or mix data is named, and is not deployed", async ({ study, cloudflare }) => {
  expect(await study.run("doctor --env staging")).toMatchObject(success("has not been deployed yet"));
  const faults = [
    [', "/_catalog/*"', "", '"/_catalog/*" would be public'],
    ['bucket_name = "study-staging"', 'bucket_name = "study"', "share a bucket"],
    ['database_name = "study-staging"', 'database_name = "study"', "share a database"],
    [/(name = "study"\n)(.*)routes = \[\]/s, '$1routes = ["study.example/*"]\n$2', "share a route"],
    ["invocation_logs = false", "", "IP addresses"],
    ['{ name = "JOBS", class_name = "Jobs" },', "", '"JOBS"'],
    ["[vars]", '[vars]\nIDENTITY_KEY = "x"\nMAIL_FROM = "team@study.example"', "would replace the secret"],
    ["node_modules/sayso/worker/migrations", "migrations", "does not name Sayso's migrations"],
  ];
  for (const [from, to] of faults) study.edit(from, to);
  const doctor = await study.run("doctor");
  for (const [, , words] of faults) expect(doctor).toMatchObject(failure(words));
  expect(doctor).toMatchObject(failure("could not send mail"));
  expect(await study.run("deploy")).toMatchObject(failure("Nothing was deployed"));
  expect(cloudflare.requests).toBe(0);
});

test("the doctor checks a running program, and asks it to check itself only with a token", async ({
  shared,
  folder,
}) => {
  const local = await shared.run(["doctor"]);
  expect([local.status, local.stdout]).toEqual([0, expect.stringMatching(/is healthy.*catalog is private/s)]);
  const { checks } = await shared.owner.ok("/deployment");
  expect(checks).not.toEqual([]);
  for (const { name } of checks) expect(local.stdout).toContain(name);

  const doctor = (env) => folder({}).run(["doctor"], { SAYSO_URL: shared.url, ...env });
  expect(await doctor({})).toMatchObject({ status: 0, stdout: expect.stringContaining("Set SAYSO_TOKEN") });
  expect(await doctor({ SAYSO_TOKEN: "wrong" })).toMatchObject({ status: 1, stdout: expect.stringContaining("401") });
  expect((await doctor({ SAYSO_URL: `${shared.url}/en` })).status).toBe(1);
});
