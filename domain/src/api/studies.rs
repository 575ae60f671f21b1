//! Studies, their members and their external IDs.

use crate::{
    ids::{ExternalId, Language, SpeakerId, StudyId},
    study::IdRule,
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

pub const MAX_IDS_AT_ONCE: usize = 5000;
pub const MAX_GENERATED: u32 = 1000;

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct StudyPath {
    pub id: StudyId,
}

/// Every staff route takes this, apart from those that need the whole program.
#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct StudyView {
    /// The caller sees and does only what this study's staff would, and what they make is made for it.
    pub study: Option<StudyId>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct StudySummary {
    pub id: StudyId,
    /// In the program's first language. Its ID, if git no longer has the study.
    pub name: String,
    /// Anyone with its link can join.
    pub open: bool,
    /// Marked so in git, or gone from it.
    pub archived: bool,
    pub external_id: IdRule,
    #[serde(flatten)]
    pub progress: StudyProgress,
}

/// As the study's own staff see it.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct StudyProgress {
    pub members: u32,
    /// Those of `members` whom staff added, and who have not signed up.
    pub invited: u32,
    /// Those who have recorded, and have no task left.
    pub finished: u32,
    pub former_members: u32,
    /// Also those of former members.
    pub recordings: u32,
    pub recorded_ms: u64,
    /// Of members.
    pub tasks: u64,
    pub tasks_done: u64,
    pub external_ids: u32,
    /// Neither assigned nor archived.
    pub free_external_ids: u32,
}

#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct NewMember {
    pub study: StudyId,
    /// It joins the study's IDs if it is new. Someone who is a member already is given it.
    pub external_id: Option<ExternalId>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct MemberAdded {
    /// False if they were only invited, which is all that staff who are limited to studies can do.
    pub member: bool,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct MemberPath {
    pub speaker_id: SpeakerId,
    pub id: StudyId,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct HeldId {
    pub study: StudyId,
    pub id: ExternalId,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ExternalIds {
    /// At most 5,000. Case is ignored.
    pub ids: Vec<ExternalId>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct IdsAdded {
    pub added: u32,
    /// The study had these already.
    pub known: u32,
}

#[derive(Debug, Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct IdsWanted {
    /// 1 to 1,000.
    pub count: u32,
    /// Up to 20 characters, which stand before the 8 random ones.
    pub prefix: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum IdAction {
    /// Takes it from its participant, who stays a member.
    Unassign,
    /// It no longer lets anyone join or sign in, and stays with its participant.
    Archive,
    Restore,
    /// Passes over one that is assigned.
    Delete,
}

#[derive(Debug, Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct IdsChange {
    /// At most 5,000. One that is not the study's is passed over.
    pub ids: Vec<ExternalId>,
    pub action: IdAction,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct IdsChanged {
    pub changed: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum IdState {
    Free,
    Assigned,
    Archived,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct IdSearch {
    /// Part of an external ID or of its participant's speaker ID, in any case. At most 64 characters.
    pub q: Option<String>,
    /// All of them unless given.
    #[param(inline)]
    pub state: Option<IdState>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct ExternalIdView {
    pub id: ExternalId,
    pub state: IdState,
    #[schema(required)]
    pub speaker_id: Option<SpeakerId>,
    /// Its participant is a member now. One who has left keeps it, for the recordings that the study has.
    pub member: bool,
    pub created_at: DateTime<Utc>,
    #[schema(required)]
    pub assigned_at: Option<DateTime<Utc>>,
}

/// How a participant comes to a study. Give at least one.
#[derive(Debug, Clone, Default, Deserialize, ToSchema)]
pub struct WayIn {
    /// One that is open, or that has invited the caller.
    pub study: Option<StudyId>,
    pub external_id: Option<ExternalId>,
    /// From the end of a personal link that a study's staff made.
    pub claim: Option<String>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct StudyLanguage {
    /// Of names and descriptions. The participant's, or else the program's first, unless given.
    pub language: Option<Language>,
}

/// A study as participants see it.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct StudyCard {
    pub id: StudyId,
    pub name: String,
    /// Its description, perhaps empty. It runs no script and loads nothing.
    pub html: String,
    /// Joining takes an external ID, and none has been given.
    pub needs_external_id: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OwnStudyState {
    /// They are yet to say yes or no.
    Invited,
    Member,
    /// They are a member, and the study has ended.
    Archived,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct OwnStudy {
    #[serde(flatten)]
    pub card: StudyCard,
    pub state: OwnStudyState,
    pub external_ids: Vec<ExternalId>,
    #[schema(required)]
    pub joined_at: Option<DateTime<Utc>>,
}

#[derive(Debug, Clone, Deserialize, ToSchema)]
pub struct IdSignIn {
    pub external_id: ExternalId,
    /// Of the mail, and of the page that its link opens.
    pub language: Language,
}
