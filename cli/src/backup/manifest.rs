//! What a backup says of itself. docs/backup.md describes the format; a change to it needs a new `VERSION`.

use anyhow::{Context, Result, ensure};
use sayso_domain::{Time, api::backup::BackupOrigin, ids::Checksum};
use serde::{Deserialize, Serialize};

const FORMAT: &str = "sayso-backup";
const VERSION: u32 = 1;

/// All that every version must have.
#[derive(Serialize, Deserialize)]
struct Heading {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    #[serde(flatten)]
    heading: Heading,
    pub origin: BackupOrigin,
    /// Null until a first run has finished.
    pub contents: Option<Contents>,
}

#[derive(Serialize, Deserialize)]
pub struct Contents {
    pub finished_at: Time,
    /// The newest entry of the audit trail. A database that lacks it has been put back to an earlier day.
    pub landmark: Option<Landmark>,
    /// In the order of restoring.
    pub parts: Vec<Part>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Landmark {
    pub at: i64,
    pub action: String,
}

#[derive(Serialize, Deserialize)]
pub struct Part {
    pub name: String,
    pub pages: Vec<Page>,
}

/// Both checksums name a file in the part's folder.
#[derive(Serialize, Deserialize)]
pub struct Page {
    pub rows: Checksum,
    /// A list of [`Listed`], if the rows have files.
    pub files: Option<Checksum>,
    pub file_count: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Listed {
    pub key: String,
    /// Null if the deployment had lost the file before any run could copy it.
    pub copy: Option<Copy>,
}

#[derive(Serialize, Deserialize)]
pub struct Copy {
    pub bytes: u64,
    pub sha256: Checksum,
}

const REMEDY: &str = "Take it from a snapshot of the folder, or keep the folder and back up into another";

impl Manifest {
    pub fn new(origin: BackupOrigin, contents: Option<Contents>) -> Self {
        Self { heading: Heading { format: FORMAT.to_owned(), version: VERSION }, origin, contents }
    }

    pub fn parse(json: &[u8]) -> Result<Self> {
        let heading = serde_json::from_slice::<Heading>(json).ok().filter(|heading| heading.format == FORMAT);
        let version =
            heading.with_context(|| format!("it is damaged, or is not that of a Sayso backup. {REMEDY}"))?.version;
        ensure!(version <= VERSION, "a newer Sayso wrote it, in version {version} of the format. Upgrade this one");
        serde_json::from_slice(json).with_context(|| format!("it is damaged. {REMEDY}"))
    }
}

impl Contents {
    pub fn pages(&self) -> impl Iterator<Item = (&str, &Page)> {
        self.parts.iter().flat_map(|part| part.pages.iter().map(|page| (part.name.as_str(), page)))
    }

    pub fn file_count(&self) -> u64 {
        self.pages().map(|(_, page)| page.file_count).sum()
    }

    pub fn date(&self) -> String {
        self.finished_at.format("%Y-%m-%d %H:%M UTC").to_string()
    }
}
