// `node backdate.ts STATE TAG SINCE`: spreads over the past month the participants whom `sayso demo` has just made.
// The API takes its times from the server's clock, rightly, so this goes to the local databases' own files.
// The counters must have folded the whole ledger.
import { globSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";

const DAY_MS: number = 86_400_000;
const QUARTER_HOUR_MS: number = 900_000;

/** 11 and 30 have no common factor, so any 30 people in a row get 30 different days. */
const CHOOSE: string = `CREATE TEMP TABLE shifts AS SELECT speaker_id, number * 11 % 30 * ${DAY_MS} AS ms
  FROM participants JOIN tags USING (speaker_id) WHERE tag = ? AND created_at >= ?`;

/** A person's sittings follow their sign-up, up to three days apart. */
const MOVE: string = `
  CREATE TEMP TABLE sitting_shifts AS
    SELECT id, ms - (row_number() OVER (own ORDER BY opened_at) - 1) * min(3 * ${DAY_MS}, ms / count(*) OVER own) AS ms
    FROM sittings JOIN shifts USING (speaker_id) WINDOW own AS (PARTITION BY speaker_id);
  UPDATE sittings SET opened_at = opened_at - s.ms, listed_at = listed_at - s.ms
    FROM sitting_shifts s WHERE s.id = sittings.id;
  UPDATE recordings SET recorded_at = recorded_at - s.ms, received_at = received_at - s.ms
    FROM sitting_shifts s WHERE s.id = sitting_id;
  UPDATE agreements SET answered_at = answered_at - s.ms FROM shifts s WHERE s.speaker_id = agreements.speaker_id;
  UPDATE memberships SET joined_at = joined_at - s.ms FROM shifts s WHERE s.speaker_id = memberships.speaker_id;
  UPDATE participants SET created_at = created_at - s.ms, enrolled_at = enrolled_at - s.ms, shares_for = iif(shares NOTNULL, -1, NULL),
      last_recorded_at = (SELECT max(recorded_at) FROM recordings WHERE speaker_id = s.speaker_id)
    FROM shifts s WHERE s.speaker_id = participants.speaker_id;`;

/** A recording and its ledger entry are written together, so the two tables have them in the same order. */
const RECOUNT: string = `
  UPDATE ledger SET entry = json_set(entry, '$.recorded.quarter', recorded_at / ${QUARTER_HOUR_MS})
    FROM (SELECT number, row_number() OVER (ORDER BY number DESC) AS place FROM ledger WHERE entry -> 'recorded' NOTNULL) e
    JOIN (SELECT recorded_at, sitting_id, row_number() OVER (ORDER BY number DESC) AS place FROM recordings) USING (place)
    WHERE e.number = ledger.number AND sitting_id IN (SELECT id FROM sitting_shifts);
  DELETE FROM counters.activity;
  INSERT INTO counters.activity
    SELECT ifnull(seen_by, ''), recorded_at / ${QUARTER_HOUR_MS}, count(*), sum(duration_ms) FROM recordings GROUP BY 1, 2;`;

const [state = "", tag = "", since = ""]: string[] = process.argv.slice(2);

function fileOf(folder: string): string {
  const file = globSync(`data/${folder}/*.sqlite`, { cwd: state }).find((path) => !path.endsWith("metadata.sqlite"));
  if (!file) throw new Error(`There is no database in ${join(state, "data", folder)}.`);
  return join(state, file);
}

const database: DatabaseSync = new DatabaseSync(fileOf("d1/*"), { timeout: 10_000 });
database.prepare("ATTACH ? AS counters").run(fileOf("do/*-Counters"));
database.prepare(CHOOSE).run(tag, Number(since));
database.exec(`BEGIN IMMEDIATE; ${MOVE} ${RECOUNT} COMMIT;`);
database.close();
