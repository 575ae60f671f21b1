//! Staff notes in D1.

use super::CURRENT_ID;
use crate::{
    audit::{self, Actor},
    http::Result,
    platform::{Db, column, scope::in_scope, sql},
};
use sayso_domain::{
    Time,
    access::Scope,
    api::{
        audit::{AuditAction, HIDDEN},
        participant_file::StaffNote,
    },
    ids::{SpeakerId, StudyId},
};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
struct Row {
    id: u32,
    text: String,
    author: String,
    study: Option<StudyId>,
    #[serde(deserialize_with = "column::time")]
    created_at: Time,
}

impl From<Row> for StaffNote {
    fn from(Row { id, text, author, study, created_at }: Row) -> Self {
        Self { id, text, author, study, created_at }
    }
}

const SHOWN: &str = "SELECT id, text, study, created_at, ifnull((SELECT email FROM staff WHERE id = author), author) AS author FROM notes";
/// The entry `?2`, about the row of `notes`.
const ENTRY: &str = "json_set(?2, '$.speaker_id', speaker_id, '$.target', CAST(id AS TEXT))";

pub async fn list(
    db: &Db,
    scope: &Scope,
    speaker: &SpeakerId,
    before: Option<u32>,
    limit: usize,
) -> Result<Vec<StaffNote>> {
    let query = format!(
        "{SHOWN} WHERE speaker_id = ?2 AND {} AND id < ifnull(?3, 9e15) ORDER BY id DESC LIMIT ?4",
        in_scope("study")
    );
    Ok(db
        .run(sql!(query, scope.limit(), speaker, before, limit))
        .await?
        .all::<Row>()?
        .into_iter()
        .map(Into::into)
        .collect())
}

/// None if there is no such participant.
pub async fn add(
    db: &Db,
    speaker: &SpeakerId,
    study: Option<&StudyId>,
    author: &Actor,
    text: &str,
) -> Result<Option<StaffNote>> {
    let add = "INSERT INTO notes (speaker_id, author, text, created_at, study)
        SELECT ifnull(merged_into, speaker_id), ?2, ?3, ?4, ?5 FROM participants WHERE speaker_id = ?1";
    let newest = format!("id = (SELECT max(id) FROM notes WHERE speaker_id = {CURRENT_ID})");
    let entry = author.does(AuditAction::AddNote).changing(&Value::Null, &json!({ "note": HIDDEN }));
    let [.., added] = db
        .batch([
            sql!(add, speaker, author.staff_id, text, author.at, study),
            sql!(format!("{} FROM notes WHERE {newest}", audit::insert_from(ENTRY)), speaker, entry),
            sql!(format!("{SHOWN} WHERE {newest}"), speaker),
        ])
        .await?;
    Ok(added.first::<Row>()?.map(Into::into))
}

pub async fn remove(db: &Db, scope: &Scope, id: u32, actor: &Actor) -> Result<()> {
    let entry = actor.does(AuditAction::RemoveNote).changing(&json!({ "note": HIDDEN }), &Value::Null);
    let note = format!("FROM notes WHERE id = ?3 AND {}", in_scope("study"));
    let statements = [format!("{} {note}", audit::insert_from(ENTRY)), format!("DELETE {note}")];
    db.batch(statements.map(|text| sql!(text, scope.limit(), entry, id))).await.map(drop)
}
