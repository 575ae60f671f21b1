//! Suspensions and email addresses in D1.

use crate::{
    holdings::{WRITTEN, Write},
    http::Result,
    platform::{
        Db, column,
        scope::{MEMBERS, knows},
        sql,
    },
};
use sayso_domain::{
    Time,
    access::Scope,
    ids::{Email, SpeakerId},
};
use serde::Deserialize;

#[derive(Default, Deserialize)]
pub struct Standing {
    #[serde(deserialize_with = "column::flag")]
    pub suspended: bool,
    pub email: Option<Email>,
}

pub async fn standing(db: &Db, speaker: &SpeakerId) -> Result<Standing> {
    let query = "SELECT suspended_at NOTNULL AS suspended, email FROM participants LEFT JOIN contacts USING (speaker_id) WHERE speaker_id = ?1";
    Ok(db.run(sql!(query, speaker)).await?.first()?.unwrap_or_default())
}

pub fn suspend(write: &mut Write, speaker: &SpeakerId, suspended: bool, now: Time) -> Result<()> {
    let statement = format!(
        "UPDATE participants SET suspended_at = iif(since IS NULL, NULL, ifnull(suspended_at, since))
         FROM (SELECT p.speaker_id AS who, value ->> 1 AS since FROM {WRITTEN}) WHERE speaker_id = who"
    );
    write.for_each(&statement, [(speaker, suspended.then(|| now.timestamp_millis()))])
}

/// Also drops the addresses of their retired IDs, which staff can neither see nor change.
pub fn set_email(write: &mut Write, speaker: &SpeakerId, email: Option<&Email>) -> Result<()> {
    // Whoever proved the wrong address, or got the link that was sent there, must not enroll as them.
    let mistaken = format!(
        "{WRITTEN} JOIN contacts c ON c.speaker_id = p.speaker_id WHERE p.enrolled_at IS NULL AND c.email IS NOT value ->> 1"
    );
    for start in ["DELETE FROM claims", "UPDATE accounts SET speaker_id = NULL"] {
        write.for_each(
            &format!("{start} WHERE speaker_id IN (SELECT p.speaker_id FROM {mistaken})"),
            [(speaker, email)],
        )?;
    }
    let remove = format!(
        "DELETE FROM contacts WHERE speaker_id IN (
           SELECT own.speaker_id FROM {WRITTEN} JOIN participants own ON own.speaker_id = p.speaker_id OR own.merged_into = p.speaker_id)"
    );
    write.for_each(&remove, [[speaker]])?;
    add_emails(write, email.map(|email| (speaker, email)))
}

/// Someone whom a study has added is a stand-in for whoever has the address, and who may be in the program already.
pub fn add_emails<'a>(write: &mut Write, rows: impl IntoIterator<Item = (&'a SpeakerId, &'a Email)>) -> Result<()> {
    let is_stand_in =
        "p.enrolled_at IS NULL AND EXISTS (SELECT 1 FROM memberships WHERE speaker_id = p.speaker_id AND added)";
    write
        .for_each(&format!("INSERT INTO contacts SELECT p.speaker_id, value ->> 1, {is_stand_in} FROM {WRITTEN}"), rows)
}

/// Someone else who has the address, as far as the caller may know. An address that they have stays theirs.
pub async fn other_owner(db: &Db, scope: &Scope, email: &Email, speaker: &SpeakerId) -> Result<Option<SpeakerId>> {
    let query = format!(
        "SELECT value FROM (SELECT ifnull(merged_into, speaker_id) AS value FROM contacts JOIN participants named USING (speaker_id)
           WHERE email = ?2 AND {}) WHERE ?1 IS NULL OR value IN {MEMBERS}",
        knows("named.speaker_id")
    );
    let owners: Vec<SpeakerId> = db.run(sql!(query, scope.limit(), email)).await?.values()?;
    Ok(owners.first().filter(|_| !owners.contains(speaker)).cloned())
}
