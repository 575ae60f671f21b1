// Writes participants and recordings straight into D1's file, as copies of rows that the Worker itself wrote.
import { randomBytes } from "node:crypto";
import { DatabaseSync } from "node:sqlite";
import { seeded } from "./random.ts";

/** Takes in a sitting. The last is a second try at the task before it. */
export const SITTING = 20;
const REVIEWED_ONE_IN = 10;
const [TAKE_EVERY_MS, DAY_MS] = [30_000, 86_400_000];
const hex = (bytes) => randomBytes(bytes).toString("hex");
const sqlHex = (bytes) => `lower(hex(randomblob(${bytes})))`;

/** No workerd may have the file open meanwhile. */
export class Loader {
  #db;
  #statements = new Map();
  #random = seeded("loader");

  constructor(file) {
    this.#db = new DatabaseSync(file);
    this.#db.exec("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -1000000; BEGIN");
  }

  [Symbol.dispose]() {
    this.#db.exec("COMMIT; PRAGMA journal_mode = WAL");
    this.#db.close();
  }

  /**
   * Adds people who are as `speaker` was on signing up, each with an address and one of 20 tags. `ledger` is the entries
   * that this signing up made.
   */
  copyPerson({ speaker, ledger }, copies) {
    const rowsOf = (table) => this.#all(`SELECT * FROM ${table} WHERE speaker_id = ?`, speaker);
    const [[now], [account], agreements] = ["participants", "accounts", "agreements"].map(rowsOf);
    const unrecorded = { recordings: 0, recorded_ms: 0, tasks_done: 0, last_recorded_at: null };
    const person = { ...now, ...unrecorded, remaining_tasks: now.remaining_tasks + now.tasks_done };
    const [identity] = this.#all("SELECT * FROM identities WHERE account_id = ?", account.id);
    const [signature] = this.#all("SELECT * FROM signatures WHERE agreement_id = ?", agreements[0].id);
    const alike = ["identifying_answers", "memberships", "assignments"].map((table) => [table, rowsOf(table)]);
    const study = rowsOf("memberships")[0]?.study;
    return Array.from({ length: copies }, (_, at) => {
      const speaker_id = this.#speakerId();
      const created_at = person.created_at - Math.floor((365 + 30 * this.#random()) * DAY_MS);
      const [account_id, name] = [hex(16), speaker_id.toLowerCase()];
      this.#insert("participants", { ...person, speaker_id, version: hex(8), created_at, enrolled_at: created_at });
      this.#insert("accounts", { ...account, id: account_id, speaker_id, created_at });
      this.#insert("identities", { ...identity, subject: hex(32), account_id, created_at });
      this.#insert("contacts", { speaker_id, email: `person.${name}@example.org` });
      this.#insert("tags", { speaker_id, tag: `clinic-${at % 20}` });
      for (const [table, rows] of alike) for (const row of rows) this.#insert(table, { ...row, speaker_id });
      for (const agreement of agreements) {
        const id = hex(16);
        this.#insert("agreements", { ...agreement, id, speaker_id, answered_at: created_at });
        this.#insert("signatures", { ...signature, agreement_id: id });
      }
      for (const entry of ledger) this.#insert("ledger", { entry });
      if (study) {
        const id = { folded: `c-${name}`, external_id: `C-${speaker_id}`, created_at, assigned_at: created_at };
        this.#insert("external_ids", { ...id, study, speaker_id });
      }
      return speaker_id;
    });
  }

  /**
   * Adds each of `sittings`, given as `{ speaker, taskset, model }`. `model` is the ID of a measured recording of that
   * taskset, by someone in the same studies. `tasks` has each taskset's tasks, which a speaker records in order.
   */
  record(sittings, tasks) {
    this.#db.exec("CREATE TEMP TABLE tasks (taskset, position, id, text, PRIMARY KEY (taskset, position))");
    for (const [taskset, list] of Object.entries(tasks)) {
      for (const [position, { id, text }] of list.entries()) this.#insert("tasks", { taskset, position, id, text });
    }
    this.#db.exec("CREATE TEMP TABLE takes (take INTEGER PRIMARY KEY)");
    for (let take = 0; take < SITTING; take++) this.#insert("takes", { take });
    const counted = this.#all(
      "SELECT speaker_id, taskset, count(DISTINCT task) AS tasks FROM recordings GROUP BY 1, 2",
    );
    const done = new Map(counted.map((row) => [row.speaker_id + row.taskset, row.tasks]));
    const insertTakes = this.#takesSql();
    let [{ last }] = this.#all("SELECT seq AS last FROM sqlite_sequence WHERE name = 'recordings'");
    const yearAgo = Date.now() - 365 * DAY_MS;
    for (const [at, { speaker, taskset, model }] of sittings.entries()) {
      const [sitting, opened, from] = [hex(16), yearAgo + last * TAKE_EVERY_MS, done.get(speaker + taskset) ?? 0];
      this.#run(OPEN_SITTING, { sitting, speaker, model, opened });
      const { changes } = this.#run(insertTakes, { sitting, speaker, model, opened, from });
      if (changes !== SITTING) throw new Error(`${speaker} has run out of tasks in ${taskset}.`);
      // Measures come later and make each row longer, which decides how full the table's pages are.
      this.#run(MEASURE, { last, model });
      for (const query of [COUNT, COUNT_FOR_STUDIES, ADD_TO_TOTALS, ...(at % REVIEWED_ONE_IN ? [] : REVIEW)])
        this.#run(query, { last });
      done.set(speaker + taskset, from + SITTING - 1);
      last += SITTING;
    }
    this.#db.exec(SHARES);
  }

  #takesSql() {
    const changed = {
      id: "new.id",
      speaker_id: ":speaker",
      sitting_id: ":sitting",
      task: "task.id",
      text: "task.text",
      object_key: `'audio/' || :speaker || '/' || new.id || '-' || ${sqlHex(8)} || '.wav'`,
      sha256: sqlHex(32),
      recorded_at: `:opened + take * ${TAKE_EVERY_MS}`,
      received_at: `:opened + take * ${TAKE_EVERY_MS} + 6000`,
      measure_at: "0",
      measures: "NULL",
    };
    const all = this.#all("SELECT name FROM pragma_table_info('recordings') WHERE name != 'number'");
    const columns = all.map(({ name }) => name);
    return `WITH new AS MATERIALIZED (SELECT take, :speaker || '-' || ${sqlHex(8)} AS id FROM takes)
      INSERT INTO recordings (${columns}) SELECT ${columns.map((name) => changed[name] ?? `model.${name}`)}
      FROM recordings model CROSS JOIN new CROSS JOIN tasks task
      WHERE model.id = :model AND task.taskset = model.taskset AND position = :from + min(take, ${SITTING - 2})`;
  }

