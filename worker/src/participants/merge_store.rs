//! Moves a duplicate's rows, in the one transaction that also moves their tasks, tags and studies.
//!
//! Their sittings and taken-back assignments stay under the retired ID, by which takes on their way are judged. So do
//! their sign-up answers and email address, which only fill the gaps in those of the participant who stays.

use crate::{
    consents::STANDS,
    counters::SEEN,
    erasure,
    holdings::Write,
    http::Result,
    platform::{Db, column, sql},
};
use sayso_domain::{Time, ids::SpeakerId};
use serde::Deserialize;

/// As it is stored, for one that was typed in any case.
pub async fn spelling(db: &Db, typed: &SpeakerId) -> Result<SpeakerId> {
    let query = "SELECT speaker_id AS value FROM participants WHERE speaker_id = ?1 COLLATE NOCASE";
    Ok(db.run(sql!(query, typed)).await?.value()?.unwrap_or_else(|| typed.clone()))
}

/// How many recordings the duplicate has, and whether either is suspended.
pub async fn facts(db: &Db, duplicate: &SpeakerId, into: &SpeakerId) -> Result<(u32, bool)> {
    #[derive(Deserialize, Default)]
    struct Row {
        recordings: u32,
        #[serde(deserialize_with = "column::flag")]
        suspended: bool,
    }
    let query = "SELECT sum(recordings * (speaker_id = ?1)) AS recordings, count(suspended_at) AS suspended
        FROM participants WHERE speaker_id IN (?1, ?2)";
    let row: Row = db.run(sql!(query, duplicate, into)).await?.first()?.unwrap_or_default();
    Ok((row.recordings, row.suspended))
}

pub struct Merge {
    pub duplicate: SpeakerId,
    pub into: SpeakerId,
    pub write: Write,
    /// The numbers of agreements to withdraw, beside those to which the last answer is no.
    pub overtaken: Vec<i64>,
    /// Whether the duplicate's address can become that of the one who stays.
    pub moves_address: bool,
}

/// False if either of them changed after `write` read them. Then nothing is written.
pub async fn merge(
    db: &Db,
    Merge { duplicate, into, write, overtaken, moves_address }: Merge,
    now: Time,
) -> Result<bool> {
    const BOTH_WRITTEN: &str =
        "(SELECT count(*) FROM participants WHERE speaker_id IN (?1, ?2) AND version = ?3 AND ?4 AND ?5 NOTNULL) = 2";
    let queries: Vec<_> = statements(moves_address)
        .into_iter()
        .map(|statement| {
            sql!(
                format!("{statement} AND {BOTH_WRITTEN}"),
                duplicate,
                into,
                write.version,
                now.timestamp_millis(),
                overtaken
            )
        })
        .collect();
    Ok(!write.then(queries).then([erasure::after_merge(&into, now)]).commit(db).await?.is_empty())
}

