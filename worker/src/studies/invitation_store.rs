//! Invitations to those who already take part, and their memberships as they see them.

use crate::{
    audit::Entry,
    http::Result,
    platform::{Db, column, sql},
};
use sayso_domain::{
    Time,
    ids::{Checksum, SpeakerId, StudyId},
};
use serde::Deserialize;

/// Each participant `p` whom one study has added, and who has not signed up, with that membership `m`.
const STAND_INS: &str = "CROSS JOIN participants p USING (speaker_id) CROSS JOIN memberships m USING (speaker_id)
    WHERE p.enrolled_at IS NULL AND p.merged_into IS NULL AND m.added AND m.left_at IS NULL
      AND NOT EXISTS (SELECT 1 FROM memberships WHERE speaker_id = p.speaker_id AND study != m.study AND left_at IS NULL)";

#[derive(Deserialize)]
pub struct Invited {
    pub study: StudyId,
    /// Whom the study added in their place.
    pub stand_in: Option<SpeakerId>,
}

/// Only an address that they have proven leads to a stand-in, since anyone's staff can enter any.
pub async fn waiting(db: &Db, speaker: &SpeakerId) -> Result<Vec<Invited>> {
    let query = format!(
        "SELECT m.study, p.speaker_id AS stand_in FROM (SELECT c.speaker_id FROM accounts a
             CROSS JOIN identities i ON i.account_id = a.id CROSS JOIN contacts c ON c.email = i.email
             WHERE a.speaker_id = ?1 AND c.speaker_id != ?1) {STAND_INS}
           AND NOT EXISTS (SELECT 1 FROM study_invitations WHERE speaker_id = ?1 AND study = m.study AND declined AND at >= m.joined_at)
         UNION ALL SELECT study, NULL FROM study_invitations WHERE speaker_id = ?1 AND NOT declined"
    );
    db.run(sql!(query, speaker)).await?.all()
}

/// A study has added them, and could still sign up as them with their link.
pub async fn is_stand_in(db: &Db, speaker: &SpeakerId) -> Result<bool> {
    let query = format!("SELECT 1 AS value FROM (SELECT ?1 AS speaker_id) {STAND_INS}");
    Ok(db.run(sql!(query, speaker)).await?.value::<u8>()?.is_some())
}

pub async fn by_link(db: &Db, code: &Checksum, now: Time) -> Result<Option<Invited>> {
    let query = format!(
        "SELECT m.study, p.speaker_id AS stand_in
         FROM (SELECT speaker_id FROM claims WHERE sha256 = ?1 AND expires_at > ?2 AND spent_by IS NULL) {STAND_INS}"
    );
    db.run(sql!(query, code, now.timestamp_millis())).await?.first()
}

/// `entry` is given with an invitation, and not with a no.
pub async fn set(db: &Db, speaker: &SpeakerId, study: &StudyId, entry: Option<&Entry>, now: Time) -> Result<()> {
    let set = "INSERT OR REPLACE INTO study_invitations SELECT ifnull(merged_into, speaker_id), ?2, ?3, ?4 FROM participants WHERE speaker_id = ?1";
    let set = sql!(set, speaker, study, entry.is_none(), now.timestamp_millis());
    db.batch_all([set].into_iter().chain(entry.map(Entry::query)).collect()).await.map(drop)
}

#[derive(Deserialize)]
pub struct Joined {
    pub study: StudyId,
    #[serde(deserialize_with = "column::time")]
    pub joined_at: Time,
}

pub async fn joined(db: &Db, speaker: &SpeakerId) -> Result<Vec<Joined>> {
    db.run(sql!(
        "SELECT study, joined_at FROM memberships WHERE speaker_id = ?1 AND left_at IS NULL ORDER BY joined_at",
        speaker
    ))
    .await?
    .all()
}
