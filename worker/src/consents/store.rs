//! Agreements, signatures and the texts that were agreed to, in D1.

use crate::{
    http::Result,
    participants::CURRENT_ID,
    platform::{
        Db, Query, Rows, column,
        scope::{main_or_own, stored},
        sql,
    },
    recordings,
};
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    access::Scope,
    api::consents::{ConsentText, ConsentVersion},
    catalog::{Consent, Version},
    consent::{Agreement, Evidence, OnWithdrawal, Signer, Terms},
    counters::Entry,
    ids::{Checksum, ConsentId, Language, SpeakerId, StudyId, VersionId, random_hex},
};
use serde::Deserialize;

const EVIDENCE: &str = "SELECT consent, version, sha256, terms FROM consent_versions";
pub const STANDS: &str = "agreed AND withdrawn_at IS NULL";
const INSERT: &str = "INSERT INTO agreements (speaker_id, consent, version, id, optional, agreed, signer, answered_at, on_withdrawal, studies, joins)";

/// One participant's (`?1`) answers to one consent (`?2`).
fn own_answers() -> String {
    format!("speaker_id = {CURRENT_ID} AND consent = ?2")
}

#[derive(Clone, Deserialize)]
pub struct AgreementRow {
    number: i64,
    pub consent: ConsentId,
    pub version: VersionId,
    #[serde(deserialize_with = "column::flag")]
    pub optional: bool,
    #[serde(deserialize_with = "column::flag")]
    agreed: bool,
    #[serde(deserialize_with = "column::maybe_time")]
    pub withdrawn_at: Option<Time>,
    on_withdrawal: OnWithdrawal,
    #[serde(default, deserialize_with = "column::flag")]
    pub joins: bool,
}

impl From<AgreementRow> for Agreement {
    fn from(row: AgreementRow) -> Self {
        let AgreementRow { number, consent, version, optional, agreed, withdrawn_at, on_withdrawal, joins } = row;
        Self { number, consent, version, optional, agreed, withdrawn: withdrawn_at.is_some(), on_withdrawal, joins }
    }
}

pub async fn evidence(db: &Db) -> Result<Vec<Evidence>> {
    read_evidence(&db.run(sql!(EVIDENCE)).await?)
}

fn read_evidence(rows: &Rows) -> Result<Vec<Evidence>> {
    #[derive(Deserialize)]
    struct Row {
        consent: ConsentId,
        version: VersionId,
        sha256: Checksum,
        #[serde(deserialize_with = "column::json")]
        terms: Terms,
    }
    let evidence = |Row { consent, version, sha256, terms }| Evidence { consent, version, sha256, terms };
    Ok(rows.all()?.into_iter().map(evidence).collect())
}

/// How a consent was headed when it was signed.
#[derive(Deserialize)]
pub struct Title {
    pub consent: ConsentId,
    pub description: String,
    pub language: Language,
}

/// How many of the speaker's recordings rest on each set of agreements, and the titles of what they answered, oldest first.
pub async fn stamps_and_titles(db: &Db, speaker: &SpeakerId) -> Result<(Vec<(Vec<i64>, u32)>, Vec<Title>)> {
    #[derive(Deserialize)]
    struct Row {
        #[serde(deserialize_with = "column::json")]
        stamp: Vec<i64>,
        recordings: u32,
    }
    let binds = recordings::would_bind();
    let stamps = format!(
        "SELECT (SELECT json_group_array(a.number) FROM json_each(s.agreements) stamped
        JOIN agreements a ON a.number = stamped.value WHERE {binds}) AS stamp, count(*) AS recordings
        FROM recordings r JOIN sittings s ON s.id = r.sitting_id WHERE r.speaker_id = ?1 GROUP BY 1"
    );
    let titles = "SELECT consent, description, language FROM agreements JOIN consent_versions USING (consent, version)
        WHERE speaker_id = ?1 ORDER BY number";
    let [stamps, titles] = db.batch([sql!(stamps, speaker), sql!(titles, speaker)]).await?;
    Ok((stamps.all()?.into_iter().map(|Row { stamp, recordings }| (stamp, recordings)).collect(), titles.all()?))
}

pub async fn history(db: &Db, scope: &Scope, speaker: &SpeakerId) -> Result<(Vec<Agreement>, Vec<Evidence>)> {
    let own = format!(
        "SELECT number, consent, version, optional, agreed, withdrawn_at, on_withdrawal, joins FROM agreements
         WHERE speaker_id = ?2 AND {} ORDER BY number",
        main_or_own("studies")
    );
    let [agreements, evidence] = db.batch([sql!(own, scope.limit(), speaker), sql!(EVIDENCE)]).await?;
    Ok((agreements.all::<AgreementRow>()?.into_iter().map(Into::into).collect(), read_evidence(&evidence)?))
}

pub async fn text(db: &Db, scope: &Scope, wanted: &ConsentVersion) -> Result<Option<ConsentText>> {
    let query = format!(
        "SELECT consent AS id, version, description, language, html, sha256, terms ->> 'joins' AS joins,
           iif(optional, NULL, terms ->> 'on_withdrawal') AS on_withdrawal
         FROM consent_versions WHERE consent = ?2 AND version = ?3 AND {}",
        main_or_own("studies")
    );
    db.run(sql!(query, scope.limit(), wanted.id, wanted.version)).await?.first()
}

