import { cpSync, existsSync, globSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  before,
  blobOf,
  contentsOf,
  EVERYTHING,
  fails,
  fill,
  flipByte,
  keyOf,
  loseObject,
  REWORDED,
  settled,
  signIn,
  succeeds,
  watched,
} from "../support/backups.ts";
import { newSecret, Person } from "../support/client.ts";
import { Export } from "../support/corpus.ts";
import { expect, test } from "../support/fixtures.ts";
import { Line } from "../support/line.ts";
import { erase, Journal, markedAudio, newMarker, OWN_DATA } from "../support/own-data.ts";
import { ageFiles } from "../support/strays.ts";

/** A new table fails the first test until a backup holds it and `fill` puts a row in it, or it is listed here. */
const LEFT_OUT = {
  sweeps: "work on files that a backup does not have",
  ledger: "counted again from the rows",
  mail_codes: "they last minutes",
  provider_visits: "they last minutes",
  console_links: "they last a day",
  review_claims: "they lapse by themselves",
  d1_migrations: "wrangler's",
  sqlite_sequence: "SQLite's",
};

/** The deployment that is restored into keeps its own rows in these too. */
const ADDED_TO = ["staff", "tokens", "audit", "owner_claims", "settings"];
const CHANGED_BY_JOB = ["jobs", "job_people", "participants"];

const tablesOf = (program) =>
  program
    .sql("SELECT name FROM sqlite_master WHERE type = 'table' AND substr(name, 1, 4) != '_cf_'")
    .map(({ name }) => name);
const rowsOf = (program, table) =>
  program
    .sql(`SELECT * FROM ${table}`)
    .map((row) => JSON.stringify(row))
    .sort();
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8"));
const keysIn = (folder) => Object.keys(contentsOf(join(folder, "files")));
const holds = (folder, marker) =>
  globSync("**", { cwd: folder }).some((path) => path.includes(marker)) ||
  Object.values(contentsOf(folder)).some((bytes) => bytes.includes(marker));

