//! One participant's assignments and skips in D1.

use crate::{
    http::Result,
    participants::{ALL_IDS, CURRENT_ID},
    platform::{Db, Query, column, scope::meets, sql},
};
use sayso_domain::{
    Time,
    access::Scope,
    ids::{Language, RevisionId, SittingId, SpeakerId, StudyId, TasksetId},
    review::Reason,
    selection::Selection,
    task::TaskId,
};
use serde::Deserialize;
use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(Deserialize)]
pub struct AssignmentRow {
    pub speaker_id: SpeakerId,
    pub study: Option<StudyId>,
    pub taskset: TasksetId,
    pub language: Language,
    pub revision: RevisionId,
    #[serde(deserialize_with = "column::json")]
    pub selection: Selection,
    #[serde(deserialize_with = "column::time")]
    pub created_at: Time,
    pub removed_at: Option<i64>,
}

/// Gives the [`AssignmentRow`]s in which a take may find its task: those held first. Then those taken back since
/// the sitting's device fetched its tasks, and all others if the take is a redo.
pub fn assignments_for(speaker: &str, task: TaskId, sitting: Option<&SittingId>) -> Query {
    let query = format!(
        "SELECT speaker_id, study, taskset, language, revision, selection, created_at, removed_at FROM assignments
         WHERE speaker_id IN {ALL_IDS} AND (removed_at IS NULL OR removed_at >= (SELECT listed_at FROM sittings WHERE id = ?3)
           OR EXISTS (SELECT 1 FROM recordings WHERE speaker_id = {CURRENT_ID} AND task = ?2))
         ORDER BY removed_at IS NOT NULL, number"
    );
    sql!(query, speaker, task, sitting)
}

pub async fn skipped(db: &Db, scope: &Scope, speaker: &SpeakerId) -> Result<HashSet<TaskId>> {
    let query = format!("SELECT task AS value FROM skips WHERE speaker_id = ?2 AND {}", meets("seen_by"));
    let rows = db.run(sql!(query, scope.limit(), speaker)).await?;
    Ok(rows.values()?.into_iter().collect())
}

/// The tasks that a reviewer has asked for again, each with the latest reason.
pub async fn asked_again(db: &Db, speaker: &SpeakerId) -> Result<HashMap<TaskId, Reason>> {
    #[derive(Deserialize)]
    struct Row {
        task: TaskId,
        reason: Reason,
    }
    let query = "SELECT task, reason FROM recordings INDEXED BY recordings_to_redo
        WHERE speaker_id = ?1 AND reopened AND reopened = number ORDER BY number";
    Ok(db.run(sql!(query, speaker)).await?.all()?.into_iter().map(|Row { task, reason }| (task, reason)).collect())
}

/// Each with the studies that may know of it. A repeat counts once.
pub async fn skip(
    db: &Db,
    speaker: &SpeakerId,
    tasks: &[(TaskId, &TasksetId, Option<BTreeSet<&StudyId>>)],
) -> Result<()> {
    let count = format!(
        "INSERT INTO ledger (entry)
         SELECT json_object('skipped', json_object('taskset', value ->> 1, 'task', value ->> 0)) FROM json_each(?2)
         WHERE {CURRENT_ID} NOTNULL AND NOT EXISTS (SELECT 1 FROM skips WHERE speaker_id = {CURRENT_ID} AND task = value ->> 0)"
    );
    let keep = format!(
        "INSERT INTO skips SELECT {CURRENT_ID}, value ->> 0, value ->> 1, value ->> 2 FROM json_each(?2) WHERE {CURRENT_ID} NOTNULL
         ON CONFLICT DO UPDATE SET seen_by = (SELECT nullif(json_group_array(study), '[]')
           FROM (SELECT value AS study FROM json_each(skips.seen_by) UNION SELECT value FROM json_each(excluded.seen_by)))"
    );
    db.batch([sql!(count, speaker, tasks), sql!(keep, speaker, tasks)]).await.map(drop)
}
