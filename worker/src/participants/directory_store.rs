//! Staff's queries about participants. In each, `?1` is the caller's studies, or null for the whole program.

use crate::{
    http::Result,
    platform::{Db, column, in_scope, parameter, sql},
};
use sayso_domain::{
    Time,
    access::Scope,
    answers::Answers,
    api::participants::{AgreementView, ParticipantSummary, Totals},
    consent::Signer,
    filter::{Term, Test},
    ids::{ConsentId, Language, SpeakerId, StudyId, Tag, VersionId},
};
use serde::Deserialize;

/// The rows of the participant `p` that the caller may see.
fn owned() -> String {
    format!("speaker_id = p.speaker_id AND {}", in_scope("study"))
}

fn visible() -> String {
    let owned = owned();
    format!(
        "SELECT number, speaker_id, language, recordings, recorded_ms, tasks, tasks_done, created_at, last_recorded_at,
           (SELECT json_group_array(DISTINCT tag) FROM tags WHERE {owned}) AS tags,
           (SELECT json_group_array(study) FROM memberships WHERE {owned}) AS studies
         FROM participants p WHERE (?1 IS NULL OR EXISTS (SELECT 1 FROM memberships WHERE {owned}))"
    )
}

#[derive(Deserialize)]
pub struct SummaryRow {
    pub number: i64,
    speaker_id: SpeakerId,
    language: Language,
    #[serde(deserialize_with = "column::json")]
    tags: Vec<Tag>,
    #[serde(deserialize_with = "column::json")]
    studies: Vec<StudyId>,
    #[serde(flatten)]
    totals: Totals,
    #[serde(deserialize_with = "column::time")]
    created_at: Time,
    #[serde(deserialize_with = "column::maybe_time")]
    last_recorded_at: Option<Time>,
}

impl From<SummaryRow> for ParticipantSummary {
    fn from(row: SummaryRow) -> Self {
        let SummaryRow { speaker_id, language, tags, studies, totals, created_at, last_recorded_at, .. } = row;
        Self { speaker_id, language, tags, studies, totals, created_at, last_recorded_at }
    }
}

pub async fn search(
    db: &Db,
    scope: &Scope,
    terms: &[Term],
    before: Option<i64>,
    limit: usize,
) -> Result<Vec<SummaryRow>> {
    let mut query = sql!(visible() + " AND number < ?2", scope.limit(), before.unwrap_or(i64::MAX), limit);
    let owned = owned();
    for term in terms {
        let at = query.values.len() + 1;
        let tagged = |test: &str| format!("EXISTS (SELECT 1 FROM tags WHERE {owned} AND {test})");
        let (test, value) = match &term.test {
            Test::Tag(tag) => (tagged(&format!("tag = ?{at}")), tag.as_str()),
            Test::Language(language) => (format!("language = ?{at}"), language.as_str()),
            Test::Text(text) => {
                (format!("instr(lower(speaker_id), ?{at}) OR {}", tagged(&format!("instr(tag, ?{at})"))), &**text)
            }
        };
        *query.text.to_mut() += &format!(" AND {}({test})", if term.negated { "NOT " } else { "" });
        query.values.push(parameter(&value));
    }
    *query.text.to_mut() += " ORDER BY number DESC LIMIT ?3";
    db.run(query).await?.all()
}

pub struct File {
    pub summary: ParticipantSummary,
    pub answers: Answers,
    pub identifying_answers: Answers,
    pub agreements: Vec<AgreementView>,
}

#[derive(Deserialize)]
struct AgreementRow {
    consent: ConsentId,
    version: VersionId,
    #[serde(deserialize_with = "column::flag")]
    optional: bool,
    #[serde(deserialize_with = "column::flag")]
    agreed: bool,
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
            signer,
            answered_at,
            withdrawn_at,
            signature,
            signed_for,
        } = row;
        Self { consent, version, optional, agreed, signer, answered_at, withdrawn_at, signature, signed_for }
    }
}

/// Answers and agreements belong to the program, so staff who are limited to studies get none.
pub async fn file(db: &Db, scope: &Scope, speaker: &SpeakerId, identified: bool) -> Result<Option<File>> {
    let studies = scope.limit();
    let [summary, answers, identifying, agreements] = db
        .batch([
            sql!(visible() + " AND speaker_id = ?2", studies, speaker),
            sql!("SELECT answers AS value FROM participants WHERE ?1 IS NULL AND speaker_id = ?2", studies, speaker),
            sql!(
                "SELECT answers AS value FROM identifying_answers WHERE ?1 IS NULL AND speaker_id = ?2 AND ?3",
                studies,
                speaker,
                identified
            ),
            sql!(
                "SELECT consent, version, optional, agreed, signer, answered_at, withdrawn_at, signature, signed_for
                 FROM agreements LEFT JOIN signatures ON agreement_id = id AND ?3
                 WHERE ?1 IS NULL AND speaker_id = ?2 ORDER BY number",
                studies,
                speaker,
                identified
            ),
        ])
        .await?;
    let Some(summary) = summary.first::<SummaryRow>()? else { return Ok(None) };
    let parse = |json: Option<String>| serde_json::from_str(json.as_deref().unwrap_or("{}"));
    Ok(Some(File {
        summary: summary.into(),
        answers: parse(answers.value()?)?,
        identifying_answers: parse(identifying.value()?)?,
        agreements: agreements.all::<AgreementRow>()?.into_iter().map(Into::into).collect(),
    }))
}
