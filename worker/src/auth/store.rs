//! Accounts, staff, tokens and revoked cookies in D1.

use super::{Account, Participant, cookies::Cookie};
use crate::{
    http::{Error, Result},
    platform::{Db, column, sql},
};
use sayso_domain::{
    Time,
    access::{Role, Scope},
    api::{auth::Invitation, preferences::Preferences},
    catalog::Traits,
    ids::{Checksum, Language, SpeakerId, Tag},
};
use serde::Deserialize;

pub async fn salt(db: &Db) -> Result<String> {
    let rows = db.run(sql!("SELECT value FROM settings WHERE name = 'salt'")).await?;
    rows.value()?.ok_or_else(|| Error::internal("the program has no salt"))
}

const ACCOUNT_OF_NUMBER: &str =
    "SELECT account_id AS value FROM identities WHERE provider = 'account-number' AND subject = ?1";

pub async fn account_of_number(db: &Db, subject: &str) -> Result<Option<String>> {
    db.run(sql!(ACCOUNT_OF_NUMBER, subject)).await?.value()
}

/// False if the number is taken.
pub async fn create_account(
    db: &Db,
    subject: &str,
    id: &str,
    invitation: Option<&Invitation>,
    now: Time,
) -> Result<bool> {
    let account = format!(
        "INSERT INTO accounts (id, invitation, created_at) SELECT ?2, ?3, ?4 WHERE NOT EXISTS ({ACCOUNT_OF_NUMBER})"
    );
    let identity =
        "INSERT INTO identities SELECT 'account-number', ?1, id FROM accounts WHERE id = ?2 RETURNING 1 AS value";
    let [_, created] =
        db.batch([sql!(account, subject, id, invitation, now.timestamp_millis()), sql!(identity, subject, id)]).await?;
    Ok(created.value::<u8>()?.is_some())
}

pub async fn account(db: &Db, cookie: Cookie) -> Result<Option<Account>> {
    #[derive(Deserialize)]
    struct Row {
        #[serde(deserialize_with = "column::json")]
        invitation: Option<Invitation>,
        #[serde(deserialize_with = "column::json")]
        preferences: Preferences,
        speaker_id: Option<SpeakerId>,
        language: Option<Language>,
        #[serde(deserialize_with = "column::json")]
        tags: Vec<Tag>,
        #[serde(deserialize_with = "column::json")]
        former_ids: Vec<SpeakerId>,
        enrolled_at: Option<i64>,
        suspended_at: Option<i64>,
    }
    let query = sql!(
        "SELECT a.invitation, a.preferences, p.speaker_id, p.language, p.enrolled_at, p.suspended_at,
           (SELECT json_group_array(tag) FROM tags WHERE speaker_id = p.speaker_id) AS tags,
           (SELECT json_group_array(speaker_id) FROM participants WHERE merged_into = p.speaker_id) AS former_ids
         FROM accounts a LEFT JOIN participants p ON p.speaker_id = a.speaker_id
         WHERE a.id = ?1 AND NOT EXISTS (SELECT 1 FROM revoked_cookies WHERE id = ?2)",
        cookie.holder,
        cookie.id
    );
    let Some(row) = db.run(query).await?.first::<Row>()? else { return Ok(None) };
    let Row { invitation, preferences, speaker_id, language, tags, former_ids, enrolled_at, suspended_at } = row;
    let account = Account { cookie, invitation, preferences, participant: None, has_claimed: false };
    Ok(Some(match speaker_id.zip(language) {
        None => account,
        Some((_, language)) if enrolled_at.is_none() => {
            Account { invitation: Some(Invitation { language, tags }), has_claimed: true, ..account }
        }
        Some((speaker_id, language)) => {
            let (traits, is_suspended) = (Traits { language, tags }, suspended_at.is_some());
            Account { participant: Some(Participant { speaker_id, former_ids, traits, is_suspended }), ..account }
        }
    }))
}

pub async fn revoke(db: &Db, cookie: &Cookie) -> Result<()> {
    let expires_at = cookie.expires_at.timestamp_millis();
    db.run(sql!("INSERT OR IGNORE INTO revoked_cookies VALUES (?1, ?2)", cookie.id, expires_at)).await.map(drop)
}

#[derive(Deserialize)]
pub struct StaffRow {
    pub id: String,
    pub role: Role,
    #[serde(deserialize_with = "column::json")]
    pub scope: Scope,
}

pub async fn staff_by_token(db: &Db, token: &Checksum, now: Time) -> Result<Option<StaffRow>> {
    let query = sql!(
        "SELECT s.id, s.role, s.scope FROM tokens t JOIN staff s ON s.id = t.staff_id
         WHERE t.sha256 = ?1 AND t.kind = 'bearer' AND t.expires_at > ?2",
        token,
        now.timestamp_millis()
    );
    db.run(query).await?.first()
}

pub async fn staff_by_cookie(db: &Db, cookie: &Cookie) -> Result<Option<StaffRow>> {
    let query =
        "SELECT id, role, scope FROM staff WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM revoked_cookies WHERE id = ?2)";
    db.run(sql!(query, cookie.holder, cookie.id)).await?.first()
}

/// False if this value of the secret has been used.
pub async fn claim_owner(db: &Db, secret_hash: &str, token: &Checksum, expires_at: Time, now: Time) -> Result<bool> {
    let now = now.timestamp_millis();
    let [_, issued, _] = db
        .batch([
            sql!("INSERT OR IGNORE INTO staff VALUES ('owner', 'owner', '\"program\"', ?1)", now),
            sql!(
                "INSERT INTO tokens SELECT ?1, 'bearer', 'owner', ?2
                 WHERE NOT EXISTS (SELECT 1 FROM owner_claims WHERE secret_hash = ?3) RETURNING 1 AS value",
                token,
                expires_at.timestamp_millis(),
                secret_hash
            ),
            sql!("INSERT OR IGNORE INTO owner_claims VALUES (?1, ?2)", secret_hash, now),
        ])
        .await?;
    Ok(issued.value::<u8>()?.is_some())
}

pub async fn add_link(db: &Db, code: &Checksum, staff_id: &str, expires_at: Time) -> Result<()> {
    db.run(sql!("INSERT INTO tokens VALUES (?1, 'link', ?2, ?3)", code, staff_id, expires_at.timestamp_millis()))
        .await
        .map(drop)
}

/// Whom the link was for. Only one caller ever learns it.
pub async fn spend_link(db: &Db, code: &Checksum, now: Time) -> Result<Option<String>> {
    let query =
        "DELETE FROM tokens WHERE sha256 = ?1 AND kind = 'link' AND expires_at > ?2 RETURNING staff_id AS value";
    db.run(sql!(query, code, now.timestamp_millis())).await?.value()
}

pub async fn forget_expired(db: &Db, now: Time) -> Result<()> {
    let forget = |table: &str| sql!(format!("DELETE FROM {table} WHERE expires_at < ?1"), now.timestamp_millis());
    db.batch([forget("revoked_cookies"), forget("tokens")]).await.map(drop)
}
