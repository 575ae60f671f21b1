//! One participant as staff see and change them.

use super::{Details, Order, participants::ParticipantSummary};
use crate::{
    catalog::Translated,
    consent::{Due, OnWithdrawal, Signer},
    ids::{ConsentId, Language, SpeakerId, StudyId, Tag, TasksetId, VersionId},
    task::Task,
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};

pub const MAX_NOTE_CHARS: usize = 5000;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ParticipantDetail {
    /// A retired speaker ID leads to the participant that it was merged into.
    #[serde(flatten)]
    pub summary: ParticipantSummary,
    /// The IDs of duplicates that were merged into this participant.
    pub former_ids: Vec<SpeakerId>,
    /// Those of `tags` that were made for a study. One that is not here is the program's.
    pub study_tags: Vec<StudyTag>,
    /// Whether the caller may change their language and email, and replace their link. Staff who are limited to studies
    /// may only for someone whom their study added, until that person signs up.
    pub can_edit: bool,
    /// Null while an invited participant has not signed up.
    #[schema(required)]
    pub enrolled_at: Option<DateTime<Utc>>,
    #[schema(required)]
    pub suspended_at: Option<DateTime<Utc>>,
    /// In the form's order. Identifying ones only for admins and owners.
    pub answers: Vec<AnswerView>,
    /// Oldest first. `GET /consents/{id}/{version}` gives the text of a yes as it was signed.
    pub agreements: Vec<AgreementView>,
    pub consents_due: Vec<Due>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
pub struct StudyTag {
    pub study: StudyId,
    pub tag: Tag,
}

impl ParticipantDetail {
    /// Whether it holds anything that says who they are.
    pub fn identifies(&self) -> bool {
        self.summary.email.is_some()
            || self.answers.iter().any(|answer| answer.identifying)
            || self.agreements.iter().any(|agreement| agreement.signature.is_some() || agreement.signed_for.is_some())
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct AnswerView {
    pub question: String,
    /// Empty if the form no longer has the question.
    pub label: Translated,
    pub value: Value,
    /// The labels of what was chosen, for a question with choices.
    pub chosen: Vec<Translated>,
    /// The value is a country's code.
    pub country: bool,
    pub identifying: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct AgreementView {
    pub consent: ConsentId,
    pub version: VersionId,
    pub optional: bool,
    pub agreed: bool,
    /// Given in another collection, as staff stated. It covers only imported recordings.
    pub imported: bool,
    /// A term of the version. It has no effect where the consent is optional.
    pub on_withdrawal: OnWithdrawal,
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

/// What is left out stays as it is.
#[derive(Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ParticipantChange {
    /// Also unassigns what remains in other languages, and runs this language's enrollment rules.
    pub language: Option<Language>,
    /// A participant can have 50 tags. A new one may make a consent due, and gives no tasks by itself.
    pub add_tags: Option<Vec<Tag>>,
    pub remove_tags: Option<Vec<Tag>>,
    /// An empty text removes it.
    pub email: Option<String>,
    pub suspended: Option<bool>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TaskState {
    ToRecord,
    /// Passed over, and still on offer.
    Skipped,
    Recorded,
    /// Not recorded, and no longer on offer.
    Archived,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct TaskStateSearch {
    /// All of them unless given.
    #[param(inline)]
    pub state: Option<TaskState>,
    /// In the order of recording, `asc`, unless given.
    #[param(inline)]
    pub order: Option<Order>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct HeldTask {
    #[serde(flatten)]
    pub task: Task,
    pub taskset: TasksetId,
    pub language: Language,
    pub state: TaskState,
    /// For which it was given.
    #[schema(required)]
    pub study: Option<StudyId>,
}

/// Sittings that reported the same details.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Device {
    /// The recorder reports `user_agent`, `screen` and `touch`. A program may report anything.
    #[schema(value_type = std::collections::BTreeMap<String, Value>)]
    pub details: Details,
    pub sittings: u32,
    pub first_used_at: DateTime<Utc>,
    pub last_used_at: DateTime<Utc>,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct NewNote {
    /// Up to 5,000 characters.
    pub text: String,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct StaffNote {
    pub id: u32,
    pub text: String,
    /// Their email address, or their ID if they have none.
    pub author: String,
    /// For which it was written. Without one, only staff of the whole program read it.
    #[schema(required)]
    pub study: Option<StudyId>,
    pub created_at: DateTime<Utc>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct NotePath {
    pub id: u32,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct MergeTarget {
    /// The participant who stays.
    pub into: SpeakerId,
}

#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct NewMerge {
    /// The participant who stays.
    pub into: SpeakerId,
    /// As the preview gave them. If they are no longer so, the answer is 409 and nothing changes.
    pub conflicts: Option<Vec<ConsentConflict>>,
}

/// What marking a participant as a duplicate does.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct MergeEffect {
    pub into: SpeakerId,
    /// How many move.
    pub recordings: u32,
    /// What the one who stays then has left to record.
    pub remaining_tasks: u32,
    /// Those that the one who stays gains.
    pub tags: Vec<Tag>,
    /// The language of the one who stays, who keeps it.
    pub language: Language,
    /// Either was suspended, so the one who stays is.
    pub suspended: bool,
    pub conflicts: Vec<ConsentConflict>,
    /// What the one who stays must then answer.
    pub consents_due: Vec<Due>,
}

/// A consent to which one said yes and the other no.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct ConsentConflict {
    pub consent: ConsentId,
    /// The later answer, which stands.
    pub agreed: bool,
    /// The other's yes is withdrawn: by a no that stands, or by a withdrawal, even one followed by another yes.
    pub withdraws: bool,
    /// The yes was to an optional consent, whose withdrawal ends only the use that it allowed.
    pub optional: bool,
    /// What withdrawing any other does to the recordings made under it: the strictest term that was signed, but never
    /// `erase`, since the participant is not there to confirm that.
    pub on_withdrawal: OnWithdrawal,
}
