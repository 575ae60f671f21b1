//! Copying all that a deployment holds, and putting it into an empty one.

use super::stored::StoredFile;
use crate::ids::Checksum;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::{IntoParams, ToSchema};

/// Of a page that is sent back. A page of the largest rows has about 8 MB.
pub const MAX_PAGE_BYTES: u32 = 32_000_000;
/// Above that of any recording, journal's audio or pack of media.
pub const MAX_FILE_BYTES: u32 = 200_000_000;

#[derive(Debug, Clone, Default, Deserialize, IntoParams)]
pub struct BackupQuery {
    /// `people` from the first plan, so that those who sign up later do not keep the backup from ending.
    pub people: Option<u32>,
}

/// What a backup is of, and what a deployment must have in order to take it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct BackupOrigin {
    pub program_id: Checksum,
    /// A fingerprint of `IDENTITY_KEY`.
    pub identity_key: String,
    pub migrations: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct BackupPlan {
    pub origin: BackupOrigin,
    /// The number of the last participant to sign up.
    pub people: u32,
    /// Read these, and ask again, until the plan has the stamps of what was read. A part that has left the plan is empty.
    pub parts: Vec<StampedPart>,
    /// Then read these. A restore takes them first, in this order.
    pub shared: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct StampedPart {
    pub name: String,
    /// Changes with each merge, withdrawal, deletion and erasure in the part.
    pub stamp: String,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct PartPath {
    pub name: String,
}

#[derive(Debug, Clone, Default, Deserialize, IntoParams)]
pub struct PartCursor {
    /// `next` from the page before.
    pub cursor: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct BackupPage {
    /// As in the plan, when the part's first page was read. Empty for a shared part.
    pub stamp: String,
    pub tables: Vec<TableRows>,
    /// Those that belong with these rows. The bytes under a key never change.
    pub files: Vec<StoredFile>,
    /// The `cursor` of the next page, or null on the last.
    pub next: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct TableRows {
    pub table: String,
    /// As they are stored, so their columns follow the migrations.
    #[schema(value_type = Vec<Object>)]
    pub rows: Box<RawValue>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct NewRestore {
    /// Names the backup, so that a restore which was interrupted goes on only from the same one.
    pub id: Checksum,
    pub origin: BackupOrigin,
}

/// A page of a backup is one of these.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct RestoredRows {
    pub tables: Vec<TableRows>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct RestoredFile {
    pub key: String,
    /// The file is stored only if it has this.
    pub sha256: Checksum,
}
