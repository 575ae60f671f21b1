//! The counts of some studies that change as people join and leave. In each query, `?1` is those studies.

use super::tally::Counted;
use crate::{
    consents::STANDS,
    http::Result,
    platform::{
        Db, column,
        scope::{MEMBERS, STUDIES, main_or_own, meets},
        sql,
    },
};
use sayso_domain::{
    counters::Total,
    ids::{StudyId, TasksetId},
};
use serde::Deserialize;

/// Starts a statement that adds an `Entry::Seen` to the ledger. Its fields follow, and then `))`.
pub const SEEN: &str = "INSERT INTO ledger (entry) SELECT json_object('seen', json_array(";

/// Of the assignment `a`, with each `run` of it.
fn assignments() -> String {
    format!("assignments a, json_each(a.selection) run WHERE (a.study IS NULL OR a.study IN {STUDIES})")
}

pub async fn totals(db: &Db, studies: &[StudyId]) -> Result<Vec<(Total, i64)>> {
    #[derive(Deserialize)]
    struct Row {
        #[serde(deserialize_with = "column::json")]
        total: Total,
        amount: i64,
    }
    let (assignments, is_seen) = (assignments(), main_or_own("studies"));
    let query = format!(
        "WITH held AS MATERIALIZED (SELECT taskset, sum(run.value ->> 1) AS tasks, count(DISTINCT speaker_id) AS people
           FROM {assignments} AND removed_at IS NULL AND speaker_id IN {MEMBERS} GROUP BY taskset)
         SELECT json_quote('participants') AS total, count(DISTINCT speaker_id) AS amount FROM {MEMBERS}
         UNION ALL SELECT json_object('assignments', taskset), tasks FROM held
         UNION ALL SELECT json_object('assignees', taskset), people FROM held
         UNION ALL SELECT json_object('agreed', json_array(consent, version)), count(DISTINCT speaker_id) FROM agreements
           WHERE speaker_id IN {MEMBERS} AND {STANDS} AND {is_seen} GROUP BY consent, version"
    );
    Ok(db.run(sql!(query, studies)).await?.all::<Row>()?.into_iter().map(|row| (row.total, row.amount)).collect())
}

/// What former members recorded counts. Their assignments only say in which revision to find a task.
///
/// One study's recordings are left out, since the counters have them. Those of several are read, since someone who
/// speaks for two must count once.
pub async fn of_tasks(db: &Db, studies: &[StudyId], taskset: &TasksetId) -> Result<Counted> {
    let ever = format!("speaker_id IN (SELECT speaker_id FROM memberships WHERE study IN {STUDIES}) AND taskset = ?2");
    let (assignments, is_seen, are_several) = (assignments(), meets("seen_by"), studies.len() > 1);
    let tasks = format!(
        "SELECT task, count(speaker_id) AS recordings, count(DISTINCT speaker_id) AS speakers, sum(speaker_id IS NULL) AS skips
         FROM (SELECT task, speaker_id FROM recordings WHERE {are_several} AND {ever} AND {is_seen}
           UNION ALL SELECT task, NULL FROM skips WHERE {ever} AND {is_seen})
         GROUP BY task"
    );
    let runs = format!(
        "SELECT revision, run.value ->> 0 AS first, (run.value ->> 0) + (run.value ->> 1) AS beyond,
           sum(removed_at IS NULL AND speaker_id IN {MEMBERS}) AS times
         FROM {assignments} AND {ever} GROUP BY 1, 2, 3"
    );
    let [tasks, runs] = db.batch([tasks, runs].map(|query| sql!(query, studies, taskset))).await?;
    Ok(Counted { tasks: tasks.all()?, runs: runs.all()? })
}
