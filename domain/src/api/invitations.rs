//! Bringing people in: links for anyone, and participants whom staff add.

use super::tasksets::PickName;
use crate::ids::{ConsentId, Email, Language, SpeakerId, StudyId, Tag, TasksetId, VersionId};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

pub const MAX_AT_ONCE: usize = 100;

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct InvitationQuery {
    pub language: Language,
    /// Up to 20, with commas or spaces between them.
    pub tags: Option<String>,
}

/// What someone who signed up through a link would meet today.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct InvitationPreview {
    pub url: String,
    /// The one that the caller has, or named with `?study=`.
    #[schema(required)]
    pub study: Option<StudyId>,
    /// The study is not open, or requires an external ID, so the link lets in only those who have one.
    pub needs_external_id: bool,
    pub tags: Vec<Tag>,
    /// Those of `tags` that no consent or rule of the language names. They only label people.
    pub unused_tags: Vec<Tag>,
    /// In the order in which they are asked. With none, nobody can record.
    pub consents: Vec<InvitedConsent>,
    /// One for each rule that gives something, in the order of recording.
    pub tasks: Vec<InvitedTasks>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct InvitedConsent {
    pub id: ConsentId,
    pub version: VersionId,
    pub description: String,
    pub optional: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct InvitedTasks {
    pub taskset: TasksetId,
    pub name: String,
    pub pick: PickName,
    pub count: u32,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct NewParticipants {
    /// At most 100. A row with a problem is left out, and the others are added.
    pub rows: Vec<NewParticipant>,
    /// Only says what would happen.
    pub preview: Option<bool>,
}

/// As someone typed it. Each row is judged by itself.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct NewParticipant {
    pub email: Option<String>,
    /// Drawn at random if it is left out or empty. Staff who are limited to studies cannot choose it.
    pub speaker_id: Option<String>,
    /// Only for a study. It joins the study's IDs if it is new.
    pub external_id: Option<String>,
    /// A code. It can be left out if the program has only one language.
    pub language: Option<String>,
    pub tags: Option<Vec<String>>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct AddedParticipants {
    /// One for each row that was sent, in order.
    pub rows: Vec<AddedRow>,
}

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct AddedRow {
    /// Why the row is left out.
    pub problems: Vec<RowProblem>,
    /// How many tasks the enrollment rules give.
    pub tasks: u32,
    /// How many consents they will meet. With none, they cannot record.
    pub consents: u32,
    /// Null in a preview, and for a row with a problem.
    #[schema(required)]
    pub link: Option<ClaimLink>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct RowProblem {
    pub field: RowField,
    pub message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum RowField {
    Email,
    SpeakerId,
    ExternalId,
    Language,
    Tags,
}

/// It is shown only now: the server keeps a hash of it.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct ClaimLink {
    pub speaker_id: SpeakerId,
    #[schema(required)]
    pub email: Option<Email>,
    pub language: Language,
    pub url: String,
    pub expires_at: DateTime<Utc>,
}

#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct NewClaimLinks {
    /// At most 100. Their earlier links stop working. Anyone who has signed up is passed over.
    pub speakers: Vec<SpeakerId>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct ClaimLinks {
    pub links: Vec<ClaimLink>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct Claim {
    /// From the end of a participant's link.
    pub code: String,
}
