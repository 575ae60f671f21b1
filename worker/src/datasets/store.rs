//! Counts and lists a choice of recordings.

use crate::{
    http::{Error, Result},
    participants::{Among, external_ids},
    platform::{Db, column},
    recordings::{Chosen, RecordingRow, visible},
};
use sayso_domain::{
    access::Scope,
    answers::Answers,
    api::{
        datasets::{Amount, LeftOutCount, SpeakerFacts},
        studies::HeldId,
    },
    ids::SpeakerId,
};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Counts {
    #[serde(deserialize_with = "column::json")]
    pub all: Amount,
    #[serde(deserialize_with = "column::json")]
    pub with_text: Amount,
    #[serde(deserialize_with = "column::json")]
    pub left_out: Vec<LeftOutCount>,
}

pub async fn count(db: &Db, chosen: &Chosen<'_>) -> Result<Counts> {
    const AMOUNT: &str =
        "SELECT json_object('recordings', ifnull(sum(recordings), 0), 'speakers', count(DISTINCT speaker_id),
        'duration_ms', ifnull(sum(duration_ms), 0), 'bytes', ifnull(sum(bytes), 0)) FROM alike WHERE reason IS NULL";
    let mut query = chosen.query(&format!(
        "WITH alike AS MATERIALIZED (SELECT r.speaker_id, {} AS reason, {} AS has_text,
           count(*) AS recordings, sum(r.duration_ms) AS duration_ms, sum(r.bytes) AS bytes",
        chosen.left_out(),
        Chosen::HAS_TEXT
    ));
    // This has SQLite pass over the recordings that no study sees.
    query.push(if chosen.scope.limit().is_some() { " AND r.seen_by > ''" } else { "" });
    query.push(&format!(
        " GROUP BY 1, 2, 3) SELECT ({AMOUNT}) AS \"all\", ({AMOUNT} AND has_text) AS with_text,
           (SELECT json_group_array(json_object('reason', reason, 'recordings', recordings))
            FROM (SELECT reason, sum(recordings) AS recordings FROM alike WHERE reason NOTNULL GROUP BY reason)) AS left_out"
    ));
    db.run(query).await?.first()?.ok_or_else(|| Error::internal("a count gave no row"))
}

pub async fn list(db: &Db, chosen: &Chosen<'_>, after: Option<i64>, limit: usize) -> Result<Vec<RecordingRow>> {
    let mut query = chosen.page("WITH page AS", after.unwrap_or(0), "true", limit);
    query.push(&format!(
        " {} AND r.number IN (SELECT number FROM page) ORDER BY r.number",
        visible(chosen.scope, &chosen.left_out())
    ));
    db.run(query).await?.all()
}

/// Answers that a former member has corrected since leaving are not given.
pub async fn speakers(db: &Db, among: Among<'_>) -> Result<Vec<SpeakerFacts>> {
    #[derive(Deserialize)]
    struct Row {
        speaker_id: SpeakerId,
        #[serde(deserialize_with = "column::json")]
        answers: Answers,
        #[serde(deserialize_with = "column::list")]
        external_ids: Vec<HeldId>,
    }
    let columns = match among.scope {
        Scope::Program => "answers, NULL AS external_ids".to_owned(),
        Scope::Studies(_) => {
            format!("iif(corrected_at > left_at, '{{}}', answers) AS answers, {} AS external_ids", external_ids())
        }
    };
    let mut query = among.query(&format!("SELECT speaker_id, {columns}"));
    query.push(" ORDER BY number");
    let facts = |Row { speaker_id, answers, external_ids }| SpeakerFacts { speaker_id, answers, external_ids };
    Ok(db.run(query).await?.all()?.into_iter().map(facts).collect())
}
