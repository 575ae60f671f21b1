//! Tasks, for those who record them and those who count them.

use crate::{
    counters::TaskCounts,
    ids::{Language, TasksetId},
    task::Task,
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct AssignedTask {
    #[serde(flatten)]
    pub task: Task,
    pub taskset: TasksetId,
    pub language: Language,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct TasksetPath {
    pub id: TasksetId,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct CountedTask {
    #[serde(flatten)]
    pub task: Task,
    #[serde(flatten)]
    pub counts: TaskCounts,
}
