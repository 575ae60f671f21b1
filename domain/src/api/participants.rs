//! Participants, as they see themselves and as staff see them.

use super::{auth::Invitation, consents::ConsentVersion, preferences::Preferences};
use crate::{
    answers::Answers,
    catalog::Translated,
    consent::{Due, Signer},
    ids::{ConsentId, Language, SpeakerId, StudyId, Tag, VersionId},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};

#[derive(Clone, Deserialize, ToSchema)]
pub struct NewEnrollment {
    pub language: Language,
    /// At most 20.
    #[serde(default)]
    pub tags: Vec<Tag>,
    /// By question: text, a number, a date as YYYY-MM-DD, a choice, a list of choices or a country code.
    #[serde(default)]
    #[schema(value_type = std::collections::BTreeMap<String, Value>)]
    pub answers: Answers,
    /// Confirms every eligibility statement. Needed if the program has any.
    #[serde(default)]
    pub eligible: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema, IntoParams)]
pub struct Speaker {
    pub speaker_id: SpeakerId,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct Me {
    /// Null until enrollment.
    #[schema(required)]
    pub speaker_id: Option<SpeakerId>,
    /// Null until enrollment.
    #[schema(required)]
    pub language: Option<Language>,
    /// What the account was created with. Null after enrollment.
    #[schema(required)]
    pub invitation: Option<Invitation>,
    #[serde(flatten)]
    pub totals: Totals,
    pub studies: Vec<StudyId>,
    /// Required ones first.
    pub consents_due: Vec<Due>,
    /// Every yes that has not been withdrawn.
    pub consents_agreed: Vec<ConsentVersion>,
    pub preferences: Preferences,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
pub struct Totals {
    /// Every stored take, also those that were redone.
    pub recordings: u32,
    pub recorded_ms: u64,
    /// Tasks given.
    pub tasks: u32,
    /// Tasks with at least one recording.
    pub tasks_done: u32,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct ParticipantSearch {
    /// Up to 20 terms that must all match: `tag:NAME`, `language:CODE`, or part of a speaker ID or tag.
    /// A leading `-` negates a term.
    pub q: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ParticipantSummary {
    pub speaker_id: SpeakerId,
    pub language: Language,
    pub tags: Vec<Tag>,
    pub studies: Vec<StudyId>,
    #[serde(flatten)]
    pub totals: Totals,
    pub created_at: DateTime<Utc>,
    #[schema(required)]
    pub last_recorded_at: Option<DateTime<Utc>>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ParticipantDetail {
    #[serde(flatten)]
    pub summary: ParticipantSummary,
    /// In the form's order. Identifying ones only for admins and owners.
    pub answers: Vec<AnswerView>,
    /// Oldest first.
    pub agreements: Vec<AgreementView>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct AnswerView {
    pub question: String,
    /// Empty if the form no longer has the question.
    pub label: Translated,
    pub value: Value,
    /// The labels of what was chosen, for a question with choices.
    pub chosen: Vec<Translated>,
    pub identifying: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct AgreementView {
    pub consent: ConsentId,
    pub version: VersionId,
    pub optional: bool,
    pub agreed: bool,
    pub signer: Signer,
    pub answered_at: DateTime<Utc>,
    #[schema(required)]
    pub withdrawn_at: Option<DateTime<Utc>>,
    /// Only for admins and owners.
    #[schema(required)]
    pub signature: Option<String>,
    /// Only for admins and owners.
    #[schema(required)]
    pub signed_for: Option<String>,
}
