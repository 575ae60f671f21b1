//! Tokens in D1. Only a token's hash is stored.

use crate::{
    audit::Entry,
    http::Result,
    platform::{Db, column, sql},
};
use sayso_domain::{
    Time,
    access::{Role, Scope},
    ids::{Checksum, Email},
};
use serde::Deserialize;
use serde_json::json;

const SHOWN: &str = "SELECT *, (SELECT email FROM staff WHERE id = staff_id) AS maker_email FROM tokens";

#[derive(Deserialize)]
pub struct TokenRow {
    pub id: String,
    pub name: String,
    pub staff_id: String,
    pub maker_email: Option<Email>,
    pub role: Role,
    #[serde(deserialize_with = "column::json")]
    pub scope: Scope,
    #[serde(deserialize_with = "column::time")]
    pub created_at: Time,
    #[serde(deserialize_with = "column::time")]
    pub expires_at: Time,
    #[serde(deserialize_with = "column::maybe_time")]
    pub used_at: Option<Time>,
}

pub async fn valid(db: &Db, now: Time) -> Result<Vec<TokenRow>> {
    db.run(sql!(format!("{SHOWN} WHERE expires_at > ?1 ORDER BY created_at DESC"), now.timestamp_millis())).await?.all()
}

pub async fn find(db: &Db, id: &str) -> Result<Option<TokenRow>> {
    db.run(sql!(format!("{SHOWN} WHERE id = ?1"), id)).await?.first()
}

/// False if its maker was removed, or its parent revoked, while the request was on its way.
pub async fn add(db: &Db, row: &TokenRow, hash: &Checksum, parent: Option<&str>, entry: &Entry) -> Result<bool> {
    let query = "INSERT INTO tokens SELECT ?1, ?2, ?3, id, ?5, ?6, ?7, ?8, ?9, NULL FROM staff
        WHERE id = ?4 AND removed_at IS NULL AND (?5 IS NULL OR EXISTS (SELECT 1 FROM tokens WHERE id = ?5)) RETURNING 1 AS value";
    let (created_at, expires_at) = (row.created_at.timestamp_millis(), row.expires_at.timestamp_millis());
    let add = sql!(
        query,
        row.id,
        hash,
        row.name,
        row.staff_id,
        parent,
        row.role,
        json!(row.scope).to_string(),
        created_at,
        expires_at
    );
    let [added, _] = db.batch([add, entry.if_found(sql!("SELECT 1 FROM tokens WHERE id = ?1", row.id))]).await?;
    Ok(added.value::<u8>()?.is_some())
}

/// With the tokens and console links that were made with it, which whoever had it may have kept.
pub async fn revoke(db: &Db, id: &str, entry: &Entry) -> Result<()> {
    const FAMILY: &str =
        "WITH RECURSIVE family (id) AS (SELECT ?1 UNION SELECT t.id FROM tokens t JOIN family ON parent = family.id)
        SELECT id FROM family";
    db.batch([
        entry.if_found(sql!("SELECT 1 FROM tokens WHERE id = ?1", id)),
        sql!(format!("DELETE FROM console_links WHERE token_id IN ({FAMILY})"), id),
        sql!(format!("DELETE FROM tokens WHERE id IN ({FAMILY})"), id),
    ])
    .await
    .map(drop)
}
