//! Studies as a whole, in D1.

use crate::{
    audit::Entry,
    http::Result,
    platform::{Db, scope::in_scope, sql},
};
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    access::Scope,
    api::studies::StudyProgress,
    ids::{StudyId, random_hex},
};
use serde::Deserialize;

pub async fn exists(db: &Db, id: &StudyId, is_in_git: bool) -> Result<bool> {
    let query = "SELECT 1 AS value WHERE ?1 NOT IN (SELECT study FROM purged_studies)
         AND (?2 OR EXISTS (SELECT 1 FROM memberships WHERE study = ?1) OR EXISTS (SELECT 1 FROM external_ids WHERE study = ?1))";
    Ok(db.run(sql!(query, id, is_in_git)).await?.value::<u8>()?.is_some())
}

pub async fn first_purged(db: &Db, among: &[StudyId]) -> Result<Option<StudyId>> {
    if among.is_empty() {
        return Ok(None);
    }
    db.run(sql!("SELECT study AS value FROM purged_studies WHERE study IN (SELECT value FROM json_each(?1))", among))
        .await?
        .value()
}

#[derive(Deserialize)]
pub struct ProgressRow {
    pub study: StudyId,
    #[serde(flatten)]
    pub progress: StudyProgress,
}

/// Of the caller's studies that git has or that have data, and are not purged. It reads no recording.
pub async fn progress(db: &Db, scope: &Scope, in_git: &[&StudyId]) -> Result<Vec<ProgressRow>> {
    let totals = ["recordings", "recorded_ms", "tasks_done", "remaining_tasks"].map(|total| {
        format!(
            "(SELECT ifnull(sum(share.value ->> '{total}'), 0) FROM json_each(p.shares) share
              WHERE m.study IN (SELECT value FROM json_each(share.value -> 'seen_by'))) AS {total}"
        )
    });
    let (totals, is_theirs) = (totals.join(", "), in_scope("study"));
    let query = format!(
        "WITH people AS MATERIALIZED (SELECT m.study, m.left_at IS NULL AS is_in, p.enrolled_at, {totals}
             FROM memberships m CROSS JOIN participants p USING (speaker_id) WHERE p.merged_into IS NULL AND {is_theirs}),
           ids AS MATERIALIZED (SELECT study, count(*) AS given, sum(speaker_id IS NULL AND NOT archived) AS free
             FROM external_ids WHERE {is_theirs} GROUP BY study)
         SELECT study, total(is_in) AS members, total(is_in AND enrolled_at IS NULL) AS invited,
           total(is_in AND recordings > 0 AND remaining_tasks = 0) AS finished, total(NOT is_in) AS former_members,
           total(recordings) AS recordings, total(recorded_ms) AS recorded_ms,
           total(is_in * (tasks_done + remaining_tasks)) AS tasks, total(is_in * tasks_done) AS tasks_done,
           ifnull(given, 0) AS external_ids, ifnull(free, 0) AS free_external_ids
         FROM (SELECT value AS study FROM json_each(?2) UNION SELECT study FROM people UNION SELECT study FROM ids)
           LEFT JOIN people USING (study) LEFT JOIN ids USING (study)
         WHERE study NOT IN (SELECT study FROM purged_studies) GROUP BY study"
    );
    db.run(sql!(query, scope.limit(), in_git)).await?.all()
}

/// Its members keep their recordings, consents, tags and notes, which the program's staff still see.
pub async fn purge(db: &Db, id: &StudyId, entry: &Entry, now: Time) -> Result<()> {
    let out_of_scopes = |table: &str| {
        format!(
            "UPDATE {table} SET scope = json_object('studies', json((
               SELECT json_group_array(value) FROM json_each(scope, '$.studies') WHERE value != ?1)))
             WHERE ?1 IN (SELECT value FROM json_each(scope, '$.studies'))"
        )
    };
    let outdate = "UPDATE participants SET version = ?2 WHERE speaker_id IN (SELECT speaker_id FROM memberships WHERE study = ?1)";
    let mut queries = vec![
        entry.query(),
        sql!("INSERT OR IGNORE INTO purged_studies VALUES (?1, ?2)", id, now.timestamp_millis()),
        sql!(outdate, id, random_hex::<8>(&mut OsRng)),
    ];
    queries.extend(["staff", "tokens"].map(|table| sql!(out_of_scopes(table), id)));
    let tables = ["memberships", "external_ids", "study_invitations"];
    queries.extend(tables.map(|table| sql!(format!("DELETE FROM {table} WHERE study = ?1"), id)));
    db.batch_all(queries).await.map(drop)
}
