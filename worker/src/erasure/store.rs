//! Orders and sweeps in D1.

use crate::{
    http::Result,
    participants::{ALL_IDS, CURRENT_ID},
    platform::{Db, Query, column, sql},
};
use sayso_domain::{
    Time,
    api::jobs::{Action, Job, JobEffect, JobState},
    erasure::Order,
    ids::{JobId, SpeakerId},
};
use serde::{Deserialize, Serialize};

/// The start of a statement that selects an order's ID, a prefix, and the time up to which a file without a row goes.
pub const SWEEP: &str = "INSERT INTO sweeps (erasure, prefix, strays_until)";
pub const FOR_EVER: &str = "9000000000000000";

/// What the statements of an order share, where the participant stays.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub speaker: &'a SpeakerId,
    pub id: &'a JobId,
    pub at: i64,
}

impl Step<'_> {
    /// `text` ends in a `WHERE` clause, and does nothing unless the order is stored. In it, `{speaker}` is the current
    /// ID, `{ids}` all of theirs, `?2` the order's ID, `?3` its time and `?4` the value.
    pub fn query(self, text: &str, value: impl Serialize) -> Query {
        let text = text.replace("{speaker}", CURRENT_ID).replace("{ids}", ALL_IDS);
        let text = format!("{text} AND EXISTS (SELECT 1 FROM erasures WHERE erasures.id = ?2) AND ?4 NOTNULL");
        sql!(text, self.speaker, self.id, self.at, value)
    }
}

pub fn keep(order: &Order, speaker: Option<&SpeakerId>) -> Query {
    let keep = format!("INSERT OR IGNORE INTO erasures (speaker_id, id, at, entry) VALUES ({CURRENT_ID}, ?2, ?3, ?4)");
    sql!(keep, speaker, order.id, order.at, order)
}

/// It is done after the first sweeps.
pub async fn job(db: &Db, id: &JobId) -> Result<Option<Job>> {
    #[derive(Deserialize)]
    struct Row {
        #[serde(deserialize_with = "column::time")]
        at: Time,
        done: u32,
    }
    let query = "SELECT at, logged AND NOT EXISTS (SELECT 1 FROM sweeps WHERE due_at = 0 AND erasure = ?1) AS done
        FROM erasures WHERE id = ?1";
    Ok(db.run(sql!(query, id)).await?.first()?.map(|Row { at, done }| Job {
        id: id.clone(),
        action: Action::Erase {},
        made_for: Vec::new(),
        state: if done == 1 { JobState::Done } else { JobState::Running },
        done,
        total: 1,
        effect: JobEffect { changed: done, ..JobEffect::default() },
        error: None,
        created_at: at,
    }))
}

#[derive(Deserialize)]
pub struct Unlogged {
    pub id: JobId,
    pub at: i64,
    pub entry: String,
}

#[derive(Deserialize)]
pub struct Sweep {
    number: i64,
    pub prefix: String,
    pub after: Option<String>,
    pub strays_until: i64,
}

pub async fn waiting(db: &Db, now: Time) -> Result<(Vec<Unlogged>, Option<Sweep>)> {
    let [unlogged, sweep] = db
        .batch([
            sql!("SELECT id, at, entry FROM erasures WHERE NOT logged ORDER BY at LIMIT 20"),
            sql!("SELECT * FROM sweeps WHERE due_at <= ?1 ORDER BY due_at, number LIMIT 1", now.timestamp_millis()),
        ])
        .await?;
    Ok((unlogged.all()?, sweep.first()?))
}

pub async fn note_logged(db: &Db, orders: &[Unlogged]) -> Result<()> {
    let ids = Vec::from_iter(orders.iter().map(|order| &order.id));
    db.run(sql!("UPDATE erasures SET logged = 1 WHERE id IN (SELECT value FROM json_each(?1))", ids)).await.map(drop)
}

/// A key, when it arrived, and the recording that its name is that of.
pub type File = (String, u64, String);

/// A file that has a row never goes, and nor does one that may be about to get its row.
pub async fn doomed(db: &Db, strays_until: i64, files: &[File]) -> Result<Vec<String>> {
    let query = "SELECT value ->> 0 AS value FROM json_each(?1) file
        WHERE (file.value ->> 1 <= ?2 OR file.value ->> 2 IN (SELECT id FROM deleted_recordings))
          AND NOT EXISTS (SELECT 1 FROM recordings WHERE id = file.value ->> 2 AND object_key = file.value ->> 0)
          AND NOT EXISTS (SELECT 1 FROM journal_entries WHERE object_key = file.value ->> 0)";
    db.run(sql!(query, files, strays_until)).await?.values()
}

/// `after` is the last key that was dealt with, if more follow.
pub async fn advance(db: &Db, sweep: &Sweep, after: Option<&str>) -> Result<()> {
    let query = match after {
        Some(after) => sql!("UPDATE sweeps SET after = ?2 WHERE number = ?1", sweep.number, after),
        None => sql!("DELETE FROM sweeps WHERE number = ?1", sweep.number),
    };
    db.run(query).await.map(drop)
}