test("a backup, restored into an empty deployment, gives the same program", async ({ serve }) => {
  const [source, target] = await Promise.all([serve(EVERYTHING), serve({ ...EVERYTHING, ...REWORDED })]);
  const { ada, twin, erased, journal, entry, spoken } = await fill(source);
  const folder = join(source.folder, "kept/nightly");
  const [backup, restore] = [
    ["backup", folder, "--jobs", "1"],
    ["restore", folder, "--jobs", "1"],
  ];
  const exported = await Export.of(source, "export", "audiofolder");
  const stats = await source.owner.ok("/stats");
  // As if a job were half done.
  source.sql("INSERT INTO job_people SELECT max(number), ? FROM jobs", ada.speaker);
  const tables = tablesOf(source).filter((table) => !(table in LEFT_OUT));
  const rows = Object.fromEntries(tables.map((table) => [table, rowsOf(source, table)]));
  const expectSameRows = (tables) => {
    for (const table of tables) {
      const expected = ADDED_TO.includes(table) ? expect.arrayContaining(rows[table]) : rows[table];
      expect(rowsOf(target, table), table).toEqual(expected);
    }
  };

  await test.step("a first run that is killed goes on where it was, and fetches each file once", async () => {
    const secondRun = async (kill) => {
      await fails(source.run(backup), "Another backup or restore is using");
      return kill();
    };
    const killed = await watched(source, backup, before("/stored/object", secondRun, 4));
    expect(killed).toMatchObject({ status: "SIGKILL", asked: { length: 3 } });
    await fails(target.run(restore), "No backup into", "has finished");
    const resumed = await succeeds(watched(source, backup));
    expect(resumed.stdout).toContain("IDENTITY_KEY");
    expect([...killed.asked, ...resumed.asked].sort()).toEqual(keysIn(folder));
    for (const path of ["", ...globSync("**", { cwd: folder })]) {
      expect(statSync(join(folder, path)).mode & 0o077, path).toBe(0);
    }
  });

  await test.step("it holds every table but those left out on purpose", async () => {
    const pages = Object.values(contentsOf(join(folder, "rows"))).flatMap((json) => JSON.parse(json).tables ?? []);
    const filled = new Set(pages.flatMap(({ table, rows }) => (rows.length ? [table] : [])));
    expect([...filled].sort()).toEqual(tables.sort());
  });

  await test.step("a restore that is refused changes nothing", async () => {
    const copy = join(source.folder, "copy");
    const spoiled = (spoil, ...words) => {
      rmSync(copy, { recursive: true, force: true });
      cpSync(folder, copy, { recursive: true });
      const manifest = manifestOf(copy);
      spoil(manifest);
      writeFileSync(join(copy, "manifest.json"), JSON.stringify(manifest));
      return fails(target.run(["restore", copy]), ...words);
    };
    const [first, second] = keysIn(folder).map((key) => join(copy, "files", key));
    const page = join(copy, "rows", Object.keys(contentsOf(join(folder, "rows")))[0]);
    await spoiled(() => [flipByte(first), rmSync(second)], `${first} does not match`, `${second} is missing`);
    await spoiled(() => flipByte(page), `${page} does not match`, "nothing was restored");
    await spoiled((manifest) => manifest.version++, "a newer Sayso wrote it");
    await spoiled(({ origin }) => origin.migrations.push("9999_later.sql"), "newer");
    await spoiled(({ contents }) => (contents.parts[0].name = "../.."), "not a name that a backup can hold");
    await fails(target.run(["restore", "content"]), "is not a backup");
    await fails(source.run(restore), "has participants");
    const { token } = await target.owner.ok("/tokens", { role: "admin" });
    await fails(target.run(restore, { SAYSO_TOKEN: token }), "Only an owner can restore");
    await target.configure({ IDENTITY_KEY: newSecret() });
    await fails(target.run(restore), "another IDENTITY_KEY", "wrangler secret put IDENTITY_KEY");
    await target.configure({});
    expect(await target.owner.ok("/stats")).toMatchObject({ participants: 0 });
    expect(await target.owner.all("/stored/objects")).toEqual([]);
  });

  await test.step("so does a backup that is refused", async () => {
    const kept = contentsOf(folder);
    await fails(target.run(backup), "holds a backup of another program");
    await fails(source.run(["backup", "content"]), "neither empty nor a backup");
    expect(existsSync(join(source.folder, "content/manifest.json"))).toBe(false);
    expect(contentsOf(folder)).toEqual(kept);
  });

  await test.step("a restore that is killed leaves the deployment closed, and goes on where it was", async () => {
    const amidFiles = await watched(
      target,
      restore,
      before("/restore/file?", (kill) => kill(), 3),
    );
    const amidRows = await watched(
      target,
      restore,
      before("/restore/rows", (kill) => kill(), 4),
    );
    const atTheEnd = await watched(
      target,
      restore,
      before("/restore/finish", (kill) => kill()),
    );
    for (const { status } of [amidFiles, amidRows, atTheEnd]) expect(status).toBe("SIGKILL");
    await target.stop();
    await target.start();
    expect(target.output).toContain("closed until");
    await target.cron();
    const visitor = new Person(target.url);
    expect((await visitor.post("/auth/account-number", { secret: ada.secret })).refusal).toBe("503 restoring");
    expect((await target.owner.get("/stats")).refusal).toBe("503 restoring");
    expectSameRows(tables);
    const finished = await succeeds(
      watched(
        target,
        restore,
        before("/restore/finish", () => "lose-reply"),
      ),
    );
    expect(finished.stdout).toContain("sayso verify");
    expect([amidFiles, amidRows, atTheEnd, finished].flatMap(({ asked }) => asked).sort()).toEqual(keysIn(folder));
  });

  await test.step("the job goes on, and the other rows, the counts and the export are the same", async () => {
    await expect.poll(() => rowsOf(target, "job_people"), { intervals: [20] }).toEqual([]);
    await settled(target);
    expectSameRows(tables.filter((table) => !CHANGED_BY_JOB.includes(table)));
    expect(await target.owner.ok("/stats")).toEqual(stats);
    const again = await Export.of(target, "export", "audiofolder");
    expect(exported.ids.length).toBeGreaterThan(3);
    expect(contentsOf(again.folder)).toEqual(contentsOf(exported.folder));
    await succeeds(target.run(["verify"]));
  });

  await test.step("people sign in and record on, and the erased stay so", async () => {
    const back = await signIn(target, ada);
    expect((await (await signIn(target, twin)).ok("/me")).speaker_id).toBe(ada.speaker);
    expect((await journal.as(back).audio(entry)).bytes).toEqual(spoken);
    await back.catchUp();
    expect(await back.say("basic 2")).toContain(ada.speaker);
    const picture = back.tasks.find(({ text }) => text === "What is here?");
    expect(String((await back.get(`/media/${picture.media}`)).bytes)).toContain("<svg");
    await (await Person.ready(target)).record();
    expect((await new Person(target.url).post("/auth/account-number", { secret: erased.secret })).status).toBe(401);
    await succeeds(target.run(["verify", "--skip-checksums"], { SAYSO_TOKEN: source.token }));
  });

  await test.step("the restored deployment goes on with the same folder", async () => {
    expect((await succeeds(watched(target, backup))).asked).toHaveLength(2);
  });
});

