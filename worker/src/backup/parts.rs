//! What is in each part of a backup. A table in `own_data::TABLES` is in it unless it is named here.

use crate::{
    own_data::{TABLES, Table},
    stored::{JOURNAL_FILES, RECORDING_FILES},
};

/// How many sign-ups a part of people has.
pub const PEOPLE_PER_PART: u32 = 25;

/// Rows that are read a page at a time.
pub struct Stage {
    pub table: &'static str,
    pub columns: &'static str,
    /// In a part of people, `{ids}` selects their speaker IDs, and `?3` holds [`ENDS`].
    pub test: &'static str,
    /// Unique among the rows.
    pub key: &'static str,
    pub rows: u32,
    /// A table that is read with them: its name, its column that refers to them, and to which of theirs.
    pub along: Option<[&'static str; 3]>,
    /// The columns of their files.
    pub files: Option<&'static str>,
}

const fn stage(table: &'static str, key: &'static str, rows: u32) -> Stage {
    Stage { table, columns: "*", test: "true", key, rows, along: None, files: None }
}

/// Read with a part's first page. What comes later may rest on rows that this page lacks.
pub const ENDS: &str = "json_array((SELECT max(rowid) FROM sittings), (SELECT max(number) FROM recordings), (SELECT max(number) FROM journals))";

/// They follow a first page that has all of [`at_once`].
pub const OF_PEOPLE: &[Stage] = &[
    Stage { test: "speaker_id IN ({ids}) AND +rowid <= ?3 ->> 0", ..stage("sittings", "rowid", 1000) },
    Stage {
        test: "speaker_id IN ({ids}) AND +number <= ?3 ->> 1",
        along: Some(["reviews", "recording", "number"]),
        files: Some(RECORDING_FILES),
        ..stage("recordings", "number", 1000)
    },
    Stage {
        test: "journal IN (SELECT id FROM journals WHERE speaker_id IN ({ids}) AND +number <= ?3 ->> 2)",
        files: Some(JOURNAL_FILES),
        ..stage("journal_entries", "journal || id", 200)
    },
];

pub const ERASED_NAME: &str = "erased";
pub const ERASED: &[Stage] =
    &[stage("tombstones", "name", 5000), Stage { test: "speaker_id IS NULL", ..stage("erasures", "id", 1000) }];

/// The part that has only files, from these folders of R2.
pub const TASKS_NAME: &str = "tasks";
pub const TASK_FOLDERS: [&str; 2] = ["media/", "revisions/"];

/// Each is a part of its own, named for its table. Where a part of people has the same row, that one is restored last.
pub const SHARED: &[Stage] = &[
    Stage { test: "name IN ('salt', 'chosen')", ..stage("settings", "name", 100) },
    stage("staff", "id", 1000),
    stage("tokens", "id", 1000),
    stage("owner_claims", "secret_hash", 1000),
    stage("revoked_cookies", "id", 5000),
    stage("purged_studies", "study", 1000),
    stage("consent_versions", "rowid", 4),
    // Of two columns with one name, D1 gives the last.
    Stage { columns: "*, NULL AS speaker_id, NULL AS assigned_at", ..stage("external_ids", "folded", 5000) },
    stage("jobs", "number", 30),
    Stage {
        test: "speaker_id IS NULL",
        along: Some(["identities", "account_id", "id"]),
        ..stage("accounts", "id", 1000)
    },
    stage("audit", "number", 500),
];

/// What lasts an hour or less, or is work on files that a backup does not have.
const LEFT_OUT: [&str; 4] = ["mail_codes", "provider_visits", "review_claims", "sweeps"];
const READ_APART: [&str; 6] = ["sittings", "recordings", "reviews", "journal_entries", "consent_versions", "audit"];

/// Each comes after those that it refers to.
pub fn at_once() -> impl Iterator<Item = &'static Table> {
    TABLES.iter().rev().filter(|table| !LEFT_OUT.contains(&table.name) && !READ_APART.contains(&table.name))
}

pub fn has_table(name: &str) -> bool {
    READ_APART.contains(&name)
        || at_once().any(|table| table.name == name)
        || SHARED.iter().chain(ERASED).any(|stage| stage.table == name)
}
