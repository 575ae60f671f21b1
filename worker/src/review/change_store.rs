//! Reviews and their history in D1.

use crate::{
    audit::{Actor, Entry},
    http::Result,
    platform::{Db, Query, column, sql},
    recordings::{RecordingRow, in_use, reviewer, source, superseded},
};
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    access::Scope,
    api::review::ReviewStep,
    ids::{Email, RecordingId, random_hex},
    review::Review,
};
use serde::Deserialize;

/// The recording `?1`, while its history is a step ahead of it: from a change's first statement, if that took effect,
/// until its last. So only the first judges, and all take effect or none.
const CHANGING: &str = "recordings r WHERE r.id = ?1
    AND EXISTS (SELECT 1 FROM reviews WHERE recording = r.number AND reviews.study = '' AND reviews.version = r.review_version + 1)";

/// False, and nothing is written, if the review is no longer the one before `new`. `reopens` is given when the task
/// is to go back to the speaker, or no longer to.
pub async fn change(
    db: &Db,
    id: &RecordingId,
    new: &Review,
    reopens: Option<bool>,
    (actor, entry): (&Actor, &Entry),
) -> Result<bool> {
    let keep = format!(
        "INSERT INTO reviews SELECT r.number, ?2 ->> 'version', ?3, ?4, ?2, '' FROM recordings r JOIN sittings s ON s.id = r.sitting_id
         WHERE r.id = ?1 AND r.review_version = (?2 ->> 'version') - 1 AND {} AND NOT {}",
        in_use(&Scope::Program),
        if reopens == Some(true) { superseded(&Scope::Program) } else { "false".to_owned() }
    );
    let apply = format!(
        "UPDATE recordings SET review_version = ?2 ->> 'version', review_state = ?2 ->> 'state',
           reason = ?2 ->> 'reason', note = ?2 ->> 'note', transcript = ?2 ->> 'transcript',
           personal = ?2 ->> 'personal', ratings = ?2 -> 'ratings'
         WHERE number = (SELECT r.number FROM {CHANGING}) RETURNING 1 AS value"
    );
    let mut queries = vec![
        sql!(keep, id, new, actor.staff_id, actor.at),
        entry.if_found(sql!(format!("SELECT 1 FROM {CHANGING}"), id)),
    ];
    queries.extend(reopens.into_iter().flat_map(|reopens| reopen(id, reopens)));
    queries.push(sql!(apply, id, new));
    Ok(db.batch_value::<u8>(queries).await?.is_some())
}

/// The same for a review that is kept for one study, which changes nothing for anyone else.
pub async fn change_own(
    db: &Db,
    scope: &Scope,
    id: &RecordingId,
    new: &Review,
    (actor, entry): (&Actor, &Entry),
) -> Result<bool> {
    let unchanged = format!(
        "FROM {} r JOIN sittings s ON s.id = r.sitting_id WHERE r.id = ?2 AND r.review_version = (?3 ->> 'version') - 1 AND {}",
        source(scope),
        in_use(scope)
    );
    let keep = format!(
        "INSERT INTO reviews SELECT r.number, ?3 ->> 'version', ?4, ?5, ?3, {} {unchanged} RETURNING 1 AS value",
        reviewer(scope)
    );
    let record = entry.if_found(sql!(format!("SELECT 1 {unchanged}"), scope.limit(), id, new));
    Ok(db
        .batch_value::<u8>(vec![record, sql!(keep, scope.limit(), id, new, actor.staff_id, actor.at)])
        .await?
        .is_some())
}

/// Marks the speaker's count of remaining tasks as out of date, since only a rule in `domain` can work that out.
fn reopen(id: &RecordingId, reopens: bool) -> [Query; 2] {
    let takes = if reopens {
        format!(
            "SET reopened = r.number FROM (SELECT r.* FROM {CHANGING}) r WHERE (take.speaker_id, take.task) = (r.speaker_id, r.task) AND take.owners IS r.owners"
        )
    } else {
        // If another take has been asked for again since, that request stands.
        format!("SET reopened = 0 WHERE reopened = number AND number = (SELECT r.number FROM {CHANGING})")
    };
    let totals = format!(
        "UPDATE participants AS p SET version = ?2, counted_for = '',
           tasks_done = (SELECT count(DISTINCT task) FROM recordings WHERE speaker_id = p.speaker_id AND NOT reopened)
         WHERE speaker_id = (SELECT r.speaker_id FROM {CHANGING})"
    );
    [sql!(format!("UPDATE recordings AS take {takes}"), id), sql!(totals, id, random_hex::<8>(&mut OsRng))]
}

/// A study's own steps follow those of the program's that it started from.
pub async fn history(db: &Db, of: &RecordingRow, before: Option<u32>, limit: usize) -> Result<Vec<ReviewStep>> {
    #[derive(Deserialize)]
    struct Row {
        #[serde(deserialize_with = "column::time")]
        at: Time,
        staff_id: String,
        staff_email: Option<Email>,
        #[serde(deserialize_with = "column::json")]
        review: Review,
    }
    let query = "SELECT at, staff_id, (SELECT email FROM staff WHERE id = staff_id) AS staff_email, review FROM reviews
        WHERE recording = ?1 AND (study = ?4 OR (study = ''
           AND version < ifnull((SELECT min(version) FROM reviews WHERE recording = ?1 AND study = ?4), 9e15)))
         AND version < ifnull(?2, 9e15)
        ORDER BY version DESC LIMIT ?3";
    let step = |Row { at, staff_id, staff_email, review }| ReviewStep { at, staff_id, staff_email, review };
    Ok(db.run(sql!(query, of.number, before, limit, of.reviewer)).await?.all()?.into_iter().map(step).collect())
}
