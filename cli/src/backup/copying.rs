//! Fetches the files that the folder lacks.

use super::{
    Options,
    folder::Folder,
    manifest::{Contents, Copy},
};
use crate::{
    client::Client,
    files::checksum,
    stored::{self, Fault, Fetched, KeyHash, RECORDINGS},
};
use anyhow::Result;
use sayso_domain::{api::stored::StoredFile, ids::Checksum};
use std::{collections::HashMap, fs, path::Path};

pub enum Outcome {
    Held(Copy),
    Fetched(Copy),
    Deleted,
    Lost(Fault),
}

pub struct Copier<'a> {
    client: &'a Client,
    folder: &'a Folder,
    recheck: bool,
    /// From the previous backup, for all but recordings, whose checksums the deployment gives. Hashing such a file
    /// anew would pass off damage as its content.
    checksums: HashMap<KeyHash, Checksum>,
}

impl<'a> Copier<'a> {
    pub fn new(client: &'a Client, folder: &'a Folder, previous: Option<&Contents>, options: &Options) -> Self {
        let files = previous.into_iter().flat_map(|previous| folder.files_of(previous));
        let checksums = files
            .filter(|file| !file.key.starts_with(RECORDINGS))
            .filter_map(|file| Some((KeyHash::of(&file.key), file.copy?.sha256)));
        Self { client, folder, recheck: options.recheck, checksums: checksums.collect() }
    }

    pub fn copy(&self, file: &StoredFile) -> Result<Outcome> {
        let path = self.folder.file(&file.key)?;
        if let Some(copy) = self.held(file, &path) {
            return Ok(Outcome::Held(copy));
        }
        Ok(match stored::fetch(self.client, file, || self.folder.draft())? {
            Fetched::Whole { copy, bytes, sha256 } => {
                self.folder.install(copy, &path)?;
                Outcome::Fetched(Copy { bytes, sha256 })
            }
            Fetched::Deleted => Outcome::Deleted,
            Fetched::Faulty(fault) => Outcome::Lost(fault),
        })
    }

    fn held(&self, file: &StoredFile, path: &Path) -> Option<Copy> {
        let bytes = fs::metadata(path).ok()?.len();
        if file.bytes.is_some_and(|expected| expected != bytes) {
            return None;
        }
        let is_trusted = !self.recheck && file.bytes.is_some();
        let sha256 = match file.sha256.as_ref().or_else(|| self.checksums.get(&KeyHash::of(&file.key))) {
            Some(known) if is_trusted => known.clone(),
            Some(known) => checksum(path).ok().filter(|found| found == known)?,
            // No manifest lists it yet, so an interrupted run fetched it, or this one.
            None => checksum(path).ok()?,
        };
        Some(Copy { bytes, sha256 })
    }
}
