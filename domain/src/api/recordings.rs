//! Sittings, takes and recordings.

use super::{Details, Order, consents::ConsentVersion};
use crate::{
    ids::{Checksum, ConsentId, Language, RecordingId, SittingId, SpeakerId, StudyId, TakeId, TasksetId},
    measure::Measures,
    media::MediaName,
    outliers::Flag,
    review::Review,
    task::{TaskId, TaskType},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

pub const MAX_DEVICE_BYTES: usize = 8192;
pub const MAX_CAPTURE_BYTES: usize = 2048;

#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct NewSitting {
    /// Browser, screen and the like, in at most 8,192 bytes of JSON.
    #[serde(default)]
    #[schema(value_type = std::collections::BTreeMap<String, serde_json::Value>)]
    pub device: Details,
    /// The sitting in which the device fetched the tasks that it will go on with. Takes of tasks that have been
    /// unassigned since then are still accepted.
    pub listed_in: Option<SittingId>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Sitting {
    pub id: SittingId,
    pub opened_at: DateTime<Utc>,
    pub expires_at: DateTime<Utc>,
    /// What each of its recordings is stamped with.
    pub consents: Vec<ConsentVersion>,
    pub max_take_seconds: u64,
    pub max_take_bytes: u64,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct TakePath {
    /// Chosen by the device, and the same on every attempt to send the take.
    #[param(inline)]
    pub uuid: TakeId,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct TakeQuery {
    pub sitting: SittingId,
    pub task: TaskId,
    /// From the sitting's start to the take's.
    pub offset_ms: Option<u64>,
    /// If given, a body with another digest is refused.
    pub sha256: Option<Checksum>,
    /// How the sound was captured: a JSON object of at most 2,048 bytes.
    pub capture: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Receipt {
    pub id: RecordingId,
    /// Of the bytes that the server holds.
    pub sha256: Checksum,
    /// Only in a 201, and only if tags, studies or language have changed since the sitting opened. Open a new one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sitting_outdated: Option<bool>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct RecordingSearch {
    /// Everyone's recordings unless given.
    pub speaker_id: Option<SpeakerId>,
    /// By arrival. `asc` unless given.
    #[param(inline)]
    pub order: Option<Order>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct RecordingPath {
    pub id: RecordingId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum AudioPurpose {
    Play,
    Waveform,
    Review,
    Download,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct AudioQuery {
    /// For the audit trail. In the console it is `play` unless given; with a token it is always `download`.
    #[param(inline)]
    pub purpose: Option<AudioPurpose>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Recording {
    pub id: RecordingId,
    pub speaker_id: SpeakerId,
    pub taskset: TasksetId,
    pub task: TaskId,
    #[serde(rename = "type")]
    pub kind: TaskType,
    /// The task's text when it was given to the participant.
    pub text: String,
    /// The picture or clip that it had then.
    #[schema(value_type = Option<String>, required)]
    pub media: Option<MediaName>,
    /// The device read the text aloud before the take, as `capture.read_aloud` reports.
    pub read_aloud: bool,
    pub language: Language,
    pub recorded_at: DateTime<Utc>,
    pub duration_ms: u64,
    /// Samples in each channel.
    pub frames: u64,
    pub sample_rate: u32,
    pub channels: u16,
    pub bytes: u64,
    pub sha256: Checksum,
    /// What was agreed when its sitting opened. This never changes.
    pub consents: Vec<ConsentVersion>,
    /// Those of `consents` that have been withdrawn since.
    pub withdrawn: Vec<ConsentId>,
    /// Its sitting's memberships, less any that had ended when it was spoken.
    pub studies: Vec<StudyId>,
    /// False where a change to its review is kept for the caller's study alone, which cannot then ask for it again.
    pub can_redo: bool,
    /// The participant recorded the task again later.
    pub superseded: bool,
    /// Spoken after its sitting's 8 hours. It is exported only once it is accepted.
    pub held: bool,
    /// Made with another tool. Staff vouched for its consents.
    pub imported: bool,
    pub review: Review,
    /// Null until it has been measured.
    #[schema(required)]
    pub measures: Option<Measures>,
    pub flags: Vec<Flag>,
    /// The consent that it rested on was withdrawn. Its audio is given only to its speaker.
    pub excluded: bool,
    #[schema(value_type = std::collections::BTreeMap<String, serde_json::Value>)]
    pub device: Details,
    #[schema(value_type = std::collections::BTreeMap<String, serde_json::Value>)]
    pub capture: Details,
}

/// A recording as its speaker sees it.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct OwnRecording {
    pub id: RecordingId,
    pub task: TaskId,
    #[serde(rename = "type")]
    pub kind: TaskType,
    pub text: String,
    pub language: Language,
    pub recorded_at: DateTime<Utc>,
    pub duration_ms: u64,
    pub superseded: bool,
    /// The consent that it rested on was withdrawn. Only its speaker gets its audio.
    pub excluded: bool,
    /// The program's time for deleting it by itself has not passed.
    pub deletable: bool,
    /// From another collection. It is deleted alone, and not with the takes of its task.
    pub imported: bool,
}

impl OwnRecording {
    pub fn new(recording: Recording, deletable: bool) -> Self {
        let Recording {
            id, task, kind, text, language, recorded_at, duration_ms, superseded, excluded, imported, ..
        } = recording;
        Self { id, task, kind, text, language, recorded_at, duration_ms, superseded, excluded, deletable, imported }
    }
}
