//! What D1, R2 and the counters hold, for comparing them.

use crate::ids::Checksum;
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

/// A file that R2 should have.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct StoredFile {
    pub key: String,
    /// Null where D1 does not say.
    pub bytes: Option<u64>,
    /// Only for a recording.
    pub sha256: Option<Checksum>,
}

/// A file that R2 has.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct StoredObject {
    pub key: String,
    pub bytes: u64,
    pub uploaded_at: DateTime<Utc>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct ObjectKey {
    pub key: String,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct RecountRequest {
    /// Replaces the counts with what the rows give.
    #[serde(default)]
    pub rebuild: bool,
}

/// What was found, before any rebuild.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Recount {
    /// How many counts differ from what the rows give.
    pub wrong: u32,
    /// The first 20 of them.
    pub differences: Vec<Difference>,
    /// How many participants have totals that differ from their recordings.
    pub wrong_participants: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Difference {
    /// What is counted, in words.
    pub count: String,
    pub kept: i64,
    pub actual: i64,
}
