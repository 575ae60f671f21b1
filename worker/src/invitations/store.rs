//! Added participants and their links in D1. Only a link's hash is stored.

use super::claims::Code;
use crate::{
    audit::{self, Actor},
    holdings::{Person, WRITTEN, Write},
    http::Result,
    participants::{self, CAN_EDIT},
    platform::{
        Db,
        scope::{MEMBERS, in_scope, knows},
        sql,
    },
    studies,
};
use sayso_domain::{
    Time,
    access::Scope,
    api::{
        audit::{AuditAction, HIDDEN},
        invitations::RowField,
    },
    holding::Shelf,
    ids::{Checksum, Email, ExternalId, Language, SpeakerId},
    roster::Taken,
    study::Study,
};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// Which of these are in use, as far as the caller may know. They are in lower case. A retired ID is, for good.
/// Learning whose an address is counts as a look.
pub async fn taken(
    db: &Db,
    scope: &Scope,
    [emails, speakers, external_ids]: [&[String]; 3],
    actor: &Actor,
) -> Result<Taken> {
    #[derive(Deserialize)]
    struct Row {
        field: RowField,
        name: String,
        owner: Option<SpeakerId>,
    }
    let query = format!(
        "SELECT 'speaker_id' AS field, value AS name, ifnull(merged_into, speaker_id) AS owner
           FROM json_each(?3) CROSS JOIN participants ON speaker_id = value COLLATE NOCASE
         UNION ALL SELECT 'email', email, ifnull(merged_into, speaker_id)
           FROM json_each(?2) CROSS JOIN contacts ON email = value JOIN participants named USING (speaker_id)
           WHERE {} AND (?1 IS NULL OR ifnull(merged_into, speaker_id) IN {MEMBERS})
         UNION ALL SELECT 'external_id', folded, speaker_id
           FROM json_each(?4) CROSS JOIN external_ids ON folded = value WHERE {} AND (archived OR speaker_id NOTNULL)",
        knows("named.speaker_id"),
        in_scope("study")
    );
    let rows: Vec<Row> = db.run(sql!(query, scope.limit(), emails, speakers, external_ids)).await?.all()?;
    let looked_at = rows.iter().filter(|row| row.field == RowField::Email).filter_map(|row| row.owner.as_ref());
    audit::look_at_addresses(db, actor, looked_at.collect()).await?;
    let whose =
        |owner: Option<SpeakerId>| owner.map_or("an archived ID".to_owned(), |owner| format!("participant {owner}"));
    Ok(Taken(rows.into_iter().map(|row| ((row.field, row.name), whose(row.owner))).collect()))
}

pub struct Details {
    pub email: Option<Email>,
    pub external_id: Option<ExternalId>,
    pub code: Code,
}

/// `details` are in the order of `people`. Gives those who were added.
pub async fn add(
    db: &Db,
    people: &[Person],
    shelf: &Shelf<'_>,
    (study, details): (Option<&Study>, &[&Details]),
    actor: &Actor,
) -> Result<Vec<SpeakerId>> {
    let names = Vec::from_iter(details.iter().map(|own| (&own.email, own.external_id.as_ref().map(ExternalId::key))));
    let is_taken = format!(
        "EXISTS (SELECT 1 FROM contacts WHERE email = ?5 -> key ->> 0 AND {}) OR (?5 -> key ->> 1 NOTNULL
           AND NOT EXISTS (SELECT 1 FROM external_ids WHERE folded = ?5 -> key ->> 1 AND speaker_id IS NULL AND NOT archived))",
        study.is_none()
    );
    let mut write = Write::creations(people, shelf, &is_taken, names)?;
    let rows = || people.iter().map(|person| &person.speaker_id).zip(details);
    write.for_each(
        &format!("INSERT INTO claims SELECT p.speaker_id, value ->> 1, NULL, value ->> 2 FROM {WRITTEN}"),
        rows().map(|(speaker, own)| claim_row(speaker, &own.code)),
    )?;
    if let Some(study) = study {
        let mark = format!("UPDATE memberships SET added = 1 WHERE speaker_id IN (SELECT p.speaker_id FROM {WRITTEN})");
        write.for_each(&mark, rows().map(|(speaker, _)| [speaker]))?;
        studies::give_ids(
            &mut write,
            study,
            &Vec::from_iter(rows().map(|(speaker, own)| (speaker, own.external_id.as_ref()))),
        )?;
    }
    participants::add_emails(&mut write, rows().filter_map(|(speaker, own)| Some((speaker, own.email.as_ref()?))))?;
    write.audit(people.iter().zip(details).map(|(person, own)| {
        let entry = person.audited(actor.does(AuditAction::AddParticipant), shelf);
        (&person.speaker_id, entry.changing(&Value::Null, &json!({ "email": own.email.as_ref().map(|_| HIDDEN) })))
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
pub async fn renew(db: &Db, scope: &Scope, codes: &BTreeMap<SpeakerId, Code>, actor: &Actor) -> Result<Vec<Waiting>> {
    let waiting = format!(
        "json_each(?2) asked CROSS JOIN participants p ON p.speaker_id = asked.value ->> 0
           AND enrolled_at IS NULL AND merged_into IS NULL AND {CAN_EDIT}"
    );
    let rows: Vec<_> = codes.iter().map(|(speaker, code)| claim_row(speaker, code)).collect();
    let query = |text: String| sql!(text, scope.limit(), rows);
    let record = format!("{} FROM {waiting}", audit::insert_from("json_set(?3, '$.speaker_id', speaker_id)"));
    let [.., waiting] = db
        .batch([
            sql!(record, scope.limit(), rows, actor.does(AuditAction::RenewLink)),
            query(format!(
                "UPDATE accounts SET speaker_id = NULL WHERE speaker_id IN (SELECT speaker_id FROM {waiting})"
            )),
            query(format!(
                "INSERT OR REPLACE INTO claims SELECT speaker_id, value ->> 1, NULL, value ->> 2 FROM {waiting}"
            )),
            query(format!("SELECT speaker_id, email, language FROM {waiting} LEFT JOIN contacts USING (speaker_id)")),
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
/// Nor is the address of a retired ID, which staff can neither see nor correct, or one that a study gave.
pub async fn match_address(db: &Db, account: &str) -> Result<bool> {
    const WAITING: &str = "(SELECT p.speaker_id FROM accounts a JOIN identities i ON i.account_id = a.id
        JOIN contacts c ON c.email = i.email AND NOT c.stand_in JOIN participants p ON p.speaker_id = c.speaker_id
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
