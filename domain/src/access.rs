//! What a member of staff may do, and to whom.

use crate::ids::StudyId;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Each role may do all that the ones before it may.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Counts and metadata.
    Viewer,
    /// Also audio.
    Reviewer,
    /// Also identifying details.
    Admin,
    /// Also who else is staff.
    Owner,
}

impl Role {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Viewer => "viewer",
            Self::Reviewer => "reviewer",
            Self::Admin => "admin",
            Self::Owner => "owner",
        }
    }

    pub fn sees_identifying_details(self) -> bool {
        self >= Self::Admin
    }
}

/// In JSON, `"program"` or `{"studies": [...]}`. An empty list of studies grants nothing.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scope {
    Program,
    Studies(Vec<StudyId>),
}

impl Scope {
    /// Whether it covers something that this study owns, or that none does.
    pub fn includes(&self, owner: Option<&StudyId>) -> bool {
        self.limit().is_none_or(|studies| owner.is_some_and(|owner| studies.contains(owner)))
    }

    /// The studies that a query is limited to, or `None` for no limit.
    pub fn limit(&self) -> Option<&[StudyId]> {
        match self {
            Self::Program => None,
            Self::Studies(studies) => Some(studies),
        }
    }
}
