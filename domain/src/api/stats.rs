//! The program's counts.

use crate::{
    ids::{ConsentId, Language, TasksetId, VersionId},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Stats {
    pub participants: i64,
    pub recordings: i64,
    pub tasksets: Vec<TasksetStats>,
    pub consents: Vec<VersionStats>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct TasksetStats {
    pub id: TasksetId,
    pub name: String,
    pub language: Language,
    pub tasks: u32,
    pub recordings: i64,
    /// Tasks handed out.
    pub assignments: i64,
    /// People who were given any of its tasks.
    pub participants: i64,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct VersionStats {
    pub id: ConsentId,
    pub version: VersionId,
    pub description: String,
    pub language: Language,
    pub optional: bool,
    pub live: DateTime<Utc>,
    pub state: VersionState,
    /// Its text was edited after people agreed to it, so nobody more can agree.
    pub changed: bool,
    /// People who agreed to it and have not withdrawn.
    pub participants: i64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum VersionState {
    Past,
    Live,
    Scheduled,
}
