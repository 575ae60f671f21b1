//! A participant's own rows in D1.

use super::CURRENT_ID;
use crate::{
    auth,
    holdings::{Person, WRITTEN, Write},
    http::{Error, Result},
    platform::{Db, column, sql},
};
use sayso_domain::{
    Time,
    answers::Accepted,
    api::{participants::Totals, preferences::Preferences},
    holding::Shelf,
    ids::{FieldId, SpeakerId},
};
use serde::Deserialize;

pub struct Enrollment<'a> {
    pub account_id: &'a str,
    /// From [`create`], unless the account has claimed a participant whom staff added.
    pub newcomer: Option<Write>,
    pub eligibility: Vec<&'a FieldId>,
    pub answers: Accepted,
}

/// Makes the one newcomer the account's participant, unless another request has given it one.
pub fn create(people: &[Person; 1], shelf: &Shelf<'_>, account_id: &str) -> Result<Write> {
    let has_one = "EXISTS (SELECT 1 FROM accounts WHERE accounts.id = ?5 AND speaker_id IS NOT NULL)";
    let mut write = Write::creations(people, shelf, has_one, account_id)?;
    let bind = format!(
        "UPDATE accounts SET speaker_id = who FROM (SELECT p.speaker_id AS who, value ->> 1 AS account FROM {WRITTEN}) WHERE id = account"
    );
    write.for_each(&bind, [(&people[0].speaker_id, account_id)])?;
    Ok(write)
}

/// Gives the account's speaker ID, unless the newcomer was not written. If another request got there first, its answers stand.
pub async fn enroll(db: &Db, new: Enrollment<'_>, now: Time) -> Result<Option<SpeakerId>> {
    const WAITING: &str = "enrolled_at IS NULL AND speaker_id = (SELECT speaker_id FROM accounts WHERE id = ?1)";
    let Enrollment { account_id: account, newcomer, eligibility, answers } = new;
    let mut queries = newcomer.map_or_else(Vec::new, Write::into_queries);
    queries.extend([
        sql!(format!("INSERT INTO identifying_answers SELECT speaker_id, ?2 FROM participants WHERE {WAITING}"), account, answers.identifying),
        sql!(
            format!("UPDATE participants SET eligibility = ?2, answers = ?3, enrolled_at = ?4 WHERE {WAITING}"),
            account,
            eligibility,
            answers.research,
            now.timestamp_millis()
        ),
        sql!("DELETE FROM claims WHERE speaker_id = (SELECT speaker_id FROM accounts WHERE id = ?1)", account),
        auth::keep_address(account),
        sql!("UPDATE accounts SET invitation = NULL WHERE id = ?1 AND speaker_id IS NOT NULL RETURNING speaker_id AS value", account),
    ]);
    db.batch_value(queries).await
}

#[derive(Deserialize)]
pub struct Progress {
    #[serde(flatten)]
    pub totals: Totals,
    pub counted_for: String,
    #[serde(deserialize_with = "column::json")]
    pub preferences: Preferences,
}

pub async fn progress(db: &Db, speaker: &SpeakerId) -> Result<Progress> {
    let query = sql!(
        format!("SELECT recordings, recorded_ms, tasks_done + remaining_tasks AS tasks, tasks_done, remaining_tasks, counted_for, preferences
         FROM participants JOIN accounts USING (speaker_id) WHERE speaker_id = {CURRENT_ID}"),
        speaker
    );
    db.run(query).await?.first()?.ok_or_else(|| Error::not_found("participant"))
}

/// Merges in one statement, so that two devices which change different things both get their way.
pub async fn change_preferences(db: &Db, account_id: &str, change: &Preferences) -> Result<Preferences> {
    let query = "UPDATE accounts SET preferences = json_patch(preferences, ?2)
         WHERE id = ?1 OR speaker_id = (SELECT speaker_id FROM accounts WHERE id = ?1) RETURNING preferences AS value";
    let stored: Option<String> = db.run(sql!(query, account_id, change)).await?.value()?;
    Ok(serde_json::from_str(&stored.ok_or_else(|| Error::not_found("account"))?)?)
}
