//! What is stored of one participant. In each query, `?1` is the caller's studies, or null for the whole program.

use super::{
    Among, CAN_EDIT,
    directory_store::{SummaryRow, summary_columns},
};
use crate::{
    holdings::TRAITS,
    http::{Error, Result},
    platform::{
        Db, Query, column,
        scope::{knows, main_or_own, meets},
        sql,
    },
    recordings::OPENED_HERE,
};
use sayso_domain::{
    Time,
    access::Scope,
    answers::Answers,
    api::{
        Details,
        participant_file::{AgreementView, Device},
    },
    catalog::Traits,
    consent::{OnWithdrawal, Signer},
    ids::{ConsentId, SpeakerId, VersionId},
};
use serde::Deserialize;

/// The current ID of the participant, if the caller may see them.
pub async fn find(db: &Db, among: Among<'_>, speaker: &SpeakerId) -> Result<SpeakerId> {
    let query = Among { speakers: Some(std::slice::from_ref(speaker)), ..among }.query("SELECT speaker_id AS value");
    db.run(query).await?.value()?.ok_or_else(|| Error::not_found("participant"))
}

pub async fn can_edit(db: &Db, scope: &Scope, speaker: &SpeakerId) -> Result<bool> {
    let query = format!("SELECT 1 AS value FROM participants p WHERE speaker_id = ?2 AND {CAN_EDIT}");
    Ok(db.run(sql!(query, scope.limit(), speaker)).await?.value::<u8>()?.is_some())
}

#[derive(Deserialize)]
pub struct FileRow {
    #[serde(flatten)]
    pub summary: SummaryRow,
    #[serde(deserialize_with = "column::json")]
    pub former_ids: Vec<SpeakerId>,
    #[serde(deserialize_with = "column::json")]
    pub traits: Traits,
    #[serde(deserialize_with = "column::flag")]
    pub can_edit: bool,
    #[serde(deserialize_with = "column::maybe_time")]
    pub enrolled_at: Option<Time>,
    #[serde(deserialize_with = "column::maybe_time")]
    pub suspended_at: Option<Time>,
    #[serde(deserialize_with = "column::json")]
    pub answers: Option<Answers>,
    #[serde(deserialize_with = "column::json")]
    pub identifying_answers: Option<Answers>,
}

#[derive(Deserialize)]
struct AgreementRow {
    consent: ConsentId,
    version: VersionId,
    #[serde(deserialize_with = "column::flag")]
    optional: bool,
    #[serde(deserialize_with = "column::flag")]
    agreed: bool,
    #[serde(deserialize_with = "column::flag")]
    imported: bool,
    on_withdrawal: OnWithdrawal,
    signer: Signer,
    #[serde(deserialize_with = "column::time")]
    answered_at: Time,
    #[serde(deserialize_with = "column::maybe_time")]
    withdrawn_at: Option<Time>,
    signature: Option<String>,
    signed_for: Option<String>,
}

impl From<AgreementRow> for AgreementView {
    fn from(row: AgreementRow) -> Self {
        let AgreementRow {
            consent,
            version,
            optional,
            agreed,
            imported,
            on_withdrawal,
            signer,
            answered_at,
            withdrawn_at,
            signature,
            signed_for,
        } = row;
        Self {
            consent,
            version,
            optional,
            agreed,
            imported,
            on_withdrawal,
            signer,
            answered_at,
            withdrawn_at,
            signature,
            signed_for,
        }
    }
}

fn agreements_query(scope: &Scope, speaker: &SpeakerId, with_signatures: bool) -> Query {
    let query = format!(
        "SELECT *, number < 0 AS imported FROM agreements LEFT JOIN signatures ON agreement_id = id AND ?3
        WHERE speaker_id = ?2 AND {} ORDER BY number",
        main_or_own("studies")
    );
    sql!(query, scope.limit(), speaker, with_signatures)
}

/// With their signatures.
pub async fn agreements(db: &Db, speaker: &SpeakerId) -> Result<Vec<AgreementView>> {
    let rows = db.run(agreements_query(&Scope::Program, speaker, true)).await?;
    Ok(rows.all::<AgreementRow>()?.into_iter().map(Into::into).collect())
}

pub async fn file(db: &Db, among: Among<'_>, speaker: &SpeakerId) -> Result<(FileRow, Vec<AgreementView>)> {
    let file = Among { speakers: Some(std::slice::from_ref(speaker)), ..among }.query(&format!(
        "SELECT {}, enrolled_at, suspended_at, answers, {TRAITS} AS traits, {CAN_EDIT} AS can_edit,
           (SELECT answers FROM identifying_answers WHERE ?3 AND speaker_id = p.speaker_id) AS identifying_answers,
           (SELECT json_group_array(speaker_id) FROM participants retired WHERE merged_into = p.speaker_id AND {}) AS former_ids",
        summary_columns(),
        knows("retired.speaker_id")
    ));
    let agreements = agreements_query(among.scope, speaker, among.role.sees_identifying_details());
    let [file, agreements] = db.batch([file, agreements]).await?;
    let file = file.first()?.ok_or_else(|| Error::not_found("participant"))?;
    Ok((file, agreements.all::<AgreementRow>()?.into_iter().map(Into::into).collect()))
}

/// The last used first. A study knows only of the sittings that gave it a recording.
pub async fn devices(db: &Db, scope: &Scope, speaker: &SpeakerId, start: usize, limit: usize) -> Result<Vec<Device>> {
    #[derive(Deserialize)]
    struct Row {
        #[serde(deserialize_with = "column::json")]
        details: Details,
        sittings: u32,
        #[serde(deserialize_with = "column::time")]
        first_used_at: Time,
        #[serde(deserialize_with = "column::time")]
        last_used_at: Time,
    }
    let query = format!(
        "SELECT device AS details, count(*) AS sittings, min(opened_at) AS first_used_at, max(opened_at) AS last_used_at
         FROM sittings WHERE speaker_id IN (SELECT speaker_id FROM participants WHERE speaker_id = ?2 OR merged_into = ?2)
           AND {OPENED_HERE}
           AND (?1 IS NULL OR id IN (SELECT sitting_id FROM recordings WHERE speaker_id = ?2 AND {}))
         GROUP BY device ORDER BY last_used_at DESC, device LIMIT ?4 OFFSET ?3",
        meets("seen_by")
    );
    let device = |Row { details, sittings, first_used_at, last_used_at }| Device {
        details,
        sittings,
        first_used_at,
        last_used_at,
    };
    Ok(db.run(sql!(query, scope.limit(), speaker, start, limit)).await?.all()?.into_iter().map(device).collect())
}
