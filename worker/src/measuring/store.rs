//! Measurements and flags in D1.

use crate::{
    http::Result,
    platform::{Db, column, sql},
    recordings::in_use,
};
use chrono::TimeDelta;
use sayso_domain::{
    Time,
    access::Scope,
    ids::{Language, SpeakerId},
    measure::Measures,
    outliers::{Flag, Measured, USUAL_OF},
    task::TaskType,
};
use serde::Deserialize;

/// Within the Free plan's 50 calls for each alarm.
pub const STEP_RECORDINGS: usize = 20;
const STEP_BYTES: u32 = 100_000_000;
const RETRY_AFTER: TimeDelta = TimeDelta::minutes(10);

#[derive(Deserialize)]
pub struct Due {
    pub number: i64,
    pub object_key: String,
    #[serde(deserialize_with = "column::flag")]
    pub consent_stands: bool,
}

/// Each is put off before it is tried, and is tried alone the next time. So one that always fails holds up no other.
///
/// Also says whether any that are due were left.
pub async fn take_due(db: &Db, now: Time) -> Result<(Vec<Due>, bool)> {
    let query = format!(
        "UPDATE recordings SET measure_at = ?2 WHERE number IN (
           SELECT number FROM (
             SELECT number, measure_at, sum(bytes) OVER (ORDER BY measure_at, number) - bytes AS before
             FROM (SELECT number, measure_at, bytes FROM recordings WHERE measure_at <= ?1 ORDER BY measure_at, number LIMIT {STEP_RECORDINGS}))
           WHERE before = 0 OR (measure_at = 0 AND before < {STEP_BYTES}))
         RETURNING number, object_key, 
           (SELECT {} FROM recordings r JOIN sittings s ON s.id = r.sitting_id WHERE r.number = recordings.number) AS consent_stands",
        in_use(&Scope::Program)
    );
    let left = sql!("SELECT 1 FROM recordings WHERE measure_at <= ?1 LIMIT 1", now.timestamp_millis());
    let [due, left] =
        db.batch([sql!(query, now.timestamp_millis(), (now + RETRY_AFTER).timestamp_millis()), left]).await?;
    Ok((due.all()?, !left.is_empty()))
}

#[derive(Deserialize)]
pub struct Peer {
    pub number: i64,
    speaker_id: SpeakerId,
    owners: Option<String>,
    #[serde(deserialize_with = "column::json")]
    measures: Measures,
    #[serde(deserialize_with = "column::json")]
    pub flags: Vec<Flag>,
    #[serde(rename = "type")]
    kind: TaskType,
    language: Language,
    chars: u32,
}

impl Peer {
    pub fn measured(&self) -> Measured {
        Measured { measures: self.measures, kind: self.kind, language: self.language.clone(), chars: self.chars }
    }
}

/// Gives, for each of their speakers, the recordings that make up that speaker's usual, the latest first. Those
/// of a study's tasks have a usual of their own, so that no flag tells another study of them.
pub async fn keep_and_read_latest(db: &Db, measured: &[(i64, Option<Measures>)]) -> Result<Vec<Vec<Peer>>> {
    let keep = "UPDATE recordings SET measures = value ->> 1 FROM json_each(?1) WHERE number = value ->> 0";
    let latest = format!(
        "SELECT number, r.speaker_id, r.owners, measures, flags, r.type, language, length(text) AS chars
         FROM (SELECT speaker_id, owners, max(number) AS last FROM json_each(?1) CROSS JOIN recordings ON number = value ->> 0 GROUP BY 1, 2) own
         CROSS JOIN recordings r ON r.number IN (SELECT number FROM recordings
           WHERE speaker_id = own.speaker_id AND owners IS own.owners AND number <= own.last AND measures NOTNULL ORDER BY number DESC LIMIT {USUAL_OF})
         ORDER BY r.speaker_id, r.owners, r.number DESC"
    );
    let listed = Vec::from_iter(measured.iter().map(|(number, measures)| (number, measures.map(Measures::as_list))));
    let [_, latest] = db.batch([sql!(keep, listed), sql!(latest, measured)]).await?;
    let mut speakers: Vec<Vec<Peer>> = Vec::new();
    for peer in latest.all::<Peer>()? {
        match speakers.last_mut().filter(|own| own[0].speaker_id == peer.speaker_id && own[0].owners == peer.owners) {
            Some(own) => own.push(peer),
            None => speakers.push(vec![peer]),
        }
    }
    Ok(speakers)
}

/// Only now are they no longer due, so a crash in between loses no flag.
pub async fn finish(db: &Db, measured: &[(i64, Option<Measures>)], flags: &[(i64, Vec<Flag>)]) -> Result<()> {
    let flag = "UPDATE recordings SET flags = value -> 1 FROM json_each(?1) WHERE number = value ->> 0";
    let done = "UPDATE recordings SET measure_at = NULL WHERE number IN (SELECT value ->> 0 FROM json_each(?1))";
    db.batch([sql!(flag, flags), sql!(done, measured)]).await.map(drop)
}
