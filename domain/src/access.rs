//! What a member of staff may do, and to whom.

use crate::{Time, ids::StudyId, sorting::distinct};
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
    /// Also identifying details, changes, and staff up to their own role.
    Admin,
    /// Also other owners, and the deployment's settings.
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

impl From<Option<Vec<StudyId>>> for Scope {
    fn from(studies: Option<Vec<StudyId>>) -> Self {
        studies.map_or(Self::Program, |studies| Self::Studies(distinct(studies)))
    }
}

impl Scope {
    pub fn covers(&self, other: &Self) -> bool {
        other.limit().map_or(*self == Self::Program, |studies| studies.iter().all(|study| self.includes(Some(study))))
    }

    /// What both cover.
    pub fn within(self, other: &Self) -> Self {
        match self {
            Self::Program => other.clone(),
            Self::Studies(own) => Self::Studies(own.into_iter().filter(|study| other.includes(Some(study))).collect()),
        }
    }

    /// Whether it covers something that this study owns, or that none does.
    pub fn includes(&self, owner: Option<&StudyId>) -> bool {
        self.limit().is_none_or(|studies| owner.is_some_and(|owner| studies.contains(owner)))
    }

    pub fn is_empty(&self) -> bool {
        self.limit().is_some_and(<[StudyId]>::is_empty)
    }

    /// Whether it may see something that these studies may.
    pub fn meets(&self, studies: &[StudyId]) -> bool {
        *self == Self::Program || studies.iter().any(|study| self.includes(Some(study)))
    }

    /// Those of something's studies that it has. None if that is only other studies', and so not for it to see.
    pub fn share_of(&self, studies: &[StudyId]) -> Option<Vec<StudyId>> {
        let own = Vec::from_iter(studies.iter().filter(|study| self.includes(Some(study))).cloned());
        (studies.is_empty() || !own.is_empty()).then_some(own)
    }

    /// The study for which its holder makes things, or none for the program.
    pub fn maker(&self) -> Result<Option<&StudyId>, NoOneStudy> {
        match self.limit() {
            None => Ok(None),
            Some([only]) => Ok(Some(only)),
            Some(_) => Err(NoOneStudy),
        }
    }

    /// The studies that a query is limited to, or `None` for no limit.
    pub fn limit(&self) -> Option<&[StudyId]> {
        match self {
            Self::Program => None,
            Self::Studies(studies) => Some(studies),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("This is made for one study. Say which of yours, with `?study=`.")]
pub struct NoOneStudy;

/// What a member of staff or a token may do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Grant {
    pub role: Role,
    pub scope: Scope,
    /// When it ends.
    pub until: Option<Time>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Overreach {
    #[error("Nobody can give a higher role than their own.")]
    Role,
    #[error("Nobody can give more studies than their own.")]
    Scope,
    #[error("Nobody can give access that outlasts their own.")]
    Time,
    #[error("An owner has the whole program, and cannot be limited to studies.")]
    LimitedOwner,
}

impl Grant {
    /// Whether its holder may know of staff and tokens with this scope.
    pub fn reaches(&self, scope: &Scope) -> bool {
        // Every scope covers an empty list, which must not put its holder in every partner's hands.
        self.scope == Scope::Program || (self.scope.covers(scope) && !scope.is_empty())
    }

    /// Whether its holder may change or remove the holder of `other`.
    pub fn manages(&self, other: &Self) -> bool {
        self.role >= Role::Admin && self.role >= other.role && self.reaches(&other.scope)
    }

    /// `had` is what the receiver has now. Leaving them a later end than one's own gives them nothing, unless they
    /// also gain something else.
    pub fn may_give(&self, given: &Self, had: Option<&Self>) -> Result<(), Overreach> {
        let is_in_time = self.lasts_as_long_as(given) || had.is_some_and(|had| had.contains(given));
        let flaws = [
            (given.role > self.role, Overreach::Role),
            (!self.scope.covers(&given.scope), Overreach::Scope),
            (!is_in_time, Overreach::Time),
            (given.role == Role::Owner && given.scope != Scope::Program, Overreach::LimitedOwner),
        ];
        flaws.into_iter().find(|(is_there, _)| *is_there).map_or(Ok(()), |(_, flaw)| Err(flaw))
    }

    /// Whether `other` has a role or a study that this lacks.
    pub fn is_widened_by(&self, other: &Self) -> bool {
        other.role > self.role || !self.scope.covers(&other.scope)
    }

    /// What a token has, given what its maker has now.
    pub fn within(self, maker: &Self) -> Self {
        let until = self.until.into_iter().chain(maker.until).min();
        Self { role: self.role.min(maker.role), scope: self.scope.within(&maker.scope), until }
    }

    fn contains(&self, other: &Self) -> bool {
        !self.is_widened_by(other) && self.lasts_as_long_as(other)
    }

    fn lasts_as_long_as(&self, other: &Self) -> bool {
        self.until.is_none_or(|own| other.until.is_some_and(|theirs| theirs <= own))
    }
}
