//! Participants, as they see themselves and as staff list them.

use super::{Order, auth::Invitation, consents::ConsentVersion, preferences::Preferences, studies::HeldId};
use crate::{
    answers::Answers,
    consent::Due,
    ids::{Email, ExternalId, Language, SpeakerId, StudyId, Tag},
    task::TaskId,
};
use chrono::{DateTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

pub const MAX_SKIPS: usize = 1000;

#[derive(Clone, Deserialize, ToSchema)]
pub struct NewEnrollment {
    pub language: Language,
    /// At most 20.
    #[serde(default)]
    pub tags: Vec<Tag>,
    /// By question: text, a number, a date as YYYY-MM-DD, a choice, a list of choices or a country code.
    #[serde(default)]
    #[schema(value_type = std::collections::BTreeMap<String, serde_json::Value>)]
    pub answers: Answers,
    /// Confirms every eligibility statement. Needed if the program has any.
    #[serde(default)]
    pub eligible: bool,
    /// One that is open. `tags` are then that study's.
    pub study: Option<StudyId>,
    /// Joins its study, open or not.
    pub external_id: Option<ExternalId>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema, IntoParams)]
pub struct Speaker {
    pub speaker_id: SpeakerId,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct Me {
    /// Random. Only `GET /me` gives it. What a browser keeps for one account is tied to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub account_id: Option<String>,
    /// Null until enrollment.
    #[schema(required)]
    pub speaker_id: Option<SpeakerId>,
    /// The IDs of duplicates that were merged into this participant.
    pub former_ids: Vec<SpeakerId>,
    /// Cannot record until staff restore them.
    pub suspended: bool,
    /// Null until enrollment.
    #[schema(required)]
    pub language: Option<Language>,
    /// What the account was created with, or what staff chose for it. Null after enrollment.
    #[schema(required)]
    pub invitation: Option<Invitation>,
    #[serde(flatten)]
    pub totals: Totals,
    pub studies: Vec<StudyId>,
    /// Studies that wait for a yes or a no.
    pub invited_to: Vec<StudyId>,
    /// Required ones first.
    pub consents_due: Vec<Due>,
    /// Every yes that has not been withdrawn.
    pub consents_agreed: Vec<ConsentVersion>,
    pub preferences: Preferences,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
pub struct Totals {
    /// Every stored take, also those that were redone.
    pub recordings: u32,
    pub recorded_ms: u64,
    /// `tasks_done` and `remaining_tasks` together.
    pub tasks: u32,
    /// Tasks with at least one recording.
    pub tasks_done: u32,
    /// Tasks that were given, and are neither recorded nor archived.
    pub remaining_tasks: u32,
}

#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct Skips {
    /// At most 1,000. One that the caller does not hold is passed over.
    pub tasks: Vec<TaskId>,
}

#[derive(Debug, Clone, Default, Deserialize, ToSchema, IntoParams)]
pub struct ParticipantSearch {
    /// Up to 20 terms that must all match. A term is free text, or `tag:`, `taglike:`, `study:`, `language:`, `status:`,
    /// `created:`, `lastrecorded:`, `recordings:`, `tasks:` or `remainingtasks:` with a value. `-` negates it. `tag:` and
    /// `study:` take several, with commas between them, of which any will do.
    pub q: Option<String>,
    /// The time zone of the filter's dates, such as `Europe/London`. UTC unless given.
    pub tz: Option<String>,
    /// `created` unless given.
    #[param(inline)]
    pub sort: Option<ParticipantSort>,
    /// `desc` unless given.
    #[param(inline)]
    pub order: Option<Order>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ParticipantSort {
    Created,
    SpeakerId,
    Language,
    Recordings,
    Tasks,
    RemainingTasks,
    LastRecorded,
}

/// The first of these that holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Suspended,
    /// Added by staff, and has not yet signed up with their link.
    Invited,
    /// Their last answer to a required consent is a no, and they have opened no sitting since.
    Declined,
    /// Has recorded, and has no task left.
    Finished,
    /// Has neither a recording nor a task.
    Waiting,
    /// Has tasks left, and has neither signed up nor recorded in the last 14 days.
    Stalled,
    Active,
}

impl Status {
    pub const ALL: [Self; 7] =
        [Self::Suspended, Self::Invited, Self::Declined, Self::Finished, Self::Waiting, Self::Stalled, Self::Active];
    pub const STALLED_AFTER: TimeDelta = TimeDelta::days(14);

    pub const fn name(self) -> &'static str {
        match self {
            Self::Suspended => "suspended",
            Self::Invited => "invited",
            Self::Declined => "declined",
            Self::Finished => "finished",
            Self::Waiting => "waiting",
            Self::Stalled => "stalled",
            Self::Active => "active",
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ParticipantSummary {
    pub speaker_id: SpeakerId,
    /// Only for admins and owners, and only if staff have entered one.
    #[schema(required)]
    pub email: Option<Email>,
    pub language: Language,
    pub status: Status,
    pub tags: Vec<Tag>,
    pub studies: Vec<StudyId>,
    pub external_ids: Vec<HeldId>,
    #[serde(flatten)]
    pub totals: Totals,
    pub created_at: DateTime<Utc>,
    #[schema(required)]
    pub last_recorded_at: Option<DateTime<Utc>>,
}
