//! When a take was spoken, by the server's clock, and for which studies.

use crate::{Time, ids::StudyId, sorting::distinct};
use chrono::TimeDelta;
use serde::Deserialize;

/// How long one consent check holds.
pub const LENGTH: TimeDelta = TimeDelta::hours(8);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Spoken {
    pub at: Time,
    /// Spoken after the consent check ran out: kept, and left out of exports until a reviewer accepts it.
    pub held: bool,
}

/// Without an offset, all that is known is that the take was spoken by `now`.
pub fn spoken(opened: Time, offset_ms: Option<u64>, now: Time) -> Spoken {
    let offset = match offset_ms {
        Some(ms) => i64::try_from(ms).ok().and_then(TimeDelta::try_milliseconds).unwrap_or(TimeDelta::MAX),
        None => now - opened,
    };
    Spoken { at: opened + offset.min(now - opened), held: offset > LENGTH }
}

/// From when something held, and until when if it has ended. In milliseconds.
#[derive(Debug, Clone, Deserialize)]
pub struct Period {
    /// None for an assignment of the program's.
    pub study: Option<StudyId>,
    pub from: i64,
    pub until: Option<i64>,
}

impl Period {
    fn covers(&self, at: Time) -> bool {
        (self.from..self.until.unwrap_or(i64::MAX)).contains(&at.timestamp_millis())
    }
}

/// The studies of one recording. Each list is sorted.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Stamp {
    /// Its sitting's memberships, less any that had ended.
    pub studies: Vec<StudyId>,
    /// Those for which its task was held. Empty for a main task.
    pub owners: Vec<StudyId>,
    pub seen_by: Vec<StudyId>,
}

/// `holders` are the assignments that have or had the task. None if all are of studies that the sitting lacks, whose
/// consents its check therefore never asked about.
pub fn stamp(sitting: &[StudyId], memberships: &[Period], holders: &[Period], spoken_at: Time) -> Option<Stamp> {
    let allowed = holders.iter().filter(|held| held.study.as_ref().is_none_or(|study| sitting.contains(study)));
    let tests: [&dyn Fn(&&Period) -> bool; 3] =
        [&|held| held.covers(spoken_at), &|held| held.until.is_none(), &|_| true];
    let mut choices = tests.iter().map(|test| distinct(allowed.clone().filter(test).map(|held| held.study.clone())));
    let owners = choices.find(|owners| !owners.is_empty())?;
    let owners: Vec<StudyId> = owners.into_iter().collect::<Option<_>>().unwrap_or_default();
    let current = memberships.iter().filter(|own| own.covers(spoken_at)).filter_map(|own| own.study.clone());
    let studies = distinct(current.filter(|study| sitting.contains(study)));
    let seen_by = studies.iter().filter(|study| owners.is_empty() || owners.contains(study)).cloned().collect();
    Some(Stamp { studies, owners, seen_by })
}

/// A required consent of some studies that was stamped on a sitting, and has been withdrawn.
#[derive(Debug, Clone, Deserialize)]
pub struct Withdrawn {
    pub studies: Vec<StudyId>,
    /// In milliseconds.
    pub at: i64,
}

impl Stamp {
    /// Each withdrawal ends the sitting. A take from before it is refused only if it was for nobody but those studies.
    pub fn is_refused(&self, withdrawn: &[Withdrawn], spoken_at: Time) -> bool {
        let is_out = |owner| withdrawn.iter().any(|no| no.studies.contains(owner));
        withdrawn.iter().any(|no| no.at <= spoken_at.timestamp_millis())
            || (!self.owners.is_empty() && self.owners.iter().all(is_out))
    }
}