test("a backup follows a program that is in use, and gives up only what people erased", async ({ serve }) => {
  const [source, target] = await Promise.all([serve(OWN_DATA), serve(OWN_DATA)]);
  const { owner } = source;
  const loseDatabase = source.bookmark();
  const folder = join(source.folder, "backup");
  const backup = ["backup", folder, "--jobs", "1"];
  const merge = (from, into) => owner.ok(`/participants/${from.speaker}/merge`, { into: into.speaker });
  const speaker = async () => {
    const [name, { body, marker }] = [newMarker("name"), markedAudio()];
    const person = await Person.ready(source, { answers: { name } });
    return Object.assign(person, { name, marker, take: await person.record(0, { body }) });
  };
  const isWhole = () => succeeds(source.run(["restore", folder, "--check"]));
  const [ann, bea, cal, dee] = [await speaker(), await speaker(), await speaker(), await speaker()];
  // So that the next three are in another part.
  await owner.ok("/participants", { rows: Array.from({ length: 25 }, () => ({ language: "en" })) });
  const [eve, fay, gus] = [await speaker(), await speaker(), await speaker()];

  await test.step("people record, merge and erase between one request and the next", async () => {
    let late: Person;
    const [doomed, first] = [await ann.record(1), (await owner.ok("/backup")).parts[0].name];
    const acts = [
      before(keyOf(source, doomed), () => erase(source, ann, `/me/recordings/${doomed}`)),
      before(keyOf(source, eve.take), () => merge(fay, ann)),
      before(keyOf(source, gus.take), () => merge(bea, gus)),
      before(keyOf(source, cal.take), async () => {
        late = await speaker();
        await merge(dee, late);
      }),
      before("/backup?", () => erase(source, cal, "/me")),
      (path) => path.includes(`/parts/${first}`) && ann.record(2),
    ];
    const { asked } = await succeeds(
      watched(source, backup, async (path) => {
        for (const act of acts) await act(path);
      }),
    );
    expect(asked).toEqual([...new Set(asked)]);
    expect([holds(folder, cal.marker), holds(folder, cal.name), holds(folder, cal.speaker)]).not.toContain(true);

    await succeeds(target.run(["restore", folder]));
    await succeeds(target.run(["verify"]));
    const heard = Object.fromEntries((await target.owner.all("/recordings")).map((one) => [one.id, one.speaker_id]));
    const owners = [ann, gus, late, eve, ann, gus].map((person) => person.speaker);
    expect([ann, bea, dee, eve, fay, gus].map(({ take }) => heard[take])).toEqual(owners);
    expect([heard[doomed], heard[cal.take]]).toEqual([undefined, undefined]);
  });

  await test.step("the next run fetches what is new and drops what was erased, but only as it ends", async () => {
    const [journal, spoken] = [await Journal.of(ann), markedAudio()];
    const entry = await journal.write({}, spoken.body);
    await succeeds(source.run(backup));
    const gone = [eve.marker, eve.name, eve.speaker, gus.marker, bea.marker, spoken.marker];
    expect(gone.map((marker) => holds(folder, marker))).not.toContain(false);
    await erase(source, eve, "/me");
    // With the take of the same task that came by the merge.
    await erase(source, gus, `/me/recordings/${gus.take}`);
    await journal.remove(entry);
    const added = keyOf(source, await ann.record(3));

    const manifest = manifestOf(folder);
    const killed = await watched(
      source,
      backup,
      before("/datasets/erased", (kill) => kill()),
    );
    expect(killed).toMatchObject({ status: "SIGKILL", asked: [added] });
    expect(manifestOf(folder)).toEqual(manifest);
    await isWhole();
    const { asked, stdout } = await succeeds(watched(source, backup));
    expect([asked, stdout]).toEqual([[], expect.stringContaining("0 newly fetched, 4 removed")]);
    expect(gone.map((marker) => holds(folder, marker))).not.toContain(true);
  });

  await test.step("damage to the folder is mended by --recheck", async () => {
    const keys = [keyOf(source, ann.take), keysIn(folder).find((key) => key.startsWith("revisions/"))];
    for (const key of keys) flipByte(join(folder, "files", key));
    await fails(source.run(["restore", folder, "--check"]), ...keys);
    expect((await succeeds(watched(source, [...backup, "--recheck"]))).asked.sort()).toEqual(keys);
    await isWhole();
  });

  await test.step("a key from the server cannot leave the folder", async () => {
    const line = await new Line().open(source);
    line.alter = ({ body }) => String(body).replace(/"key":"[^"]*"/, '"key":"../../escaped"');
    mkdirSync(join(source.folder, "other"));
    await fails(source.run(["backup", "other"], { SAYSO_URL: line.url, SAYSO_TOKEN: source.token }), "is not a name");
    line.close();
    expect(existsSync(join(source.folder, "escaped"))).toBe(false);
  });

  await test.step("a database that was rewound, or has lost rows, does not replace the backup", async () => {
    await settled(source);
    const rewind = source.bookmark();
    const forgotten = await ann.record(4);
    const file = join(folder, "files", keyOf(source, forgotten));
    await succeeds(source.run(backup));
    await settled(source);
    const manifest = manifestOf(folder);
    source.sql("DELETE FROM recordings WHERE id = ?", forgotten);
    const { stderr } = await fails(source.run(backup), "1 recording that nobody erased", forgotten, "--accept-loss");
    expect(stderr).not.toContain("earlier day");
    await rewind();
    await fails(source.run(backup), "put back to an earlier day", forgotten);
    expect(manifestOf(folder)).toEqual(manifest);
    await isWhole();
    await succeeds(source.run([...backup, "--accept-loss"]));
    expect(existsSync(file)).toBe(false);
  });

  await test.step("a file that R2 has lost or damaged is named, and the rest is backed up", async () => {
    const keys = [];
    for (let take = 0; take < 3; take++) keys.push(keyOf(source, await ann.record(4)));
    const [missing, damaged, sound] = keys;
    const held = [keyOf(source, ann.take), source.objects("revisions/")[0]];
    await settled(source);
    for (const key of [missing, ...held]) loseObject(source, key);
    flipByte(blobOf(source, damaged));
    await fails(source.run(backup), `${missing} is missing`, `${damaged} does not match`, "lacks 2 files", held[1]);
    expect(keysIn(folder)).toEqual(expect.arrayContaining([...held, sound]));
    expect((await isWhole()).stderr).toContain(`${missing} was lost before`);
  });

  await test.step("with its old bucket, a new database gets the lost files back and forgets who was erased since", async () => {
    await erase(source, gus, "/me");
    const forgotten = keyOf(source, await ann.record(4));
    await settled(source);
    await loseDatabase();
    const { asked } = await succeeds(watched(source, ["restore", folder]));
    expect((await owner.get(`/participants/${gus.speaker}`)).status).toBe(404);
    expect(asked).toContain(keyOf(source, ann.take));
    expect(asked).not.toContain(keyOf(source, dee.take));

    await settled(source);
    ageFiles(source);
    await source.cron();
    await settled(source);
    expect(source.objects(forgotten), "one forgotten take halts the sweep of strays").toEqual([forgotten]);
  });
});
