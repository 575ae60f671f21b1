//! Tasksets as staff see them.

use super::{Order, stats::TasksetStats};
use crate::{
    catalog::{Audience, Pick, Rule},
    counters::TaskCounts,
    ids::{StudyId, Tag, TasksetId},
    sheet::Delimiter,
    task::Task,
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

pub const MAX_SEARCH_CHARS: usize = 500;

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct TasksetPath {
    pub id: TasksetId,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct TasksetSearch {
    /// `name` unless given. Archived tasksets always come last.
    #[param(inline)]
    pub sort: Option<TasksetSort>,
    /// `asc` unless given.
    #[param(inline)]
    pub order: Option<Order>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TasksetSort {
    Name,
    Language,
    Tasks,
    Participants,
    Assignments,
    Recordings,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct TasksetDetail {
    #[serde(flatten)]
    pub stats: TasksetStats,
    #[schema(required)]
    pub instructions: Option<String>,
    pub rules: Vec<RuleView>,
    /// Of its `tasks`, how many have been recorded by nobody; by 1 person; 2; 3 or 4; 5 to 9; 10 or more.
    pub coverage: Vec<u32>,
    /// Tasks that were given out or recorded, and that git no longer lists.
    pub archived_tasks: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum PickName {
    All,
    Random,
    #[serde(alias = "least_recorded")]
    LeastRecorded,
    #[serde(alias = "chosen")]
    Listed,
}

impl From<&Pick> for PickName {
    fn from(pick: &Pick) -> Self {
        match pick {
            Pick::All => Self::All,
            Pick::Random(_) => Self::Random,
            Pick::LeastRecorded(_) => Self::LeastRecorded,
            Pick::Listed(_) => Self::Listed,
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct RuleView {
    pub priority: i64,
    /// Any of these. Empty means everyone of the language.
    pub tags: Vec<Tag>,
    /// Members of any of these. Empty means members or not.
    pub studies: Vec<StudyId>,
    pub not_tags: Vec<Tag>,
    pub not_studies: Vec<StudyId>,
    pub pick: PickName,
    /// How many tasks it gives. Null for `all`.
    #[schema(required)]
    pub count: Option<u32>,
}

impl From<&Rule> for RuleView {
    fn from(Rule { priority, audience, pick }: &Rule) -> Self {
        let Audience { tags, studies, not_tags, not_studies, .. } = audience.clone();
        Self { priority: *priority, tags, studies, not_tags, not_studies, pick: pick.into(), count: pick.count() }
    }
}

#[derive(Debug, Clone, Default, Deserialize, IntoParams)]
pub struct TaskSearch {
    /// Words that the text must all hold, in any case; or a task's ID. At most 500 characters.
    pub q: Option<String>,
    /// Lists the tasks that git no longer lists, in place of those that it does.
    pub archived: Option<bool>,
    /// `position` unless given.
    #[param(inline)]
    pub sort: Option<TaskSort>,
    /// `asc` unless given.
    #[param(inline)]
    pub order: Option<Order>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TaskSort {
    Position,
    Assignments,
    Speakers,
    Recordings,
    Skips,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct CountedTask {
    #[serde(flatten)]
    pub task: Task,
    #[serde(flatten)]
    pub counts: TaskCounts,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct SheetQuery {
    /// `comma` unless given. Excel expects `semicolon` where the comma is the decimal mark.
    #[param(inline)]
    pub delimiter: Option<Delimiter>,
}
