//! Statements that delete some of one participant's recordings, and take them out of every count.

use super::store::{FOR_EVER, SWEEP, Step};
use crate::{
    counters::SEEN,
    http::Result,
    platform::{Query, Rows},
    recordings::binds,
};
use sayso_domain::{access::Scope, task::TaskId};
use serde::{Deserialize, Serialize};

const IS_DELETED: &str = "id IN (SELECT id FROM deleted_recordings)";
const IS_EARLIER: &str = "min(recorded_at, received_at) <= ?3";

pub fn all(step: Step<'_>) -> Vec<Query> {
    let sweep =
        step.query(&format!("{SWEEP} SELECT ?2, 'audio/' || speaker_id || '/', ?3 FROM {{ids}} WHERE true"), "");
    [cut_off(step, "")].into_iter().chain(delete(step, IS_EARLIER, "", sweep)).collect()
}

pub fn takes(step: Step<'_>, task: TaskId) -> Vec<Query> {
    let test = format!("task = ?4 AND NOT imported AND {IS_EARLIER}");
    [cut_off(step, task)].into_iter().chain(delete(step, &test, task, sweep_each(step))).collect()
}

pub fn imported(step: Step<'_>, ending: &str) -> Vec<Query> {
    delete(step, "substr(id, -length(?4)) = ?4", ending, sweep_each(step))
}

/// Those that rest on a yes which this order withdraws, and whose term is to erase.
pub fn withdrawn(step: Step<'_>) -> Vec<Query> {
    let test = &format!(
        "number IN (SELECT r.number FROM recordings r CROSS JOIN sittings s ON s.id = r.sitting_id
           CROSS JOIN json_each(s.agreements) stamp CROSS JOIN agreements a ON a.number = stamp.value
           WHERE r.speaker_id = {{speaker}} AND a.withdrawn_at = ?3 AND NOT a.optional AND a.on_withdrawal = 'erase' AND {})",
        binds(&Scope::Program)
    );
    let sweep = format!(
        "{SWEEP} SELECT ?2, 'audio/' || speaker_id || '/', 0 FROM {{ids}}
         WHERE EXISTS (SELECT 1 FROM recordings WHERE speaker_id = {{speaker}} AND {IS_DELETED})"
    );
    delete(step, test, "", step.query(&sweep, ""))
}

/// A take that was spoken before this, and is still on some device, is refused when it comes.
fn cut_off(step: Step<'_>, task: impl Serialize) -> Query {
    let mut query = step.query("INSERT INTO cutoffs SELECT speaker_id, ?4, ?3 FROM {ids} WHERE true", task);
    query.push(" ON CONFLICT DO UPDATE SET at = max(at, excluded.at)");
    query
}

/// Without the part of a key that is drawn for each attempt, so that what a failed one left goes too.
fn sweep_each(step: Step<'_>) -> Query {
    let prefix = "substr(object_key, 1, instr(object_key, id) + length(id))";
    step.query(
        &format!(
            "{SWEEP} SELECT ?2, {prefix}, {FOR_EVER} FROM recordings WHERE speaker_id = {{speaker}} AND {IS_DELETED}"
        ),
        "",
    )
}

fn delete(step: Step<'_>, test: &str, value: impl Serialize, sweep: Query) -> Vec<Query> {
    let doomed = format!("FROM recordings WHERE speaker_id = {{speaker}} AND {IS_DELETED}");
    let mark = format!(
        "INSERT INTO deleted_recordings SELECT id, speaker_id FROM recordings WHERE speaker_id = {{speaker}} AND {test}"
    );
    let rest = [
        format!("SELECT count(*) AS deleted {doomed}"),
        uncount("speaker_id = {speaker}", IS_DELETED),
        uncount_for_studies("speaker_id = {speaker}", IS_DELETED),
        format!("UPDATE audit SET old = NULL, new = NULL WHERE speaker_id IN {{ids}} AND target IN (SELECT id {doomed})"),
        format!("DELETE {doomed}"),
        // The new version makes an upload that is under way look again. What remains to record is counted when it is next read.
        "UPDATE participants AS p SET version = ?2, counted_for = '', (recordings, recorded_ms, last_recorded_at, tasks_done) = (
           SELECT count(*), ifnull(sum(duration_ms), 0), max(recorded_at), count(DISTINCT iif(reopened, NULL, task))
           FROM recordings WHERE speaker_id = p.speaker_id)
         WHERE speaker_id = {speaker}"
            .to_owned(),
    ];
    [step.query(&mark, value), sweep].into_iter().chain(rest.iter().map(|text| step.query(text, ""))).collect()
}

/// Ledger entries for those of one participant's recordings (`whose`) that are about to go. It ends in a `WHERE` clause.
pub fn uncount(whose: &str, goes: &str) -> String {
    format!(
        "INSERT INTO ledger (seen_by, entry)
         SELECT seen_by, json_object('deleted', json_object('taskset', taskset, 'task', task, 'last', json(iif(is_last, 'true', 'false')),
           'quarter', recorded_at / 900000, 'duration_ms', duration_ms))
         FROM (SELECT *, min(goes) OVER takes AND number = min(number) OVER takes AS is_last
           FROM (SELECT number, seen_by, taskset, task, recorded_at, duration_ms, {goes} AS goes FROM recordings WHERE {whose})
           WINDOW takes AS (PARTITION BY task))
         WHERE goes"
    )
}

/// The same, for each study that sees them.
pub fn uncount_for_studies(whose: &str, goes: &str) -> String {
    format!(
        "{SEEN} study, taskset, task, -going, -is_last))
         FROM (SELECT value AS study, taskset, task, sum(goes) AS going, min(goes) AS is_last
               FROM (SELECT seen_by, taskset, task, {goes} AS goes FROM recordings WHERE {whose}), json_each(seen_by)
               GROUP BY 1, 2, 3)
         WHERE going"
    )
}

/// How many recordings an order's statements deleted.
pub fn counted(results: &[Rows]) -> Result<u32> {
    #[derive(Deserialize)]
    struct Row {
        #[serde(default)]
        deleted: u32,
    }
    results.iter().map(|rows| Ok(rows.first::<Row>()?.map_or(0, |row| row.deleted))).sum()
}
