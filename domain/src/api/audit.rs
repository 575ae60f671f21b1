//! The audit trail.

use crate::{
    ids::{Email, SpeakerId, StudyId},
    sheet::Delimiter,
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};

pub const MAX_SEARCH_CHARS: usize = 300;
pub const MAX_EXPORTED: u32 = 200_000;
/// Stands for a participant's identifying value, which the trail never holds.
pub const HIDDEN: &str = "[hidden]";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub enum AuditAction {
    /// `detail` has `method`.
    #[serde(rename = "sign_in")]
    SignIn,
    #[serde(rename = "sign_in.end_all")]
    SignOutEverywhere,
    #[serde(rename = "permission.claim")]
    ClaimOwner,
    #[serde(rename = "permission.invite")]
    InviteStaff,
    #[serde(rename = "permission.change")]
    ChangeStaff,
    #[serde(rename = "permission.remove")]
    RemoveStaff,
    /// A link that signs `target` in to the console was made.
    #[serde(rename = "permission.link")]
    LinkStaff,
    #[serde(rename = "permission.make_token")]
    MakeToken,
    #[serde(rename = "permission.revoke_token")]
    RevokeToken,
    #[serde(rename = "permission.settings")]
    ChangeSettings,
    #[serde(rename = "change.add_participant")]
    AddParticipant,
    /// By hand, or by the job that `target` names.
    #[serde(rename = "change.participant")]
    ChangeParticipant,
    #[serde(rename = "change.merge")]
    Merge,
    #[serde(rename = "change.invite_to_study")]
    InviteToStudy,
    /// `target` is the study. `detail` has the `action` (`add`, `generate`, `refuse`, `unassign`, `archive`, `restore` or
    /// `delete`) and the `count`, and never an ID.
    #[serde(rename = "change.external_ids")]
    ChangeExternalIds,
    /// `target` is the study.
    #[serde(rename = "change.purge_study")]
    PurgeStudy,
    /// A participant's personal link was replaced.
    #[serde(rename = "change.link")]
    RenewLink,
    #[serde(rename = "change.add_note")]
    AddNote,
    #[serde(rename = "change.remove_note")]
    RemoveNote,
    /// `detail` has the kind of the job's `action`, and its `total`.
    #[serde(rename = "change.start_job")]
    StartJob,
    /// `target` is the recording. Its history has the transcript and the note.
    #[serde(rename = "change.review")]
    Review,
    /// `target` is the recording, and `new` has the consents that it was said to rest on.
    #[serde(rename = "change.import")]
    Import,
    /// The speaker withdrew from the collection that they were imported from.
    #[serde(rename = "change.import_withdrawal")]
    WithdrawImported,
    /// On the participant's request. `new` has the `consent`.
    #[serde(rename = "change.withdrawal")]
    Withdraw,
    /// `new` names the questions whose answers changed.
    #[serde(rename = "change.answers")]
    CorrectAnswers,
    /// `target` is the recording, or null for all of them.
    #[serde(rename = "change.delete_recordings")]
    DeleteRecordings,
    #[serde(rename = "change.delete_journals")]
    DeleteJournals,
    /// Like every entry about an erased participant, it has their tombstone in place of their speaker ID.
    #[serde(rename = "change.erase")]
    Erase,
    #[serde(rename = "change.restore")]
    Restore,
    #[serde(rename = "change.rebuild_counters")]
    RebuildCounters,
    #[serde(rename = "change.remove_strays")]
    RemoveStrays,
    /// The review queue fetched the audio, to play it now or next.
    #[serde(rename = "audio.review")]
    ReviewAudio,
    #[serde(rename = "audio.play")]
    Play,
    /// The console fetched the audio in order to draw it.
    #[serde(rename = "audio.waveform")]
    Waveform,
    #[serde(rename = "audio.download")]
    DownloadAudio,
    /// A file other than audio, which `target` names.
    #[serde(rename = "download")]
    Download,
    /// One participant's address, signatures or identifying answers.
    #[serde(rename = "look.details")]
    LookAtDetails,
    #[serde(rename = "look.notes")]
    LookAtNotes,
    /// The addresses of the participants in `detail.speakers` were shown, or matched a search.
    #[serde(rename = "look.addresses")]
    LookAtAddresses,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct AuditEntry {
    /// Rises with each entry.
    pub number: i64,
    pub at: DateTime<Utc>,
    pub action: AuditAction,
    pub staff_id: String,
    #[schema(required)]
    pub staff_email: Option<Email>,
    /// If they used a token.
    #[schema(required)]
    pub token_id: Option<String>,
    /// The network address of a sign-in.
    #[schema(required)]
    pub address: Option<String>,
    /// The participant whom it is about.
    #[schema(required)]
    pub speaker_id: Option<SpeakerId>,
    /// Those within which it was done. Only staff who have them all see it. Empty for the whole program.
    pub studies: Vec<StudyId>,
    /// The recording, job, note, token, file or member of staff that it is about.
    #[schema(required)]
    pub target: Option<String>,
    /// The values that changed, as they were.
    #[schema(required, value_type = Option<std::collections::BTreeMap<String, Value>>)]
    pub old: Option<Value>,
    #[schema(required, value_type = Option<std::collections::BTreeMap<String, Value>>)]
    pub new: Option<Value>,
    #[schema(required, value_type = Option<std::collections::BTreeMap<String, Value>>)]
    pub detail: Option<Value>,
    /// As in the log. Null for a job's step.
    #[schema(required)]
    pub request_id: Option<String>,
}

/// An entry must match all that is given.
#[derive(Debug, Clone, Default, Deserialize, IntoParams)]
pub struct AuditSearch {
    /// Up to 300 characters. Each word must be somewhere in the entry, in any case.
    pub q: Option<String>,
    /// An action, or the part before its dot: `sign_in`, `permission`, `change`, `audio`, `download` or `look`.
    pub action: Option<String>,
    /// Who did it.
    pub staff_id: Option<String>,
    /// Whom it is about, also under the IDs of their merged duplicates.
    pub speaker_id: Option<SpeakerId>,
    /// At or after.
    pub from: Option<DateTime<Utc>>,
    /// Before.
    pub to: Option<DateTime<Utc>>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct AuditSheet {
    /// `comma` unless given.
    #[param(inline)]
    pub delimiter: Option<Delimiter>,
}

impl AuditEntry {
    pub const COLUMNS: [&str; 14] = [
        "number",
        "at",
        "action",
        "staff_id",
        "staff_email",
        "token_id",
        "address",
        "speaker_id",
        "studies",
        "target",
        "old",
        "new",
        "detail",
        "request_id",
    ];

    /// In the order of [`Self::COLUMNS`].
    pub fn cells(&self) -> serde_json::Result<[String; 14]> {
        let fields = serde_json::to_value(self)?;
        Ok(Self::COLUMNS.map(|column| match &fields[column] {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }))
    }
}
