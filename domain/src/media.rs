//! The pictures and sound clips of tasks.
//!
//! A taskset's files are joined end to end into a few packs, so that thousands of them take a handful of
//! static assets, and a handful of requests to copy to R2. A file's name says where in which pack it lies.

use crate::ids::{InvalidId, PackId};
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

pub const MAX_FILE_BYTES: u32 = 5_000_000;

/// Each ending, with its media type.
const FORMATS: [(&str, &str); 10] = [
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("gif", "image/gif"),
    ("webp", "image/webp"),
    ("svg", "image/svg+xml"),
    ("wav", "audio/wav"),
    ("mp3", "audio/mpeg"),
    ("m4a", "audio/mp4"),
    ("ogg", "audio/ogg"),
    ("flac", "audio/flac"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    pub ending: &'static str,
    pub media_type: &'static str,
}

impl Format {
    pub fn of_ending(wanted: &str) -> Option<Self> {
        FORMATS
            .into_iter()
            .find(|(ending, _)| *ending == wanted)
            .map(|(ending, media_type)| Self { ending, media_type })
    }

    pub fn is_picture(self) -> bool {
        self.media_type.starts_with("image/")
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pack {
    pub id: PackId,
    pub bytes: u32,
}

/// The key in R2, and the path below `_catalog/` among the assets.
pub fn pack_key(pack: &PackId) -> String {
    format!("media/{pack}.pack")
}

/// The name under which `GET /media/{name}` gives a picture or a sound clip. What it names never changes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct MediaName {
    pub pack: PackId,
    pub offset: u32,
    pub bytes: u32,
    pub format: Format,
}

impl FromStr for MediaName {
    type Err = InvalidId;
    fn from_str(text: &str) -> Result<Self, InvalidId> {
        let parse = || {
            let (pack, rest) = text.split_once('-')?;
            let (offset, rest) = rest.split_once('-')?;
            let (bytes, ending) = rest.split_once('.')?;
            let bytes = bytes.parse().ok().filter(|bytes| (1..=MAX_FILE_BYTES).contains(bytes))?;
            Some(Self {
                pack: pack.parse().ok()?,
                offset: offset.parse().ok()?,
                bytes,
                format: Format::of_ending(ending)?,
            })
        };
        parse().ok_or_else(|| InvalidId::new(text, "the `media` of a task"))
    }
}

impl fmt::Display for MediaName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}-{}.{}", self.pack, self.offset, self.bytes, self.format.ending)
    }
}

impl TryFrom<String> for MediaName {
    type Error = InvalidId;
    fn try_from(text: String) -> Result<Self, InvalidId> {
        text.parse()
    }
}

impl From<MediaName> for String {
    fn from(name: MediaName) -> Self {
        name.to_string()
    }
}
