//! What reviewers have said of a recording, and how that may change.

use crate::{api::review::ReviewChange, composing::composed, ids::FieldId};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use utoipa::ToSchema;

/// Twice what the fastest speaker says in the longest take.
pub const MAX_TRANSCRIPT_CHARS: usize = 20_000;
pub const MAX_NOTE_CHARS: usize = 2000;
pub const MAX_SCALES: usize = 10;
pub const MAX_RATING: u32 = 100;

/// By scale.
pub type Ratings<T = u32> = BTreeMap<FieldId, T>;

/// Something that the program has its reviewers rate, in whole numbers.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Scale {
    pub id: FieldId,
    pub name: String,
    pub min: u32,
    pub max: u32,
    /// One for each step from `min` up, or one for each end, or none.
    pub labels: Vec<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ReviewState {
    #[default]
    Unreviewed,
    Accepted,
    Rejected,
    /// Rejected, and its task is given back to the speaker.
    Redo,
}

impl ReviewState {
    pub const ALL: [Self; 4] = [Self::Unreviewed, Self::Accepted, Self::Rejected, Self::Redo];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Unreviewed => "unreviewed",
            Self::Accepted => "accepted",
            Self::Rejected => "rejected",
            Self::Redo => "redo",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    NoSpeech,
    CutOff,
    Noise,
    Distorted,
    WrongWords,
    OtherSpeaker,
    Other,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Review {
    /// How many times it has been changed.
    pub version: u32,
    pub state: ReviewState,
    #[schema(required)]
    pub reason: Option<Reason>,
    /// Null for those who may not hear the audio.
    #[schema(required)]
    pub note: Option<String>,
    /// Null for those who may not hear the audio.
    #[schema(required)]
    pub transcript: Option<String>,
    /// It holds personal information.
    pub personal: bool,
    #[schema(value_type = BTreeMap<String, u32>)]
    pub ratings: Ratings,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BadReview {
    #[error("Give a `reason` for rejecting a recording or asking for it again.")]
    NoReason,
    #[error("Only a recording that is rejected or asked for again has a `reason`.")]
    StrayReason,
    #[error("A {0} can have at most {1} characters.")]
    TooLong(&'static str, usize),
    #[error("The program has no scale `{0}`.")]
    NoScale(FieldId),
    #[error("A rating of `{}` must be from {} to {}.", .0.id, .0.min, .0.max)]
    OffScale(Scale),
}

impl Review {
    /// The version rises only if something differs.
    pub fn changed(&self, change: &ReviewChange, scales: &[Scale]) -> Result<Self, BadReview> {
        let state = change.state.unwrap_or(self.state);
        let reason = change.reason.or(self.reason.filter(|_| state == self.state));
        match (matches!(state, ReviewState::Rejected | ReviewState::Redo), reason) {
            (true, None) => return Err(BadReview::NoReason),
            (false, Some(_)) => return Err(BadReview::StrayReason),
            _ => {}
        }
        let text = |given: &Option<String>, kept: &Option<String>, what, most| match given {
            Some(given) => written(given, what, most),
            None => Ok(kept.clone()),
        };
        let mut next = Self {
            version: self.version,
            state,
            reason,
            note: text(&change.note, &self.note, "note", MAX_NOTE_CHARS)?,
            transcript: text(&change.transcript, &self.transcript, "transcript", MAX_TRANSCRIPT_CHARS)?,
            personal: change.personal.unwrap_or(self.personal),
            ratings: self.rated(&change.ratings, scales)?,
        };
        next.version += u32::from(next != *self);
        Ok(next)
    }

    /// A rating on a scale that has since gone can still be removed.
    fn rated(&self, given: &Ratings<Option<u32>>, scales: &[Scale]) -> Result<Ratings, BadReview> {
        let mut ratings = self.ratings.clone();
        for (id, rating) in given {
            match (rating, scales.iter().find(|scale| &scale.id == id)) {
                (None, _) => ratings.remove(id),
                (Some(_), None) => return Err(BadReview::NoScale(id.clone())),
                (Some(rating), Some(scale)) if (scale.min..=scale.max).contains(rating) => {
                    ratings.insert(id.clone(), *rating)
                }
                (Some(_), Some(scale)) => return Err(BadReview::OffScale(scale.clone())),
            };
        }
        Ok(ratings)
    }

    /// Without the words, which tell as much as the audio does.
    pub fn unworded(self) -> Self {
        Self { note: None, transcript: None, ..self }
    }
}

/// As prompts are kept: in NFC, with plain line ends and no unseen controls. `None` if it is blank.
pub fn written(text: &str, what: &'static str, most: usize) -> Result<Option<String>, BadReview> {
    let lines = text.replace("\r\n", "\n").replace('\r', "\n");
    let seen = lines.chars().filter(|&c| c != '\u{feff}' && (c.is_whitespace() || !c.is_control()));
    let text = composed(seen);
    if text.trim().chars().count() > most {
        return Err(BadReview::TooLong(what, most));
    }
    Ok(Some(text.trim().to_owned()).filter(|text| !text.is_empty()))
}
