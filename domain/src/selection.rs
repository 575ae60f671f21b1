//! An ordered choice of positions within one revision of a taskset.

use serde::{Deserialize, Serialize};
use std::ops::Range;

/// In JSON, a list of `[first, length]` runs, so that "all 50,000" takes a few bytes.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Selection(Vec<(u32, u32)>);

impl Selection {
    pub fn runs(&self) -> impl Iterator<Item = Range<u32>> {
        self.0.iter().map(|&(first, length)| first..first.saturating_add(length))
    }

    pub fn positions(&self) -> impl Iterator<Item = u32> {
        self.runs().flatten()
    }

    pub fn contains(&self, position: u32) -> bool {
        self.runs().any(|run| run.contains(&position))
    }

    pub fn len(&self) -> u32 {
        self.runs().map(|run| run.end - run.start).fold(0, u32::saturating_add)
    }

    pub fn is_empty(&self) -> bool {
        self.runs().all(|run| run.is_empty())
    }
}

impl FromIterator<u32> for Selection {
    fn from_iter<I: IntoIterator<Item = u32>>(positions: I) -> Self {
        let mut runs: Vec<(u32, u32)> = Vec::new();
        for position in positions {
            match runs.last_mut() {
                Some((first, length)) if first.checked_add(*length) == Some(position) => *length += 1,
                _ => runs.push((position, 1)),
            }
        }
        Self(runs)
    }
}
