//! Added participants and their links in D1. Only a link's hash is stored.

use super::claims::Code;
use crate::{
    audit::{self, Actor},
    holdings::{Person, WRITTEN, Write},
    http::Result,
    platform::{Db, sql},
};
use sayso_domain::{
    Time,
    api::audit::{AuditAction, HIDDEN},
    holding::Shelf,
    ids::{Checksum, Email, Language, SpeakerId},
    roster::Taken,
};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// Which of these emails and speaker IDs are in use. A retired ID is, for good. Learning whose an address is counts as a look.
pub async fn taken(db: &Db, names: &[&str], actor: &Actor) -> Result<Taken> {
    #[derive(Deserialize)]
    struct Row {
        name: String,
        owner: SpeakerId,
    }
    let query = "SELECT lower(speaker_id) AS name, ifnull(merged_into, speaker_id) AS owner
          FROM json_each(?1) CROSS JOIN participants ON speaker_id = value COLLATE NOCASE
        UNION ALL SELECT email, ifnull(merged_into, speaker_id)
          FROM json_each(?1) CROSS JOIN contacts ON email = value JOIN participants USING (speaker_id)";
    let rows: Vec<Row> = db.run(sql!(query, names)).await?.all()?;
    audit::look_at_addresses(
        db,
        actor,
        rows.iter().filter(|row| row.name.contains('@')).map(|row| &row.owner).collect(),
    )
    .await?;
    Ok(Taken(rows.into_iter().map(|row| (row.name, format!("participant {}", row.owner))).collect()))
}

/// `details` are in the order of `people`. Gives those who were added.
pub async fn add(
    db: &Db,
    people: &[Person],
    shelf: &Shelf<'_>,
    details: &[(Option<&Email>, &Code)],
    actor: &Actor,
) -> Result<Vec<SpeakerId>> {
    let emails: Vec<_> = details.iter().map(|(email, _)| email).collect();
    let mut write =
        Write::creations(people, shelf, "EXISTS (SELECT 1 FROM contacts WHERE email = ?5 ->> key)", emails)?;
    let rows = || people.iter().map(|person| &person.speaker_id).zip(details);
    write.for_each(
        &format!("INSERT INTO contacts SELECT p.speaker_id, value ->> 1 FROM {WRITTEN}"),
        rows().filter_map(|(speaker, (email, _))| Some((speaker, (*email)?))),
    )?;
    write.for_each(
        &format!("INSERT INTO claims SELECT p.speaker_id, value ->> 1, NULL, value ->> 2 FROM {WRITTEN}"),
        rows().map(|(speaker, (_, code))| claim_row(speaker, code)),
    )?;
    write.audit(people.iter().zip(details).map(|(person, (email, _))| {
        let entry = person.audited(actor.does(AuditAction::AddParticipant), shelf);
        (&person.speaker_id, entry.changing(&Value::Null, &json!({ "email": email.map(|_| HIDDEN) })))
    }))?;
    write.commit(db).await
}

fn claim_row<'a>(speaker: &'a SpeakerId, code: &Code) -> (&'a SpeakerId, Checksum, i64) {
    (speaker, code.sha256(), code.expires_at.timestamp_millis())
}

#[derive(Deserialize)]
pub struct Waiting {
    pub speaker_id: SpeakerId,
    pub email: Option<Email>,
    pub language: Language,
}

/// Gives those who got their new code. An account that spent the old one, and never enrolled, loses its claim.
pub async fn renew(db: &Db, codes: &BTreeMap<SpeakerId, Code>, actor: &Actor) -> Result<Vec<Waiting>> {
    const WAITING: &str = "json_each(?1) CROSS JOIN participants p ON p.speaker_id = value ->> 0 AND enrolled_at IS NULL AND merged_into IS NULL";
    let rows: Vec<_> = codes.iter().map(|(speaker, code)| claim_row(speaker, code)).collect();
    let [.., waiting] = db
        .batch([
            sql!(
                format!("{} FROM {WAITING}", audit::insert_from("json_set(?2, '$.speaker_id', speaker_id)")),
                rows,
                actor.does(AuditAction::RenewLink)
            ),
            sql!(
                format!("UPDATE accounts SET speaker_id = NULL WHERE speaker_id IN (SELECT speaker_id FROM {WAITING})"),
                rows
            ),
            sql!(
                format!(
                    "INSERT OR REPLACE INTO claims SELECT speaker_id, value ->> 1, NULL, value ->> 2 FROM {WAITING}"
                ),
                rows
            ),
            sql!(
                format!("SELECT speaker_id, email, language FROM {WAITING} LEFT JOIN contacts USING (speaker_id)"),
                rows
            ),
        ])
        .await?;
    waiting.all()
}

const OPEN: &str = "sha256 = ?1 AND expires_at > ?2 AND spent_by IS NULL";

pub async fn is_open(db: &Db, code: &Checksum, now: Time) -> Result<bool> {
    let query = format!("SELECT 1 AS value FROM claims WHERE {OPEN}");
    Ok(db.run(sql!(query, code, now.timestamp_millis())).await?.value::<u8>()?.is_some())
}

/// True if the link is now this account's, also on a repeat. An account that has a participant spends none.
pub async fn spend(db: &Db, code: &Checksum, account: &str, now: Time) -> Result<bool> {
    let spend = format!(
        "UPDATE claims SET spent_by = ?3 WHERE {OPEN} AND (SELECT speaker_id IS NULL FROM accounts WHERE id = ?3)"
    );
    let bind = "UPDATE accounts SET speaker_id = claims.speaker_id FROM claims
        WHERE id = ?2 AND sha256 = ?1 AND spent_by = ?2
          AND ifnull(accounts.speaker_id, claims.speaker_id) = claims.speaker_id RETURNING 1 AS value";
    let [_, bound] = db.batch([sql!(spend, code, now.timestamp_millis(), account), sql!(bind, code, account)]).await?;
    Ok(bound.value::<u8>()?.is_some())
}

pub async fn has_participant(db: &Db, account: &str) -> Result<bool> {
    let query = "SELECT 1 AS value FROM accounts WHERE id = ?1 AND speaker_id NOTNULL";
    Ok(db.run(sql!(query, account)).await?.value::<u8>()?.is_some())
}

/// Gives the account the participant whom staff added with an address that it has proven, and says whether it did.
/// Someone who has signed up is never matched: staff may have mistyped their address, or an admin put in their own.
/// Nor is the address of a retired ID, which staff can neither see nor correct.
pub async fn match_address(db: &Db, account: &str) -> Result<bool> {
    const WAITING: &str = "(SELECT p.speaker_id FROM accounts a JOIN identities i ON i.account_id = a.id
        JOIN contacts c ON c.email = i.email JOIN participants p ON p.speaker_id = c.speaker_id
        WHERE a.id = ?1 AND a.speaker_id IS NULL AND p.enrolled_at IS NULL AND p.merged_into IS NULL)";
    // It outranks whoever has only spent their link, which may have gone astray.
    let [.., bound] = db
        .batch([
            sql!(format!("UPDATE claims SET spent_by = ?1 WHERE speaker_id = {WAITING}"), account),
            sql!(format!("UPDATE accounts SET speaker_id = NULL WHERE speaker_id = {WAITING}"), account),
            sql!(format!("UPDATE accounts SET speaker_id = {WAITING} WHERE id = ?1 AND {WAITING} NOTNULL RETURNING 1 AS value"), account),
        ])
        .await?;
    Ok(bound.value::<u8>()?.is_some())
}
