//! The staff's sign-ins, links and claims in D1.

use super::{ACTIVE, Member, replacement::Replacement};
use crate::{
    audit::{Actor, Entry},
    http::Result,
    platform::{Db, sql},
};
use sayso_domain::{
    Time,
    ids::{Checksum, Email},
};

pub async fn active(db: &Db, email: &Email, now: Time) -> Result<Option<Member>> {
    db.run(sql!(format!("SELECT * FROM staff WHERE email = ?2 AND {ACTIVE}"), now.timestamp_millis(), email))
        .await?
        .first()
}

pub async fn note_sign_in(db: &Db, id: &str, entry: &Entry, now: Time) -> Result<()> {
    db.batch([sql!("UPDATE staff SET signed_in_at = ?2 WHERE id = ?1", id, now.timestamp_millis()), entry.query()])
        .await
        .map(drop)
}

pub async fn revoke_all(db: &Db, id: &str, entry: &Entry) -> Result<()> {
    let links = sql!("DELETE FROM console_links WHERE staff_id = ?1", id);
    db.batch([sql!("UPDATE staff SET epoch = epoch + 1 WHERE id = ?1", id), links, entry.query()]).await.map(drop)
}

/// It is stored only if the member has gained nothing since they were read.
pub async fn add_link(
    db: &Db,
    code: &Checksum,
    member: &Member,
    maker: &Actor,
    expires_at: Time,
    entry: &Entry,
) -> Result<()> {
    let query = "INSERT INTO console_links SELECT ?1, id, ?4, ?5, ?6 FROM staff WHERE id = ?2 AND epoch = ?3";
    let link =
        sql!(query, code, member.id, member.epoch, maker.staff_id, maker.token_id, expires_at.timestamp_millis());
    db.batch([link, entry.query()]).await.map(drop)
}

/// Whom the link was for, and who made it. Only one caller ever learns it, and only while its maker is still staff.
pub async fn spend_link(db: &Db, code: &Checksum, now: Time) -> Result<Option<(Member, String)>> {
    let member = format!(
        "SELECT * FROM staff WHERE {ACTIVE} AND id = (
           SELECT staff_id FROM console_links WHERE sha256 = ?2 AND expires_at > ?1 AND made_by IN (SELECT id FROM staff WHERE {ACTIVE}))"
    );
    let spend = "DELETE FROM console_links WHERE sha256 = ?1 RETURNING (SELECT ifnull(email, id) FROM staff WHERE id = made_by) AS value";
    let [member, spent] = db.batch([sql!(member, now.timestamp_millis(), code), sql!(spend, code)]).await?;
    Ok(member.first()?.zip(spent.value()?))
}

/// The one whom a claim without an address is for.
pub async fn nameless_owner(db: &Db, now: Time) -> Result<Option<Member>> {
    let query = format!("SELECT * FROM staff WHERE email IS NULL AND role = 'owner' AND {ACTIVE} LIMIT 1");
    db.run(sql!(query, now.timestamp_millis())).await?.first()
}

/// Gives the owner, unless this value of the secret has been used.
pub async fn claim(db: &Db, secret_hash: &str, owner: Replacement<'_>, entry: &Entry) -> Result<Option<Member>> {
    let mut queries = owner.queries(entry, |query| {
        let secret_hash = query.bind(&secret_hash);
        query.push(&format!(" AND NOT EXISTS (SELECT 1 FROM owner_claims WHERE secret_hash = {secret_hash})"));
    });
    let written = queries.len() - 1;
    queries.extend([
        sql!("INSERT OR IGNORE INTO owner_claims VALUES (?1, ?2)", secret_hash, owner.now.timestamp_millis()),
        sql!("SELECT * FROM staff WHERE id = ?1", owner.new.id),
    ]);
    match &db.batch_all(queries).await?[written..] {
        [written, _, stored] if written.value::<u8>()?.is_some() => stored.first(),
        _ => Ok(None),
    }
}
