//! One thing to record.

use crate::{
    ids::{Checksum, InvalidId, TasksetId, hex_digits},
    media::MediaName,
};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::{fmt, str::FromStr};
use utoipa::ToSchema;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Task {
    pub id: TaskId,
    #[serde(rename = "type")]
    pub kind: TaskType,
    /// The words to say for `read` and `repeat`; the question or instruction for the rest.
    pub text: String,
    /// The picture of a `describe` task, or the clip of a `repeat` task: a name for `GET /media/{name}`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, nullable = false)]
    pub media: Option<MediaName>,
    /// What the picture shows, for those who cannot see it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub alt: Option<String>,
    /// How long to hold the sound of a `hold` task. It is an aim, and never stops the take.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub seconds: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TaskType {
    /// Read the text aloud.
    Read,
    /// Answer a question.
    Answer,
    /// Describe a picture.
    Describe,
    /// Repeat a sound clip.
    Repeat,
    /// Hold a sound.
    Hold,
}

impl TaskType {
    pub const ALL: [Self; 5] = [Self::Read, Self::Answer, Self::Describe, Self::Repeat, Self::Hold];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Answer => "answer",
            Self::Describe => "describe",
            Self::Repeat => "repeat",
            Self::Hold => "hold",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    /// Whether the task's text is what the speaker was asked to say.
    pub const fn is_scripted(self) -> bool {
        matches!(self, Self::Read | Self::Repeat)
    }
}

impl TaskId {
    /// `text` is in NFC. `media` is the file's digest. `key` is the table's `id` column, or empty.
    pub fn of(taskset: &TasksetId, kind: TaskType, text: &str, media: Option<&Checksum>, key: &str) -> Self {
        let mut hash = Sha256::new();
        for part in [taskset.as_str(), kind.name(), text, media.map_or("", Checksum::as_str), key] {
            hash.update((part.len() as u64).to_be_bytes());
            hash.update(part);
        }
        let mut id = [0; 8];
        id.copy_from_slice(&hash.finalize()[..8]);
        Self(id)
    }
}

/// 16 hex digits: a hash of what the task is, never of where it stands. New words are a new task.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String", into = "String")]
#[schema(value_type = String)]
pub struct TaskId(pub(crate) [u8; 8]);

impl FromStr for TaskId {
    type Err = InvalidId;
    fn from_str(text: &str) -> Result<Self, InvalidId> {
        let number = hex_digits(text, 16).and_then(|digits| u64::from_str_radix(&digits, 16).ok());
        number
            .map(|number| Self(number.to_be_bytes()))
            .ok_or_else(|| InvalidId::new(text, "a task's ID of 16 hex digits"))
    }
}

impl TryFrom<String> for TaskId {
    type Error = InvalidId;
    fn try_from(text: String) -> Result<Self, InvalidId> {
        text.parse()
    }
}

impl From<TaskId> for String {
    fn from(id: TaskId) -> Self {
        id.to_string()
    }
}

impl fmt::Display for TaskId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", u64::from_be_bytes(self.0))
    }
}
