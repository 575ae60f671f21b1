//! What a participant sees, corrects, takes and erases of their own data. Staff do the same on their request.

use super::participant_file::AgreementView;
use crate::{
    answers::Answers,
    consent::Withdrawal,
    form::Question,
    ids::{ConsentId, JobId, Language, RecordingId, SpeakerId, StudyId, VersionId},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;
use utoipa::{IntoParams, ToSchema};

/// A consent that the participant has answered, or could answer.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct OwnConsent {
    pub id: ConsentId,
    pub description: String,
    pub language: Language,
    pub optional: bool,
    /// Those that it belongs to.
    pub studies: Vec<StudyId>,
    /// A yes to it opts in to the journal's research copy.
    pub journal_copy: bool,
    /// Oldest first. `GET /consents/{id}/{version}` gives each one's text.
    pub answers: Vec<AgreementView>,
    /// The live version, if they could agree to it now and no yes of theirs counts.
    #[schema(required)]
    pub offered: Option<VersionId>,
    /// What withdrawing would do. Null if no yes stands.
    #[schema(required)]
    pub withdrawal: Option<Withdrawal>,
}

#[derive(Debug, Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewWithdrawal {
    pub consent: ConsentId,
}

#[derive(Clone, Serialize, ToSchema)]
pub struct AnsweredForm {
    /// The sign-up form as it is now.
    pub questions: Vec<Question>,
    /// To those questions, in the form that enrollment takes.
    #[schema(value_type = BTreeMap<String, Value>)]
    pub answers: Answers,
}

#[derive(Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CorrectedAnswers {
    /// All of them: one that is left out is removed. A required question that had no answer may stay without.
    #[schema(value_type = BTreeMap<String, Value>)]
    pub answers: Answers,
}

/// What a participant's download is made of, beside the audio that its `recordings` and `journal_entries` name.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct DataIndex {
    pub speaker_id: SpeakerId,
    /// Every table that can hold something about a participant.
    pub tables: Vec<String>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct TablePath {
    pub table: String,
}

/// One stored row, by column, without secrets or the names of staff. Times are in RFC 3339.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(value_type = BTreeMap<String, Value>)]
pub struct DataRow(pub BTreeMap<String, Value>);

/// The rows are gone already. The job removes the files.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct ErasureStarted {
    pub job: JobId,
    /// How many takes were deleted.
    pub recordings: u32,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RecordingIds {
    /// Up to 1,000.
    pub recordings: Vec<RecordingId>,
}
