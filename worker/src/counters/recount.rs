//! Counts anew from the rows, while people record.
//!
//! The rows are read a few hundred participants at a time, up to the numbers that they had reached at the start. The
//! ledger's later entries make up the rest.

use super::store::{self, Cursor, SumRow, sum};
use crate::{
    consents::STANDS,
    http::{Error, Result},
    platform::{Db, Query, Rows, column, sql},
};
use rand::rngs::OsRng;
use sayso_domain::{
    counters::{Changes, Entry},
    enrollment::Assignment,
    ids::random_hex,
};
use serde::Deserialize;

const PEOPLE_AT_ONCE: usize = 400;
/// The next of them, after the number `?1`.
const THEIRS: &str = "speaker_id IN (SELECT speaker_id FROM participants WHERE number > ?1 AND number <= ?2)";

pub struct Recounted {
    pub counts: Changes,
    pub wrong_participants: u32,
    /// The last entry that `counts` take in.
    cursor: Cursor,
}

/// The highest numbers at the start.
#[derive(Deserialize)]
struct Ends {
    participants: usize,
    recordings: i64,
    assignments: i64,
}

impl Recounted {
    /// With `mends`, participants' own totals are put right on the way.
    pub async fn from_rows(db: &Db, mends: bool) -> Result<Self> {
        let ends = ["participants", "recordings", "assignments"]
            .map(|table| format!("(SELECT ifnull(max(number), 0) FROM {table}) AS {table}"));
        let agreed =
            sum("total", "'', json_object('agreed', json_array(consent, version)), count(DISTINCT speaker_id)");
        let [ends, cursor, sums @ ..] = db
            .batch([
                sql!(format!("SELECT {}", ends.join(", "))),
                sql!("SELECT number, mark FROM ledger ORDER BY number DESC LIMIT 1"),
                sql!(format!(
                    "SELECT {} FROM participants WHERE merged_into IS NULL",
                    sum("total", "'', 'participants', count(*)")
                )),
                sql!(format!("SELECT {agreed} FROM agreements WHERE {STANDS} GROUP BY consent, version")),
                sql!(format!(
                    "SELECT {} FROM skips GROUP BY taskset, task",
                    sum("task", "taskset, task, 0, 0, count(*)")
                )),
            ])
            .await?;
        let ends: Ends = ends.first()?.ok_or_else(|| Error::internal("a count gave no row"))?;
        let mut all =
            Self { counts: Changes::default(), wrong_participants: 0, cursor: cursor.first()?.unwrap_or_default() };
        all.add_sums(&sums)?;
        for after in (0..ends.participants).step_by(PEOPLE_AT_ONCE) {
            all.add_people(db, after, &ends, mends).await?;
        }
        Ok(all)
    }

    fn add_sums(&mut self, results: &[Rows]) -> Result<()> {
        for rows in results {
            rows.all()?.into_iter().for_each(|SumRow { sum }| self.counts.add_sum(sum));
        }
        Ok(())
    }

    async fn add_people(&mut self, db: &Db, after: usize, ends: &Ends, mends: bool) -> Result<()> {
        #[derive(Deserialize)]
        struct Held {
            #[serde(deserialize_with = "column::json")]
            assignment: Assignment,
            #[serde(deserialize_with = "column::flag")]
            first: bool,
        }
        let last = after + PEOPLE_AT_ONCE;
        let recordings = |kind: &str, columns: &str, groups: &str| {
            let text = format!(
                "SELECT {} FROM recordings WHERE {THEIRS} AND number <= ?3 GROUP BY {groups}",
                sum(kind, columns)
            );
            sql!(text, after, last, ends.recordings)
        };
        let seen = format!(
            "SELECT {} FROM recordings, json_each(seen_by) WHERE {THEIRS} AND number <= ?3 GROUP BY value, taskset, task",
            sum("seen", "value, taskset, task, count(*), count(DISTINCT speaker_id)")
        );
        // What was taken back leaves an empty run, by which a task that has since left git is still found.
        let held = format!(
            "SELECT json_object('taskset', taskset, 'revision', revision, 'selection', json(iif(removed_at, '[[0,0]]', selection))) AS assignment,
                    removed_at IS NULL AND row_number() OVER (PARTITION BY speaker_id, taskset ORDER BY removed_at) = 1 AS first
             FROM assignments WHERE {THEIRS} AND number <= ?3"
        );
        let [wrong, held, sums @ ..] = db
            .batch([
                wrong_totals(after, last, mends),
                sql!(held, after, last, ends.assignments),
                sql!(seen, after, last, ends.recordings),
                recordings("task", "taskset, task, count(*), count(DISTINCT speaker_id), 0", "taskset, task"),
                recordings(
                    "total",
                    "ifnull(seen_by, ''), json_object('recordings', taskset), count(*)",
                    "seen_by, taskset",
                ),
                recordings("total", "ifnull(seen_by, ''), 'recorded_ms', sum(duration_ms)", "seen_by"),
                recordings(
                    "activity",
                    "ifnull(seen_by, ''), recorded_at / 900000, count(*), sum(duration_ms)",
                    "seen_by, recorded_at / 900000",
                ),
            ])
            .await?;
        self.wrong_participants += wrong.values::<u8>()?.len() as u32;
        for Held { assignment, first } in held.all()? {
            self.counts.fold("", Entry::Assigned { assignment, first });
        }
        self.add_sums(&sums)
    }

    /// False if one of the entries up to there may have spoilt the counts.
    pub async fn catch_up(&mut self, db: &Db, to: Cursor) -> Result<bool> {
        while self.cursor.number < to.number {
            let page = store::ledger_after(db, self.cursor).await?.filter(|(rows, _)| !rows.is_empty());
            let Some((rows, _)) = page else { return Ok(false) };
            for row in rows.into_iter().take_while(|row| row.number <= to.number) {
                if row.entry.disturbs_recount() {
                    return Ok(false);
                }
                self.cursor = Cursor { number: row.number, mark: row.mark };
                self.counts.fold(&row.seen_by, row.entry);
            }
        }
        Ok(self.cursor == to)
    }
}

/// Gives a row for each participant whose totals differ from their recordings.
fn wrong_totals(after: usize, last: usize, mends: bool) -> Query {
    const KEPT: &str = "(recordings, recorded_ms, last_recorded_at, tasks_done)";
    const ACTUAL: &str =
        "(SELECT count(*), ifnull(sum(duration_ms), 0), max(recorded_at), count(DISTINCT iif(reopened, NULL, task))
        FROM recordings WHERE speaker_id = p.speaker_id)";
    let wrong = format!("WHERE number > ?1 AND number <= ?2 AND merged_into IS NULL AND {KEPT} IS NOT {ACTUAL}");
    if !mends {
        return sql!(format!("SELECT 1 AS value FROM participants p {wrong}"), after, last);
    }
    let mend = format!(
        "UPDATE participants AS p SET version = ?3, counted_for = '', {KEPT} = {ACTUAL} {wrong} RETURNING 1 AS value"
    );
    sql!(mend, after, last, random_hex::<8>(&mut OsRng))
}
