//! Files that no row names, as an upload leaves when it fails half-way.
//!
//! Putting D1 back to an earlier day makes strays of good recordings. So cron first counts them in a lap of all R2, and
//! has them swept only if few are unexplained. It counts the young ones too, or it would meet only the few that have come
//! of age since the last lap.

use super::{
    erased_among,
    step::{files_of, recording_of},
    store::{self, SWEEP},
};
use crate::{
    audit::Entry,
    http::Result,
    platform::{self, Db, Query, bucket, sql},
};
use chrono::TimeDelta;
use sayso_domain::{
    Time,
    erasure::{STRAY_AGE, are_too_many_strays},
};
use serde::{Deserialize, Serialize};
use worker::Env;

const FOLDERS: [&str; 2] = ["audio/", "journals/"];
const PAGES_A_RUN: usize = 4;
/// No upload is under way for so long.
const SETTLED: TimeDelta = TimeDelta::hours(1);

/// It is kept in D1, and so goes back with it.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Lap {
    /// R2's. None between laps.
    cursor: Option<String>,
    /// Files that arrived by then are counted.
    counts_until: i64,
    /// Those that arrived by then are swept.
    until: i64,
    /// A restore forgets all that came after its backup. Until a lap finds no unexplained stray, one is too many.
    restored_at: Option<i64>,
    files: u32,
    /// Some stray is old enough to sweep.
    has_due: bool,
    unexplained: u32,
    rests_until: i64,
    /// How many were unexplained, if the last lap found too many.
    halted: Option<u32>,
}

async fn lap(db: &Db) -> Result<Lap> {
    let kept: Option<String> = db.run(sql!("SELECT value FROM settings WHERE name = 'strays'")).await?.value()?;
    Ok(serde_json::from_str(kept.as_deref().unwrap_or("{}"))?)
}

fn keep(lap: &Lap) -> Query {
    sql!("INSERT OR REPLACE INTO settings VALUES ('strays', ?1)", lap)
}

fn sweep(until: i64) -> Query {
    sql!(format!("{SWEEP} SELECT NULL, value, ?2 FROM json_each(?1)"), FOLDERS, until)
}

pub async fn count_strays(env: &Env) -> Result<()> {
    let (db, bucket, now) = (Db::new(env)?, bucket(env)?, platform::now());
    let mut lap = lap(&db).await?;
    if now.timestamp_millis() < lap.rests_until {
        return Ok(());
    }
    if lap.cursor.is_none() {
        let [settled, until] = [SETTLED, STRAY_AGE].map(|age| (now - age).timestamp_millis());
        let Lap { halted, restored_at, .. } = lap;
        lap = Lap { counts_until: settled.max(restored_at.unwrap_or(0)), until, halted, restored_at, ..Lap::default() };
    }
    for _ in 0..PAGES_A_RUN {
        let page = lap.cursor.iter().fold(bucket.list(), |list, cursor| list.cursor(cursor)).execute().await?;
        let mut files = files_of(&page);
        files.retain(|(key, ..)| FOLDERS.iter().any(|folder| key.starts_with(folder)));
        lap.files += files.len() as u32;
        files.retain(|&(_, arrived, _)| arrived as i64 <= lap.counts_until);
        let strays = store::doomed(&db, lap.counts_until, &files).await?;
        lap.has_due |= files.iter().any(|(key, arrived, _)| *arrived as i64 <= lap.until && strays.contains(key));
        lap.unexplained += unexplained(env, &strays).await?;
        lap.cursor = page.cursor().filter(|_| page.truncated());
        if lap.cursor.is_none() {
            return finish(&db, lap, now).await;
        }
    }
    db.run(keep(&lap)).await.map(drop)
}

/// Not those of a recording that another attempt stored or that was deleted, nor those of someone who was erased.
async fn unexplained(env: &Env, strays: &[String]) -> Result<u32> {
    if strays.is_empty() {
        return Ok(0);
    }
    let owners = Vec::from_iter(strays.iter().map(|key| match key.strip_prefix("journals/") {
        Some(rest) => rest.split('/').next().unwrap_or(rest),
        None => recording_of(key),
    }));
    let query = "SELECT count(*) AS value FROM json_each(?1) WHERE value NOT IN (SELECT value FROM json_each(?2))
        AND value NOT IN (SELECT id FROM recordings)";
    let erased = erased_among(env, &owners).await?;
    Ok(Db::new(env)?.run(sql!(query, owners, erased)).await?.value()?.unwrap_or(0))
}

async fn finish(db: &Db, lap: Lap, now: Time) -> Result<()> {
    let restored_at = lap.restored_at.filter(|_| lap.unexplained > 0);
    let halted = (restored_at.is_some() || are_too_many_strays(lap.unexplained, lap.files)).then_some(lap.unexplained);
    // A lap reads a row of D1 for each file.
    let rest = TimeDelta::hours((lap.files / 1000).min(24).into());
    let mut queries =
        vec![keep(&Lap { rests_until: (now + rest).timestamp_millis(), halted, restored_at, ..Lap::default() })];
    queries.extend((lap.has_due && halted.is_none()).then(|| sweep(lap.until)));
    db.batch_all(queries).await.map(drop)
}

pub fn note_restore(now: Time) -> Query {
    keep(&Lap { restored_at: Some(now.timestamp_millis()), ..Lap::default() })
}

/// How many strays keep the sweep from running, if they do.
pub async fn halting_strays(db: &Db) -> Result<Option<u32>> {
    Ok(lap(db).await?.halted)
}

/// However many there are.
pub async fn remove_strays(db: &Db, entry: &Entry, now: Time) -> Result<()> {
    db.batch([entry.query(), keep(&Lap::default()), sweep((now - STRAY_AGE).timestamp_millis())]).await.map(drop)
}
