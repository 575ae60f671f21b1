//! Accounts and their identities in D1. An identity finds its account by its subject alone, never by an address.

use super::Holder;
use crate::{
    http::{Error, Result},
    platform::{Db, Query, column, sql},
    proofs::Proof,
};
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    api::auth::{Identity, Invitation, MAX_IDENTITIES},
    ids::{Email, ExternalId, MethodId, random_hex},
    sign_in::SignIn,
};
use serde::Deserialize;

const HOLDER: &str = "SELECT id, epoch FROM accounts JOIN identities ON account_id = id WHERE subject = ?1";
/// Of an identity: whether it is that of the participant whose account is `?1`. A merge leaves them several accounts.
const IS_OWN: &str =
    "account_id IN (SELECT id FROM accounts WHERE speaker_id = (SELECT speaker_id FROM accounts WHERE id = ?1))";
const ID: &str = "substr(subject, 1, 16)";
/// Of the row of `accounts`.
const HAS_ENROLLED: &str =
    "EXISTS (SELECT 1 FROM participants WHERE speaker_id = accounts.speaker_id AND enrolled_at NOTNULL)";

pub async fn holder(db: &Db, subject: &str) -> Result<Option<Holder>> {
    db.run(sql!(HOLDER, subject)).await?.first()
}

/// The identity's method, if it is that of the account's participant.
pub async fn own(db: &Db, account_id: &str, subject: &str) -> Result<Option<MethodId>> {
    let query = format!("SELECT method AS value FROM identities WHERE subject = ?2 AND {IS_OWN}");
    db.run(sql!(query, account_id, subject)).await?.value()
}

/// Gives the identity's account, and whether this made it.
pub async fn open(db: &Db, proof: &Proof, invitation: Option<&Invitation>, now: Time) -> Result<(Holder, bool)> {
    let (Proof { method, subject, email, .. }, id) = (proof, random_hex::<16>(&mut OsRng));
    let account =
        format!("INSERT INTO accounts (id, invitation, created_at) SELECT ?2, ?3, ?4 WHERE NOT EXISTS ({HOLDER})");
    let identity = "INSERT INTO identities SELECT ?1, ?3, id, ?4, created_at FROM accounts WHERE id = ?2";
    let [_, _, found] = db
        .batch([
            sql!(account, subject, id, invitation, now.timestamp_millis()),
            sql!(identity, subject, id, method, email),
            sql!(HOLDER, subject),
        ])
        .await?;
    let holder: Holder = found.first()?.ok_or_else(|| Error::internal("an identity has no account"))?;
    let is_new = holder.id == id;
    Ok((holder, is_new))
}

/// Keeps what the proof says now. True if the account has not enrolled, and someone who has enrolled has its address.
pub async fn resume(db: &Db, proof: &Proof, invitation: Option<&Invitation>) -> Result<bool> {
    const ACCOUNT: &str = "(SELECT account_id FROM identities WHERE subject = ?1)";
    let Proof { method, subject, email, .. } = proof;
    let invite =
        format!("UPDATE accounts SET invitation = ifnull(?2, invitation) WHERE id = {ACCOUNT} AND speaker_id IS NULL");
    let says_anything =
        |given: &&Invitation| !given.tags.is_empty() || given.study.is_some() || given.external_id.is_some();
    let in_use = format!(
        "SELECT 1 AS value FROM accounts WHERE id = {ACCOUNT} AND NOT {HAS_ENROLLED} AND EXISTS (
           SELECT 1 FROM participants WHERE enrolled_at NOTNULL AND speaker_id IN (
             SELECT ifnull(merged_into, speaker_id) FROM contacts JOIN participants USING (speaker_id) WHERE email = ?2
             UNION SELECT speaker_id FROM identities JOIN accounts ON id = account_id WHERE email = ?2))"
    );
    let [_, _, in_use] = db
        .batch([
            sql!("UPDATE identities SET method = ?2, email = ?3 WHERE subject = ?1", subject, method, email),
            sql!(invite, subject, invitation.filter(says_anything)),
            sql!(in_use, subject, email),
        ])
        .await?;
    Ok(in_use.value::<u8>()?.is_some())
}