/// `?1` is the duplicate, `?2` the one who stays, `?4` the time and `?5` the overtaken agreements. Each ends in a `WHERE` clause.
fn statements(moves_address: bool) -> Vec<String> {
    let moved = |table: &str| format!("UPDATE OR IGNORE {table} SET speaker_id = ?2 WHERE speaker_id = ?1");
    let dropped = |table: &str| format!("DELETE FROM {table} WHERE speaker_id = ?1");
    let count_shared = |entry: &str, table: &str| {
        format!(
            "INSERT INTO ledger (entry) SELECT json_object('{entry}', json_object('taskset', taskset, 'task', task))
             FROM (SELECT taskset, task FROM {table} WHERE speaker_id = ?1 GROUP BY task) own
             WHERE EXISTS (SELECT 1 FROM {table} WHERE speaker_id = ?2 AND task = own.task)"
        )
    };
    let count_agreements = |entry: &str| {
        format!(
            "INSERT INTO ledger (entry) SELECT json_object('{entry}', json_object('consent', consent, 'version', version))
             FROM (SELECT DISTINCT speaker_id, consent, version FROM agreements WHERE speaker_id IN (?1, ?2) AND {STANDS}) WHERE true"
        )
    };
    vec![
        count_shared("same_speaker", "recordings"),
        format!(
            "{SEEN} study, taskset, task, 0, -1))
             FROM (SELECT value AS study, taskset, task, count(DISTINCT speaker_id) AS speakers
                   FROM recordings, json_each(seen_by) WHERE speaker_id IN (?1, ?2) GROUP BY 1, 2, 3)
             WHERE speakers = 2"
        ),
        moved("recordings"),
        count_shared("same_skipper", "skips"),
        moved("skips"),
        dropped("skips"),
        // Both leave the counts of who has agreed, and the one who stays comes back with what then stands.
        count_agreements("withdrew"),
        moved("agreements"),
        format!(
            "UPDATE agreements AS yes SET withdrawn_at = ?4 WHERE speaker_id = ?2 AND {STANDS}
               AND (number IN (SELECT value FROM json_each(?5)) OR NOT (
                 SELECT agreed FROM agreements WHERE speaker_id = ?2 AND consent = yes.consent ORDER BY number DESC LIMIT 1))"
        ),
        count_agreements("agreed"),
        moved("journals"),
        moved("notes"),
        format!("{} AND {moves_address}", moved("contacts")),
        "INSERT OR IGNORE INTO memberships (speaker_id, study, joined_at, left_at)
         SELECT ?2, study, joined_at, left_at FROM memberships WHERE speaker_id = ?1"
            .to_owned(),
        "UPDATE memberships AS m SET joined_at = min(m.joined_at, d.joined_at)
         FROM memberships d WHERE m.speaker_id = ?2 AND d.speaker_id = ?1 AND d.study = m.study"
            .to_owned(),
        moved("external_ids"),
        moved("study_invitations"),
        dropped("study_invitations"),
        moved("job_people"),
        dropped("job_people"),
        // Having spent a link or proven an address must not lead into the account of someone who signed up otherwise.
        "UPDATE accounts SET speaker_id = NULL WHERE speaker_id IN (
           SELECT speaker_id FROM participants WHERE enrolled_at IS NULL
             AND (speaker_id = ?1 OR speaker_id = (SELECT ?2 FROM participants WHERE speaker_id = ?1 AND enrolled_at)))"
            .to_owned(),
        "UPDATE accounts SET speaker_id = ?2, preferences = json_patch(
           ifnull((SELECT preferences FROM accounts WHERE speaker_id = ?1), '{}'),
           ifnull((SELECT preferences FROM accounts WHERE speaker_id = ?2), '{}'))
         WHERE speaker_id IN (?1, ?2)"
            .to_owned(),
        "INSERT OR REPLACE INTO identifying_answers
         SELECT ?2, json_patch(answers, ifnull((SELECT answers FROM identifying_answers WHERE speaker_id = ?2), '{}'))
         FROM identifying_answers WHERE speaker_id = ?1"
            .to_owned(),
        "UPDATE participants AS p SET recordings = p.recordings + d.recordings, recorded_ms = p.recorded_ms + d.recorded_ms,
           last_recorded_at = nullif(max(ifnull(p.last_recorded_at, 0), ifnull(d.last_recorded_at, 0)), 0),
           answers = json_patch(d.answers, p.answers), eligibility = iif(p.enrolled_at IS NULL, d.eligibility, p.eligibility),
           enrolled_at = ifnull(p.enrolled_at, d.enrolled_at), suspended_at = ifnull(p.suspended_at, d.suspended_at),
           created_at = min(p.created_at, d.created_at)
         FROM participants d WHERE p.speaker_id = ?2 AND d.speaker_id = ?1"
            .to_owned(),
        "UPDATE participants SET trait_changes = json_insert(trait_changes, '$[#]', CAST(?4 AS INTEGER)) WHERE speaker_id IN (?1, ?2)"
            .to_owned(),
        // A link that is still out must not lead into the account of someone who has signed up.
        "DELETE FROM claims WHERE (speaker_id = ?1 OR speaker_id = (SELECT speaker_id FROM participants WHERE speaker_id = ?2 AND enrolled_at))"
            .to_owned(),
        "UPDATE participants SET merged_into = ?2, recordings = 0, recorded_ms = 0, last_recorded_at = NULL
         WHERE (speaker_id = ?1 OR merged_into = ?1)"
            .to_owned(),
    ]
}
