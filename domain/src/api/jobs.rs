//! Changes to many participants at once.

use super::tasksets::PickName;
use crate::{
    ids::{JobId, SpeakerId, StudyId, Tag, TasksetId},
    task::TaskId,
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

/// Of people or of tasks named one by one.
pub const MAX_LISTED: usize = 5000;

/// Give `q` or `speakers`. Who they are is settled when the job starts.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct People {
    /// A filter, as for `GET /participants`. An empty one matches everyone.
    pub q: Option<String>,
    /// The time zone of the filter's dates.
    pub tz: Option<String>,
    /// At most 5,000.
    pub speakers: Option<Vec<SpeakerId>>,
    /// Left out, though they match. At most 5,000.
    pub except: Option<Vec<SpeakerId>>,
}

/// Two optional guards on starting a job.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct Safeguards {
    /// Drawn by the caller, and used as the job's. Sending it again starts nothing, so a lost reply does no harm.
    pub id: Option<JobId>,
    /// As the preview gave it. If more or fewer people now match, the answer is 409 and nothing starts.
    pub total: Option<u32>,
}

/// Each picks among the tasks that the participant has neither been given nor recorded.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Assign {
    pub taskset: TasksetId,
    pub pick: PickName,
    /// For `random` and `least-recorded`: 1 to 100,000 for each participant, or as many as there are.
    pub count: Option<u32>,
    /// For `listed`: at most 5,000.
    pub tasks: Option<Vec<TaskId>>,
}

/// Takes back tasks that have no recording.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Unassign {
    /// Every taskset unless given.
    pub taskset: Option<TasksetId>,
    /// Every task unless given.
    pub tasks: Option<Vec<TaskId>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Retag {
    pub add: Option<Vec<Tag>>,
    pub remove: Option<Vec<Tag>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Assign(Assign),
    Unassign(Unassign),
    Tag(Retag),
    /// Removes the files of what was deleted. Only the routes that delete start such a job, and `GET /jobs` omits it.
    Erase {},
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct NewJob {
    #[serde(flatten)]
    pub people: People,
    #[serde(flatten)]
    pub safeguards: Safeguards,
    pub action: Action,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct NewAssignments {
    #[serde(flatten)]
    pub people: People,
    #[serde(flatten)]
    pub safeguards: Safeguards,
    #[serde(flatten)]
    pub assign: Assign,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct JobStarted {
    pub job: JobId,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct JobPath {
    pub id: JobId,
}

/// Each participant is counted under one of the first five.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct JobEffect {
    pub changed: u32,
    /// There was nothing to give, take back or retag.
    pub unchanged: u32,
    /// Left out, since the taskset is not in their language.
    pub other_language: u32,
    /// Left out, since they would have more than 50 tags.
    pub too_many_tags: u32,
    /// Left out, since they are not in the study that the taskset, or the job, is for.
    pub outside_study: u32,
    /// Tasks given or taken back, over everyone.
    pub tasks: u64,
    /// Those of `changed` who must answer a required consent because of their new tags.
    pub consent_due: u32,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct PreviewCursor {
    /// `next` from the part before.
    pub cursor: Option<i64>,
}

/// A preview comes in parts of up to 200 participants. Add them up.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct JobPreview {
    /// Everyone whom the job would look at.
    pub total: u32,
    /// The studies that the tasks or tags would belong to. With none they are the program's, and every study sees them.
    pub made_for: Vec<StudyId>,
    /// For this part's participants.
    pub effect: JobEffect,
    /// Null on the last part.
    #[schema(required)]
    pub next: Option<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum JobState {
    Running,
    Done,
    Failed,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Job {
    pub id: JobId,
    pub action: Action,
    /// As in the preview.
    pub made_for: Vec<StudyId>,
    pub state: JobState,
    /// Participants who have been dealt with.
    pub done: u32,
    pub total: u32,
    /// So far. What a failed job had done stays done.
    pub effect: JobEffect,
    /// Why it failed.
    #[schema(required)]
    pub error: Option<String>,
    pub created_at: DateTime<Utc>,
}