/// Each address that the participant with this external ID has proven, the newest first, with its account. One that
/// staff entered does not count, since they know the ID too.
pub async fn by_external_id(db: &Db, id: &ExternalId) -> Result<Vec<(Email, Holder)>> {
    let query = format!(
        "SELECT email AS value, id, epoch FROM external_ids JOIN accounts USING (speaker_id) JOIN identities ON account_id = id
         WHERE folded = ?1 AND NOT archived AND email NOTNULL AND {HAS_ENROLLED} ORDER BY identities.created_at DESC"
    );
    let rows = db.run(sql!(query, id.key())).await?;
    Ok(rows.values()?.into_iter().zip(rows.all()?).collect())
}

/// Makes a proven address the one that staff see, if the participant has none and it is nobody else's.
pub fn keep_address(account_id: &str) -> Query {
    let query =
        "INSERT OR IGNORE INTO contacts (speaker_id, email) SELECT speaker_id, email FROM accounts JOIN identities ON account_id = id
        WHERE id = ?1 AND speaker_id NOTNULL AND email NOTNULL ORDER BY identities.created_at DESC LIMIT 1";
    sql!(query, account_id)
}

pub enum Added {
    /// Now, or already.
    Theirs,
    Anothers,
    NoRoom,
}

/// An account that never enrolled gives its identity up, since people often try a second way before they add it.
pub async fn add(db: &Db, account_id: &str, proof: &Proof, now: Time) -> Result<Added> {
    let Proof { method, subject, email, .. } = proof;
    let has_room = format!("(SELECT count(*) FROM identities WHERE {IS_OWN}) < {MAX_IDENTITIES}");
    let unused = format!(
        "(SELECT id FROM accounts JOIN identities ON account_id = id WHERE subject = ?2 AND NOT {HAS_ENROLLED} AND {has_room})"
    );
    let insert = format!("INSERT OR IGNORE INTO identities SELECT ?2, ?3, ?1, ?4, ?5 WHERE {has_room}");
    let whose = format!(
        "SELECT {IS_OWN} AS value FROM identities JOIN accounts ON id = account_id WHERE subject = ?2 AND {HAS_ENROLLED}"
    );
    let [.., whose] = db
        .batch([
            sql!(
                format!("UPDATE accounts SET epoch = epoch + 1, speaker_id = NULL WHERE id = {unused}"),
                account_id,
                subject
            ),
            sql!(format!("DELETE FROM identities WHERE subject = ?2 AND account_id = {unused}"), account_id, subject),
            sql!(insert, account_id, subject, method, email, now.timestamp_millis()),
            keep_address(account_id),
            sql!(whose, account_id, subject),
        ])
        .await?;
    Ok(match whose.value::<u8>()? {
        Some(0) => Added::Anothers,
        Some(_) => Added::Theirs,
        None => Added::NoRoom,
    })
}

pub async fn list(db: &Db, account_id: &str, sign_in: &SignIn) -> Result<Vec<Identity>> {
    #[derive(Deserialize)]
    struct Row {
        id: String,
        method: MethodId,
        email: Option<Email>,
        #[serde(deserialize_with = "column::time")]
        created_at: Time,
    }
    let query =
        format!("SELECT {ID} AS id, method, email, created_at FROM identities WHERE {IS_OWN} ORDER BY created_at");
    let identity = |Row { id, method, email, created_at }| Identity {
        id,
        works: sign_in.offers(method.as_str()),
        method,
        email,
        created_at,
    };
    Ok(db.run(sql!(query, account_id)).await?.all()?.into_iter().map(identity).collect())
}

/// False if it stays, because no other works.
pub async fn remove(db: &Db, account_id: &str, id: &str, sign_in: &SignIn) -> Result<bool> {
    let remove = format!(
        "DELETE FROM identities WHERE {IS_OWN} AND {ID} = ?2 AND EXISTS (
           SELECT 1 FROM identities WHERE {IS_OWN} AND {ID} != ?2 AND method IN (SELECT value FROM json_each(?3)))"
    );
    let left = format!("SELECT 1 AS value FROM identities WHERE {IS_OWN} AND {ID} = ?2");
    let [_, left] = db.batch([sql!(remove, account_id, id, sign_in.methods), sql!(left, account_id, id)]).await?;
    Ok(left.value::<u8>()?.is_none())
}
