//! Whom a cookie or a token stands for, in D1.

use super::{Account, Participant, cookies::Cookie, staff_callers::TokenInUse};
use crate::{
    backup::{run_while_open, while_open},
    holdings::TRAITS,
    http::{Call, Error, Result},
    platform::{Db, Query, Rows, column, sql},
    staff::{ACTIVE, Member},
};
use chrono::TimeDelta;
use sayso_domain::{
    Time,
    access::{Grant, Role, Scope},
    api::{auth::Invitation, preferences::Preferences},
    catalog::Traits,
    ids::{Checksum, SpeakerId},
};
use serde::Deserialize;

pub async fn salt(db: &Db) -> Result<String> {
    let rows = db.run(sql!("SELECT value FROM settings WHERE name = 'salt'")).await?;
    rows.value()?.ok_or_else(|| Error::internal("the program has no salt"))
}

/// `also` are run in the same trip to D1.
pub async fn account(call: &Call, cookie: Cookie, mut also: Vec<Query>) -> Result<(Option<Account>, Vec<Rows>)> {
    let text = format!(
        "SELECT a.invitation, a.preferences, p.speaker_id, p.enrolled_at, p.suspended_at,
                iif(p.speaker_id IS NULL, NULL, {TRAITS}) AS traits,
                (SELECT json_group_array(speaker_id) FROM participants WHERE merged_into = p.speaker_id) AS former_ids
         FROM accounts a LEFT JOIN participants p ON p.speaker_id = a.speaker_id
         WHERE a.id = ?1 AND a.epoch = ?3 AND NOT EXISTS (SELECT 1 FROM revoked_cookies WHERE id = ?2)"
    );
    also.push(sql!(text, cookie.holder.id, cookie.id, cookie.holder.epoch));
    let mut results = while_open(call, also).await?;
    Ok((results.pop().map_or(Ok(None), |rows| read_account(&rows, cookie))?, results))
}

fn read_account(rows: &Rows, cookie: Cookie) -> Result<Option<Account>> {
    #[derive(Deserialize)]
    struct Row {
        #[serde(deserialize_with = "column::json")]
        invitation: Option<Invitation>,
        #[serde(deserialize_with = "column::json")]
        preferences: Preferences,
        speaker_id: Option<SpeakerId>,
        #[serde(deserialize_with = "column::json")]
        traits: Option<Traits>,
        #[serde(deserialize_with = "column::json")]
        former_ids: Vec<SpeakerId>,
        enrolled_at: Option<i64>,
        suspended_at: Option<i64>,
    }
    let Some(row) = rows.first::<Row>()? else { return Ok(None) };
    let Row { invitation, preferences, speaker_id, traits, former_ids, enrolled_at, suspended_at } = row;
    let account = Account { cookie, invitation, preferences, participant: None, has_claimed: false };
    Ok(Some(match speaker_id.zip(traits) {
        None => account,
        Some((_, traits)) if enrolled_at.is_none() => {
            let (tags, study) = (traits.all_tags().into_iter().cloned().collect(), traits.studies.first().cloned());
            Account {
                invitation: Some(Invitation { language: traits.language, tags, study, external_id: None }),
                has_claimed: true,
                ..account
            }
        }
        Some((speaker_id, traits)) => {
            let is_suspended = suspended_at.is_some();
            Account { participant: Some(Participant { speaker_id, former_ids, traits, is_suspended }), ..account }
        }
    }))
}

pub async fn revoke(db: &Db, cookie: &Cookie) -> Result<()> {
    // The exact time would tell when they signed in.
    const BLUR_MS: i64 = TimeDelta::days(90).num_milliseconds();
    let expires_at = (cookie.expires_at.timestamp_millis() / BLUR_MS + 1) * BLUR_MS;
    db.run(sql!("INSERT OR IGNORE INTO revoked_cookies VALUES (?1, ?2)", cookie.id, expires_at)).await.map(drop)
}

/// Also reaches the accounts of duplicates that were merged into the same participant.
pub async fn revoke_all(db: &Db, account_id: &str) -> Result<()> {
    let query = "UPDATE accounts SET epoch = epoch + 1
        WHERE id = ?1 OR speaker_id = (SELECT speaker_id FROM accounts WHERE id = ?1)";
    db.run(sql!(query, account_id)).await.map(drop)
}

/// With the token, and what it was given.
pub async fn staff_by_token(call: &Call, token: &Checksum) -> Result<Option<(Member, Option<(TokenInUse, Grant)>)>> {
    #[derive(Deserialize)]
    struct Row {
        token_id: String,
        token_role: Role,
        #[serde(deserialize_with = "column::json")]
        token_scope: Scope,
        #[serde(deserialize_with = "column::time")]
        token_expires_at: Time,
        #[serde(deserialize_with = "column::maybe_time")]
        used_at: Option<Time>,
    }
    let query = format!(
        "SELECT * FROM staff JOIN (
           SELECT staff_id, id AS token_id, role AS token_role, scope AS token_scope, expires_at AS token_expires_at, used_at
           FROM tokens WHERE sha256 = ?2 AND expires_at > ?1) ON id = staff_id
         WHERE {ACTIVE}"
    );
    let (db, now) = (call.db()?, call.now);
    let rows = run_while_open(call, sql!(query, now.timestamp_millis(), token)).await?;
    let Some((member, row)) = rows.first::<Member>()?.zip(rows.first::<Row>()?) else { return Ok(None) };
    if row.used_at.is_none_or(|used_at| now - used_at > TimeDelta::hours(1)) {
        db.run(sql!("UPDATE tokens SET used_at = ?2 WHERE id = ?1", row.token_id, now.timestamp_millis())).await?;
    }
    let given = Grant { role: row.token_role, scope: row.token_scope, until: Some(row.token_expires_at) };
    Ok(Some((member, Some((TokenInUse { id: row.token_id, expires_at: row.token_expires_at }, given)))))
}

pub async fn staff_by_cookie(call: &Call, cookie: &Cookie) -> Result<Option<Member>> {
    let query = format!(
        "SELECT * FROM staff WHERE id = ?2 AND epoch = ?3 AND {ACTIVE} AND NOT EXISTS (SELECT 1 FROM revoked_cookies WHERE id = ?4)"
    );
    run_while_open(call, sql!(query, call.now.timestamp_millis(), cookie.holder.id, cookie.holder.epoch, cookie.id))
        .await?
        .first()
}

pub async fn forget_expired(db: &Db, now: Time) -> Result<()> {
    let forget = |table: &str| sql!(format!("DELETE FROM {table} WHERE expires_at < ?1"), now.timestamp_millis());
    db.batch(["revoked_cookies", "tokens", "console_links", "mail_codes", "provider_visits"].map(forget))
        .await
        .map(drop)
}