  #speakerId() {
    const letters = "BCDFGHJKMNPQRSTVWXZ";
    return Array.from({ length: 10 }, () => letters[Math.floor(this.#random() * letters.length)]).join("");
  }

  #prepared(query) {
    if (!this.#statements.has(query)) this.#statements.set(query, this.#db.prepare(query));
    return this.#statements.get(query);
  }

  #all(query, ...values) {
    return this.#prepared(query).all(...values);
  }

  #run(query, ...values) {
    return this.#prepared(query).run(...values);
  }

  #insert(table, { number: _, ...row }) {
    const columns = Object.keys(row);
    this.#run(`INSERT INTO ${table} (${columns}) VALUES (${columns.map(() => "?")})`, ...Object.values(row));
  }
}

// Below, the sitting's new recordings are those whose number is above `:last`.

const OPEN_SITTING = `INSERT INTO sittings (id, speaker_id, agreements, studies, device, opened_at, listed_at)
  SELECT :sitting, :speaker, (SELECT json_group_array(number) FROM agreements WHERE speaker_id = :speaker),
    studies, device, :opened, :opened
  FROM sittings WHERE id = (SELECT sitting_id FROM recordings WHERE id = :model)`;

const MEASURE = `UPDATE recordings SET measure_at = NULL, measures = (SELECT measures FROM recordings WHERE id = :model)
  WHERE number > :last`;

const COUNT = `INSERT INTO ledger (seen_by, entry)
  SELECT seen_by, printf('{"recorded":{"taskset":"%s","task":"%s","first":%s,"quarter":%d,"duration_ms":%d}}',
    taskset, task, iif(number < :last + ${SITTING}, 'true', 'false'), recorded_at / 900000, duration_ms)
  FROM recordings WHERE number > :last`;

const COUNT_FOR_STUDIES = `INSERT INTO ledger (entry)
  SELECT json_object('seen', json_array(value, taskset, task, 1, number < :last + ${SITTING}))
  FROM recordings, json_each(seen_by) WHERE number > :last`;

const ADD_TO_TOTALS = `UPDATE participants SET recordings = recordings + ${SITTING}, recorded_ms = recorded_ms + new.ms,
    tasks_done = tasks_done + ${SITTING - 1}, remaining_tasks = remaining_tasks - ${SITTING - 1},
    last_recorded_at = max(ifnull(last_recorded_at, 0), new.at)
  FROM (SELECT speaker_id, sum(duration_ms) AS ms, max(recorded_at) AS at FROM recordings WHERE number > :last) new
  WHERE participants.speaker_id = new.speaker_id`;

const audited = (
  action,
  old,
  now,
) => `INSERT INTO audit (at, action, staff_id, speaker_id, studies, target, old, new, request_id)
  SELECT received_at, '${action}', 'owner', speaker_id, owners, id, ${old}, ${now}, ${sqlHex(8)}
  FROM recordings WHERE number > :last`;

/** Someone listens to each take and accepts it. For a study's own tasks, that is done within the study. */
const REVIEW = [
  "UPDATE recordings SET review_version = 1, review_state = 'accepted' WHERE number > :last",
  `INSERT INTO reviews (recording, version, staff_id, at, review) SELECT number, 1, 'owner', received_at,
     '{"version":1,"state":"accepted","reason":null,"note":null,"transcript":null,"personal":false,"ratings":{}}'
   FROM recordings WHERE number > :last`,
  audited("audio.review", "NULL", "NULL"),
  audited("change.review", `'{"state":"unreviewed"}'`, `'{"state":"accepted"}'`),
];

/** Each member is in one study, which sees all that they have done. */
const SHARES = `UPDATE participants SET shares_for = recordings, shares = json_array(json_object('seen_by', json_array(study),
    'recordings', recordings, 'recorded_ms', recorded_ms, 'last_recorded_at', last_recorded_at,
    'tasks_done', tasks_done, 'remaining_tasks', remaining_tasks))
  FROM memberships WHERE memberships.speaker_id = participants.speaker_id`;
