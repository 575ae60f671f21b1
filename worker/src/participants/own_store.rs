//! A participant's own rows in D1.

use crate::{
    http::{Error, Result},
    platform::{Db, column, sql},
};
use sayso_domain::{
    Time,
    answers::Accepted,
    api::{participants::Totals, preferences::Preferences},
    catalog::Traits,
    counters::Entry,
    enrollment::Assignment,
    ids::{FieldId, SpeakerId, StudyId},
};
use serde::Deserialize;

pub struct Enrollment<'a> {
    pub account_id: &'a str,
    pub speaker_id: SpeakerId,
    pub traits: Traits,
    pub eligibility: Vec<&'a FieldId>,
    pub answers: Accepted,
    pub assignments: Vec<Assignment>,
}

/// Gives the account's speaker ID, which is an earlier one if another request got there first.
pub async fn enroll(db: &Db, new: Enrollment<'_>, now: Time) -> Result<SpeakerId> {
    /// Has a row only if this request is the one that enrolled the account.
    const ENROLLED: &str =
        "(SELECT speaker_id, language FROM participants WHERE account_id = ?1 AND speaker_id = ?2) p";
    let Enrollment { account_id: account, speaker_id: speaker, traits, eligibility, answers, assignments } = new;
    let tasks: u32 = assignments.iter().map(|assignment| assignment.selection.len()).sum();
    let now = now.timestamp_millis();
    let [.., enrolled] = db
        .batch([
            sql!(
                "INSERT INTO participants (account_id, speaker_id, language, eligibility, answers, tasks, created_at)
                 VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT (account_id) DO NOTHING",
                account,
                speaker,
                traits.language,
                eligibility,
                answers.research,
                tasks,
                now
            ),
            sql!(
                format!("INSERT INTO identifying_answers SELECT speaker_id, ?3 FROM {ENROLLED}"),
                account,
                speaker,
                answers.identifying
            ),
            sql!(
                format!("INSERT INTO tags SELECT speaker_id, value, NULL FROM {ENROLLED}, json_each(?3)"),
                account,
                speaker,
                traits.tags
            ),
            sql!(
                format!(
                    "INSERT INTO assignments (speaker_id, taskset, language, revision, selection, created_at)
                     SELECT speaker_id, value ->> 'taskset', language, value ->> 'revision', value -> 'selection', ?4
                     FROM {ENROLLED}, json_each(?3) ORDER BY key"
                ),
                account,
                speaker,
                assignments,
                now
            ),
            sql!(
                format!("INSERT INTO ledger (entry) SELECT value FROM {ENROLLED}, json_each(?3)"),
                account,
                speaker,
                Entry::of_enrollment(&assignments)
            ),
            sql!("UPDATE accounts SET invitation = NULL WHERE id = ?1", account),
            sql!("SELECT speaker_id AS value FROM participants WHERE account_id = ?1", account),
        ])
        .await?;
    enrolled.value()?.ok_or_else(|| Error::internal("an enrollment left no participant"))
}

#[derive(Deserialize)]
pub struct Progress {
    #[serde(flatten)]
    pub totals: Totals,
    #[serde(deserialize_with = "column::json")]
    pub studies: Vec<StudyId>,
    #[serde(deserialize_with = "column::json")]
    pub preferences: Preferences,
}

pub async fn progress(db: &Db, speaker: &SpeakerId) -> Result<Progress> {
    let query = sql!(
        "SELECT recordings, recorded_ms, tasks, tasks_done, preferences,
           (SELECT json_group_array(study) FROM memberships WHERE speaker_id = ?1) AS studies
         FROM participants JOIN accounts ON id = account_id WHERE speaker_id = ?1",
        speaker
    );
    db.run(query).await?.first()?.ok_or_else(|| Error::not_found("participant"))
}

/// Merges in one statement, so that two devices which change different things both get their way.
pub async fn change_preferences(db: &Db, account_id: &str, change: &Preferences) -> Result<Preferences> {
    let query =
        "UPDATE accounts SET preferences = json_patch(preferences, ?2) WHERE id = ?1 RETURNING preferences AS value";
    let stored: Option<String> = db.run(sql!(query, account_id, change)).await?.value()?;
    Ok(serde_json::from_str(&stored.ok_or_else(|| Error::not_found("account"))?)?)
}
