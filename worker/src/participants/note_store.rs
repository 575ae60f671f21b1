//! Staff notes in D1.

use crate::{
    http::Result,
    platform::{Db, column, sql},
};
use sayso_domain::{Time, api::participant_file::StaffNote, ids::SpeakerId};
use serde::Deserialize;

#[derive(Deserialize)]
struct Row {
    id: u32,
    text: String,
    author: String,
    #[serde(deserialize_with = "column::time")]
    created_at: Time,
}

impl From<Row> for StaffNote {
    fn from(Row { id, text, author, created_at }: Row) -> Self {
        Self { id, text, author, created_at }
    }
}

pub async fn list(db: &Db, speaker: &SpeakerId, before: Option<u32>, limit: usize) -> Result<Vec<StaffNote>> {
    let query = "SELECT * FROM notes WHERE speaker_id = ?1 AND id < ifnull(?2, 9e15) ORDER BY id DESC LIMIT ?3";
    Ok(db.run(sql!(query, speaker, before, limit)).await?.all::<Row>()?.into_iter().map(Into::into).collect())
}

/// None if there is no such participant.
pub async fn add(db: &Db, speaker: &SpeakerId, author: &str, text: &str, now: Time) -> Result<Option<StaffNote>> {
    let query = "INSERT INTO notes (speaker_id, author, text, created_at)
        SELECT ifnull(merged_into, speaker_id), ?2, ?3, ?4 FROM participants WHERE speaker_id = ?1 RETURNING *";
    Ok(db.run(sql!(query, speaker, author, text, now.timestamp_millis())).await?.first::<Row>()?.map(Into::into))
}

pub async fn remove(db: &Db, id: u32) -> Result<()> {
    db.run(sql!("DELETE FROM notes WHERE id = ?1", id)).await.map(drop)
}
