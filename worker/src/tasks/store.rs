//! Assignments in D1.

use crate::{
    http::Result,
    platform::{Db, Query, column, sql},
};
use sayso_domain::{
    ids::{Language, RevisionId, SpeakerId, StudyId, TasksetId},
    selection::Selection,
    task::TaskId,
};
use serde::Deserialize;
use std::collections::HashSet;

#[derive(Deserialize)]
pub struct AssignmentRow {
    pub study: Option<StudyId>,
    pub taskset: TasksetId,
    pub language: Language,
    pub revision: RevisionId,
    #[serde(deserialize_with = "column::json")]
    pub selection: Selection,
}

/// Gives [`AssignmentRow`]s, in the order in which they are to be recorded.
pub fn assignments_of(speaker: &SpeakerId) -> Query {
    sql!(
        "SELECT study, taskset, language, revision, selection FROM assignments WHERE speaker_id = ?1 ORDER BY number",
        speaker
    )
}

pub async fn given_and_done(db: &Db, speaker: &SpeakerId) -> Result<(Vec<AssignmentRow>, HashSet<TaskId>)> {
    let done = sql!("SELECT DISTINCT task AS value FROM recordings WHERE speaker_id = ?1", speaker);
    let [assignments, done] = db.batch([assignments_of(speaker), done]).await?;
    Ok((assignments.all()?, done.values()?.into_iter().collect()))
}