/// Those that anyone has agreed to, whether or not git still has them.
pub async fn signed(db: &Db, scope: &Scope) -> Result<Vec<ConsentId>> {
    let query = format!("SELECT DISTINCT consent AS value FROM consent_versions WHERE {}", main_or_own("studies"));
    db.run(sql!(query, scope.limit())).await?.values()
}

pub struct Signature<'a> {
    pub signer: Signer,
    pub name: &'a str,
    pub signed_for: Option<&'a str>,
}

pub struct Yes<'a> {
    pub consent: &'a Consent,
    pub version: &'a Version,
    pub html: &'a str,
    /// A yes with this number or a lower one no longer counts, so this is no repeat of it.
    pub outdated_up_to: Option<i64>,
}

pub fn keep_text(consent: &Consent, version: &Version, html: &str) -> Query {
    sql!(
        "INSERT OR IGNORE INTO consent_versions VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)",
        consent.id,
        version.id,
        version.sha256,
        consent.description,
        consent.audience.language,
        consent.optional,
        version.live.timestamp_millis(),
        html,
        version.terms,
        stored(&consent.studies())
    )
}

/// A repeat changes nothing. False if another text is already stored under the version's name.
pub async fn agree(
    db: &Db,
    speaker: &SpeakerId,
    Yes { consent, version, html, outdated_up_to }: Yes<'_>,
    signature: Signature<'_>,
    now: Time,
) -> Result<bool> {
    let (id, own) = (random_hex::<16>(&mut OsRng), own_answers());
    let say_yes = sql!(
        format!(
            "{INSERT} SELECT {CURRENT_ID}, ?2, ?3, ?4, ?5, 1, ?6, ?7, terms ->> 'on_withdrawal', ?10, terms ->> 'joins' NOTNULL
             FROM consent_versions
             WHERE consent = ?2 AND version = ?3 AND sha256 = ?8
               AND (SELECT version = ?3 AND {STANDS} AND number > ifnull(?9, 0) FROM agreements WHERE {own} ORDER BY number DESC LIMIT 1) IS NOT 1"
        ),
        speaker,
        consent.id,
        version.id,
        id,
        consent.optional,
        signature.signer,
        now.timestamp_millis(),
        version.sha256,
        outdated_up_to,
        stored(&consent.studies())
    );
    let sign = sql!(
        "INSERT INTO signatures SELECT id, ?2, ?3 FROM agreements WHERE id = ?1",
        id,
        signature.name,
        signature.signed_for
    );
    let count = sql!(
        format!(
            "INSERT INTO ledger (entry) SELECT ?5 FROM agreements
             WHERE id = ?4 AND (SELECT count(*) FROM agreements WHERE {own} AND version = ?3 AND {STANDS}) = 1"
        ),
        speaker,
        consent.id,
        version.id,
        id,
        Entry::Agreed { consent: consent.id.clone(), version: version.id.clone() }
    );
    let kept = sql!(
        "SELECT sha256 AS value FROM consent_versions WHERE consent = ?1 AND version = ?2",
        consent.id,
        version.id
    );
    let [.., kept] = db.batch([keep_text(consent, version, html), say_yes, sign, count, kept]).await?;
    Ok(kept.value::<Checksum>()?.as_ref() == Some(&version.sha256))
}

pub struct No<'a> {
    pub consent: &'a ConsentId,
    pub version: &'a VersionId,
    pub optional: bool,
    pub signer: Signer,
}

/// Withdraws every earlier yes to the consent. A repeat changes nothing. `studies` are the consent's.
pub fn decline(speaker: &SpeakerId, no: No<'_>, studies: &[StudyId], now: Time) -> [Query; 3] {
    let (now, own) = (now.timestamp_millis(), own_answers());
    let count = format!(
        "INSERT INTO ledger (entry)
         SELECT DISTINCT json_object('withdrew', json_object('consent', consent, 'version', version)) FROM agreements WHERE {own} AND {STANDS}"
    );
    let withdraw = format!("UPDATE agreements SET withdrawn_at = ?3 WHERE {own} AND {STANDS}");
    let say_no = format!(
        "{INSERT} SELECT {CURRENT_ID}, ?2, ?3, ?4, ?5, 0, ?6, ?7,
           ifnull((SELECT terms ->> 'on_withdrawal' FROM consent_versions WHERE consent = ?2 AND version = ?3), 'exclude'),
           ifnull(?8, (SELECT studies FROM agreements WHERE {own} ORDER BY number DESC LIMIT 1)), 0
         WHERE (SELECT version = ?3 AND NOT agreed FROM agreements WHERE {own} ORDER BY number DESC LIMIT 1) IS NOT 1"
    );
    [
        sql!(count, speaker, no.consent),
        sql!(withdraw, speaker, no.consent, now),
        sql!(
            say_no,
            speaker,
            no.consent,
            no.version,
            random_hex::<16>(&mut OsRng),
            no.optional,
            no.signer,
            now,
            stored(studies)
        ),
    ]
}
