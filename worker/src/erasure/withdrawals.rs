//! What follows from a withdrawal, and from leaving a study.

use super::{journals, recordings, store::Step};
use crate::{
    consents::STANDS,
    participants::CURRENT_ID,
    platform::{Query, sql},
};
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    ids::{JobId, SpeakerId, StudyId},
};

/// Of a journal's entry: the yes to its copy has been withdrawn, or at `?3` one without which nothing of theirs is used.
const COPY_ENDED: &str = "EXISTS (SELECT 1 FROM agreements WHERE speaker_id = {speaker} AND withdrawn_at NOTNULL
    AND (number = copied_under OR (withdrawn_at = ?3 AND NOT optional AND on_withdrawal != 'keep')))";

/// For the end of a batch that may have set `withdrawn_at` to `now`. If it has not, these do nothing.
pub fn after_withdrawal(speaker: &SpeakerId, now: Time) -> Vec<Query> {
    let step = Step { speaker, id: &JobId::random(&mut OsRng), at: now.timestamp_millis() };
    let keep = format!(
        "INSERT INTO erasures (speaker_id, id, at, entry)
         SELECT speaker_id, ?2, ?3, json_object('id', ?2, 'at', withdrawn_at, 'what',
           json_object('withdrawal', json_object('agreements', json_group_array(id))))
         FROM agreements WHERE speaker_id = {CURRENT_ID} AND withdrawn_at = ?3 GROUP BY speaker_id"
    );
    [sql!(keep, speaker, step.id, step.at)].into_iter().chain(consequences(step)).collect()
}

/// A merge is staff's doing and may be a mistake. So what it withdraws erases nothing, and is not logged: putting D1
/// back undoes it whole.
pub fn after_merge(speaker: &SpeakerId, now: Time) -> Query {
    sql!(
        journals::wipe_copies(COPY_ENDED).replace("{speaker}", "?1").replace("?3", "?2"),
        speaker,
        now.timestamp_millis()
    )
}

/// In a database from before the withdrawal.
pub fn again(step: Step<'_>, agreements: &[String]) -> Vec<Query> {
    let standing = format!("speaker_id = {{speaker}} AND {STANDS}");
    let listed = "id IN (SELECT value FROM json_each(?4))";
    let count = format!(
        "INSERT INTO ledger (entry) SELECT json_object('withdrew', json_object('consent', consent, 'version', version))
         FROM (SELECT consent, version, min({listed}) AS ends FROM agreements WHERE {standing} GROUP BY consent, version) WHERE ends"
    );
    let withdraw = format!("UPDATE agreements SET withdrawn_at = ?3 WHERE {standing} AND {listed}");
    [count, withdraw].iter().map(|text| step.query(text, agreements)).chain(consequences(step)).collect()
}

/// These do anything only in a database from before they left. The study's tasks are offered to members alone.
pub fn left(step: Step<'_>, study: &StudyId) -> Vec<Query> {
    let current = "speaker_id = {speaker} AND study = ?4 AND left_at IS NULL AND joined_at <= ?3";
    let texts = [
        format!(
            "UPDATE participants SET version = ?2, counted_for = '' WHERE speaker_id = (SELECT speaker_id FROM memberships WHERE {current})"
        ),
        format!("UPDATE memberships SET left_at = ?3 WHERE {current}"),
    ];
    texts.iter().map(|text| step.query(text, study)).collect()
}

fn consequences(step: Step<'_>) -> Vec<Query> {
    [step.query(&journals::wipe_copies(COPY_ENDED), "")].into_iter().chain(recordings::withdrawn(step)).collect()
}
