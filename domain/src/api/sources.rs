//! The program's files as git has them, from which the console makes a proposed change.

use crate::{catalog::private_path, ids::Checksum};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

/// Among the static assets. It holds [`Sources`].
pub const SOURCES_PATH: &str = "_catalog/sources.json";

pub fn source_path(sha256: &Checksum) -> String {
    private_path(&format!("sources/{sha256}.bin"))
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Sources {
    /// Null unless `content/program.toml` names one.
    #[schema(required)]
    pub repository: Option<Repository>,
    pub files: Vec<SourceFile>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Repository {
    /// Its page at the git host.
    pub url: String,
    pub branch: String,
    /// Where the program lies in it. Empty at the root.
    pub folder: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SourceFile {
    /// Below the program's folder.
    pub path: String,
    pub sha256: Checksum,
    pub bytes: u32,
    /// The format of a picture or clip, as an ending such as `png`. `GET /sources/{sha256}` does not give those.
    #[schema(required)]
    pub media: Option<String>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct SourcePath {
    pub sha256: Checksum,
}
