//! A program's files by path, whether they lie on disk, in a commit or in a browser's memory.

use sayso_domain::{ids::Checksum, media::Format};
use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};
use walkdir::WalkDir;

pub const CONTENT_FOLDERS: [&str; 3] = ["content", "consents", "tasksets"];
pub const MAX_FILE_BYTES: u64 = 50_000_000;
const MAX_DEPTH: usize = 12;

#[derive(Debug, Clone, PartialEq)]
pub enum Entry {
    OnDisk(PathBuf),
    Bytes(Arc<[u8]>),
    /// A picture or clip that is elsewhere. Its digest is all that a task's ID needs.
    Media {
        sha256: Checksum,
        bytes: u32,
        format: Format,
    },
    /// With the reason.
    Unreadable(String),
}

impl Entry {
    pub fn size(&self) -> u64 {
        match self {
            Self::OnDisk(path) => fs::metadata(path).map_or(0, |metadata| metadata.len()),
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::Media { bytes, .. } => (*bytes).into(),
            Self::Unreadable(_) => 0,
        }
    }

    pub fn read(&self) -> Result<Cow<'_, [u8]>, String> {
        match self {
            Self::OnDisk(path) => fs::read(path).map(Cow::Owned).map_err(|error| error.to_string()),
            Self::Bytes(bytes) => Ok(Cow::Borrowed(bytes)),
            Self::Media { .. } => Err("it is a picture or a sound clip".to_owned()),
            Self::Unreadable(reason) => Err(reason.clone()),
        }
    }

    /// Whether git could have checked this out as `other`: with other line ends, or in place of a pointer of LFS.
    fn checks_out_as(&self, other: &Self) -> bool {
        if self == other || self.size().max(other.size()) > MAX_FILE_BYTES {
            return self == other;
        }
        let (Ok(stored), Ok(found)) = (self.read(), other.read()) else { return false };
        stored == found
            || without_returns(&stored).eq(without_returns(&found))
            || lfs_pointer(&stored).is_some_and(|(sha256, _)| sha256 == Checksum::of(&found))
    }

    /// What a pointer of Git LFS says of its file.
    fn behind_pointer(&self, path: &str) -> Option<Self> {
        let (sha256, bytes) = lfs_pointer(&self.read().ok()?)?;
        let ending = path.rsplit('.').next()?.to_lowercase().replace("jpeg", "jpg");
        Some(match Format::of_ending(&ending) {
            Some(format) => Self::Media { sha256, bytes, format },
            None => Self::Unreadable("it is kept in Git LFS".to_owned()),
        })
    }
}

/// Paths are below the program's folder, with forward slashes.
#[derive(Debug, Clone, Default)]
pub struct Tree(BTreeMap<String, Entry>);

impl Tree {
    pub fn on_disk(root: &Path) -> Self {
        let mut tree = Self::default();
        let below = |path: &Path| path.strip_prefix(root).unwrap_or(path).to_string_lossy().replace('\\', "/");
        for folder in CONTENT_FOLDERS.iter().map(|name| root.join(name)).filter(|folder| folder.is_dir()) {
            let walk = WalkDir::new(&folder).follow_links(true).max_depth(MAX_DEPTH).into_iter();
            for found in walk.filter_entry(|entry| !is_litter(&entry.file_name().to_string_lossy())) {
                match found {
                    Ok(entry) if entry.file_type().is_file() => {
                        tree.insert(below(entry.path()), Entry::OnDisk(entry.into_path()))
                    }
                    Ok(_) => {}
                    Err(error) => {
                        let reason = error.io_error().map_or("it links to itself".to_owned(), ToString::to_string);
                        tree.insert(below(error.path().unwrap_or(&folder)), Entry::Unreadable(reason));
                    }
                }
            }
        }
        tree
    }

    pub fn insert(&mut self, path: String, entry: Entry) {
        if !path.split('/').any(is_litter) {
            self.0.insert(path, entry);
        }
    }

    pub fn remove(&mut self, path: &str) {
        self.0.remove(path);
    }

    pub fn get(&self, path: &str) -> Option<&Entry> {
        self.0.get(path)
    }

    /// The files at any depth in a folder, sorted.
    pub fn below(&self, folder: &str) -> impl Iterator<Item = &str> + use<'_> {
        // `0` is the character after `/`.
        self.0.range(format!("{folder}/")..format!("{folder}0")).map(|(path, _)| path.as_str())
    }

    /// The names of the folders directly inside one.
    pub fn folders_in(&self, folder: &str) -> BTreeSet<&str> {
        self.below(folder).filter_map(|path| Some(path[folder.len() + 1..].split_once('/')?.0)).collect()
    }

    /// Makes a commit's files read as they would in this checkout, so that only real changes differ.
    pub fn checked_out_like(mut self, checkout: &Self) -> Self {
        for (path, entry) in &mut self.0 {
            let same = checkout.get(path).filter(|other| entry.checks_out_as(other)).cloned();
            if let Some(better) = same.or_else(|| entry.behind_pointer(path)) {
                *entry = better;
            }
        }
        self
    }

    pub(crate) fn paths_that_differ<'a>(&'a self, other: &'a Self) -> BTreeSet<&'a str> {
        let paths = self.0.keys().chain(other.0.keys()).map(String::as_str);
        paths.filter(|path| self.get(path) != other.get(path)).collect()
    }
}

/// What editors and file managers leave behind.
fn is_litter(name: &str) -> bool {
    name.starts_with(['.', '~']) || name.ends_with('~') || ["Thumbs.db", "desktop.ini", "__MACOSX"].contains(&name)
}

fn without_returns(bytes: &[u8]) -> impl Iterator<Item = u8> {
    (0..bytes.len()).filter(|&at| !bytes[at..].starts_with(b"\r\n")).map(|at| bytes[at])
}

pub(crate) fn lfs_pointer(bytes: &[u8]) -> Option<(Checksum, u32)> {
    let text = str::from_utf8(bytes.strip_prefix(b"version https://git-lfs")?).ok()?;
    let value = |key: &str| text.lines().find_map(|line| line.strip_prefix(key));
    Some((value("oid sha256:")?.parse().ok()?, value("size ")?.parse().ok()?))
}
