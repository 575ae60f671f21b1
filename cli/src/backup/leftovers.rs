//! What the folder has and the new backup does not: mostly what people have erased, but perhaps what was lost.

use super::{
    folder::{FILES, Folder, ROWS},
    manifest::Contents,
};
use crate::{
    client::{Client, persist},
    stored::{KeyHash, RECORDINGS},
};
use anyhow::{Context, Result};
use sayso_domain::{
    api::{choice::MAX_CHOSEN, own_data::RecordingIds},
    ids::RecordingId,
};
use std::{
    fs,
    path::{Path, PathBuf},
};
use walkdir::WalkDir;

const MOST_NAMED: usize = 20;

pub struct Leftovers<'a> {
    folder: &'a Folder,
    /// Of each path that the new backup has, sorted.
    wanted: Vec<KeyHash>,
}

/// Recordings that have left the deployment, though nobody deleted them.
#[derive(Default)]
pub struct Unexplained {
    pub count: usize,
    pub first: Vec<RecordingId>,
}

impl<'a> Leftovers<'a> {
    pub fn beside(folder: &'a Folder, contents: &Contents) -> Result<Self> {
        let mut wanted = Vec::new();
        for (part, page) in contents.pages() {
            for checksum in page.files.iter().chain([&page.rows]) {
                wanted.push(hash(&folder.json(part, checksum)?));
            }
            for file in folder.listed(part, page)? {
                wanted.push(hash(&folder.file(&file.key)?));
            }
        }
        wanted.sort_unstable();
        Ok(Self { folder, wanted })
    }

    pub fn unexplained(&self, client: &Client) -> Result<Unexplained> {
        let mut found = Unexplained::default();
        let mut recordings = self
            .under(self.folder.root.join(FILES).join(RECORDINGS))
            .filter_map(|path| path.map(recording).transpose());
        loop {
            let asked = RecordingIds { recordings: recordings.by_ref().take(MAX_CHOSEN).collect::<Result<_>>()? };
            if asked.recordings.is_empty() {
                return Ok(found);
            }
            let erased: RecordingIds = persist(|| client.ask("/datasets/erased", &asked))?;
            for id in asked.recordings.into_iter().filter(|id| !erased.recordings.contains(id)) {
                found.count += 1;
                found.first.extend((found.count <= MOST_NAMED).then_some(id));
            }
        }
    }

    /// Says how many stored files went.
    pub fn remove(self) -> Result<usize> {
        self.folder.drop_unfinished()?;
        self.remove_under(ROWS)?;
        self.remove_under(FILES)
    }

    fn remove_under(&self, name: &str) -> Result<usize> {
        let (top, mut removed) = (self.folder.root.join(name), 0);
        if !top.exists() {
            return Ok(0);
        }
        for entry in WalkDir::new(top).min_depth(1).contents_first(true) {
            let entry = entry?;
            if entry.file_type().is_dir() {
                // Only an empty one goes. Its name may be the speaker ID of someone who was erased.
                let _ = fs::remove_dir(entry.path());
            } else if !self.is_wanted(entry.path()) && !entry.path().is_dir() {
                fs::remove_file(entry.path())
                    .with_context(|| format!("Could not remove {}", entry.path().display()))?;
                removed += 1;
            }
        }
        Ok(removed)
    }

    fn under(&self, top: PathBuf) -> impl Iterator<Item = Result<PathBuf>> {
        let entries = top.exists().then(|| WalkDir::new(top)).into_iter().flatten();
        entries
            .filter(|entry| {
                !entry.as_ref().is_ok_and(|entry| entry.file_type().is_dir() || self.is_wanted(entry.path()))
            })
            .map(|entry| Ok(entry?.into_path()))
    }

    fn is_wanted(&self, path: &Path) -> bool {
        self.wanted.binary_search(&hash(path)).is_ok()
    }
}

/// A disk that ignores case may spell a folder as it was first made.
fn hash(path: &Path) -> KeyHash {
    KeyHash::of(&path.to_string_lossy().to_ascii_lowercase())
}

/// A recording's file is named with its ID, a dash, and what was drawn for that attempt to upload it.
fn recording(path: PathBuf) -> Option<RecordingId> {
    let name = path.file_stem()?.to_str()?;
    name.parse().ok().or_else(|| name.rsplit_once('-')?.0.parse().ok())
}
