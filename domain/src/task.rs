//! One thing to record.

use crate::ids::{InvalidId, TasksetId, hex_digits};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::{fmt, str::FromStr};
use utoipa::ToSchema;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Task {
    pub id: TaskId,
    #[serde(rename = "type")]
    pub kind: TaskType,
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TaskType {
    /// Read the text aloud.
    Read,
}

impl TaskType {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
        }
    }
}

impl Task {
    /// `text` is in NFC. `key` is the table's `id` column, or empty.
    pub fn new(taskset: &TasksetId, kind: TaskType, text: String, key: &str) -> Self {
        let media = "";
        let mut hash = Sha256::new();
        for part in [taskset.as_str(), kind.name(), &text, media, key] {
            hash.update((part.len() as u64).to_be_bytes());
            hash.update(part);
        }
        let mut id = [0; 8];
        id.copy_from_slice(&hash.finalize()[..8]);
        Self { id: TaskId(id), kind, text }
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
