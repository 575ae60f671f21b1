//! The record of something that a participant took back. It is logged outside the database, so that a database which
//! is put back to an earlier day can be made to forget again. It holds nothing personal.

use crate::{
    ids::{EntryId, JobId, JournalId, SpeakerId, StudyId},
    task::TaskId,
};
use serde::{Deserialize, Serialize};

pub const LOG_PREFIX: &str = "erasures/";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub id: JobId,
    /// In milliseconds. Recordings that were spoken later are not touched.
    pub at: i64,
    /// A keyed hash of each of the participant's speaker IDs, the current one first.
    #[serde(default)]
    pub tombstones: Vec<SpeakerId>,
    pub what: What,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum What {
    /// With the random IDs of the accounts, by which their cookies are still recognised.
    Participant {
        accounts: Vec<String>,
    },
    Recordings {},
    Takes {
        task: TaskId,
    },
    /// Other collections repeat a prompt on purpose, so such a recording is no take of another.
    Imported {
        ending: String,
    },
    /// By the agreements' IDs.
    Withdrawal {
        agreements: Vec<String>,
    },
    Journals {
        journals: Vec<JournalId>,
    },
    Entry {
        journal: JournalId,
        entry: EntryId,
    },
    JournalCopies {},
    Left {
        study: StudyId,
    },
}

/// Keys sort by time.
pub fn log_key(at: i64, id: &str) -> String {
    format!("{LOG_PREFIX}{at:013}-{id}.json")
}

pub fn parse_log_key(key: &str) -> Option<(i64, JobId)> {
    let (at, id) = key.strip_prefix(LOG_PREFIX)?.strip_suffix(".json")?.split_once('-')?;
    at.parse().ok().zip(id.parse().ok())
}

/// A file without a row is left alone for this long.
pub const STRAY_AGE: chrono::TimeDelta = chrono::TimeDelta::days(7);

/// More than failed uploads would leave, so D1 may have lost their rows.
pub fn are_too_many_strays(unexplained: u32, files: u32) -> bool {
    unexplained > 20 && unexplained > files / 10_000
}
