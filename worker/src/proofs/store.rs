//! Mailed codes and visits to providers in D1. Each is spent by deleting its row, so only one caller gets it.

use super::{
    Purpose, SignUp,
    mail::{MAX_TRIES, MAX_WAITING},
};
use crate::{
    http::Result,
    platform::{Db, column, sql},
};
use sayso_domain::{
    Time,
    ids::{Checksum, Email, MethodId},
};
use serde::Deserialize;

const OPEN: &str = "purpose = ?1 AND account_id IS ?2 AND expires_at > ?3";

pub struct MailCode<'a> {
    pub link: Checksum,
    pub address_hash: String,
    pub email: Option<&'a Email>,
    pub code_hash: String,
    pub sign_up: SignUp,
    pub expires_at: Time,
}

#[derive(Deserialize)]
pub struct SpentMail {
    pub email: Option<Email>,
    #[serde(deserialize_with = "column::json")]
    pub sign_up: Option<SignUp>,
}

/// False if too many wait. Purposes are counted apart, so that mails which are of no use for signing in block none.
pub async fn add_mail_code(db: &Db, purpose: &Purpose<'_>, row: &MailCode<'_>, now: Time) -> Result<bool> {
    let query = format!(
        "INSERT INTO mail_codes SELECT ?4, ?5, ?6, ?1, ?2, ?7, ?8, 0, ?9
         WHERE (SELECT count(*) FROM mail_codes WHERE address_hash = ?5 AND purpose = ?1 AND expires_at > ?3) < {MAX_WAITING}
         RETURNING 1 AS value"
    );
    let MailCode { link, address_hash, email, code_hash, sign_up, expires_at } = row;
    let (now, expires_at) = (now.timestamp_millis(), expires_at.timestamp_millis());
    let query = sql!(
        query,
        purpose.name(),
        purpose.account_id(),
        now,
        link,
        address_hash,
        email,
        code_hash,
        sign_up,
        expires_at
    );
    Ok(db.run(query).await?.value::<u8>()?.is_some())
}

pub async fn addressee(db: &Db, link: &Checksum, now: Time) -> Result<Option<Email>> {
    let query = "SELECT email AS value FROM mail_codes WHERE link_sha256 = ?1 AND expires_at > ?2 AND email NOTNULL";
    db.run(sql!(query, link, now.timestamp_millis())).await?.value()
}

/// Wrong codes do not harm the link, so that guessing cannot lock its owner out.
pub async fn spend_link(db: &Db, purpose: &Purpose<'_>, link: &Checksum, now: Time) -> Result<Option<SpentMail>> {
    let query = format!("DELETE FROM mail_codes WHERE {OPEN} AND link_sha256 = ?4 RETURNING email, sign_up");
    db.run(sql!(query, purpose.name(), purpose.account_id(), now.timestamp_millis(), link)).await?.first()
}

pub async fn spend_code(
    db: &Db,
    purpose: &Purpose<'_>,
    address_hash: &str,
    code_hash: &str,
    now: Time,
) -> Result<Option<SpentMail>> {
    let (name, account, now) = (purpose.name(), purpose.account_id(), now.timestamp_millis());
    let theirs = format!("{OPEN} AND address_hash = ?4 AND tries < {MAX_TRIES}");
    let spend = format!("DELETE FROM mail_codes WHERE {theirs} AND code_hash = ?5 RETURNING email, sign_up");
    let count = format!("UPDATE mail_codes SET tries = tries + 1 WHERE {theirs}");
    let [spent, _] = db
        .batch([
            sql!(spend, name, account, now, address_hash, code_hash),
            sql!(count, name, account, now, address_hash),
        ])
        .await?;
    spent.first()
}

#[derive(Deserialize)]
pub struct Visit {
    pub provider: MethodId,
    #[serde(deserialize_with = "column::json")]
    pub sign_up: Option<SignUp>,
}

pub async fn add_visit(db: &Db, purpose: &Purpose<'_>, key: &Checksum, visit: &Visit, expires_at: Time) -> Result<()> {
    let (query, expires_at) =
        ("INSERT INTO provider_visits VALUES (?1, ?2, ?3, ?4, ?5, ?6)", expires_at.timestamp_millis());
    db.run(sql!(query, key, visit.provider, purpose.name(), purpose.account_id(), visit.sign_up, expires_at))
        .await
        .map(drop)
}

pub async fn spend_visit(db: &Db, purpose: &Purpose<'_>, key: &Checksum, now: Time) -> Result<Option<Visit>> {
    let query = format!("DELETE FROM provider_visits WHERE {OPEN} AND sha256 = ?4 RETURNING provider, sign_up");
    db.run(sql!(query, purpose.name(), purpose.account_id(), now.timestamp_millis(), key)).await?.first()
}
