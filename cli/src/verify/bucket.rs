//! All that R2 has. The keys wait in a temporary file; only their hashes and sizes are in memory.

use crate::{
    client::Client,
    stored::{KeyHash, can_be_deleted},
};
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use sayso_domain::api::stored::StoredObject;
use std::{
    fs::File,
    io::{BufReader, BufWriter, Seek},
};

struct Entry {
    key: KeyHash,
    bytes: u64,
    has_row: bool,
}

pub struct Bucket {
    objects: File,
    /// Sorted by key.
    entries: Vec<Entry>,
}

impl Bucket {
    pub fn list(client: &Client) -> Result<Self> {
        let progress = ProgressBar::new_spinner();
        let mut objects = BufWriter::new(tempfile::tempfile().context("Could not make a temporary file")?);
        let mut entries = Vec::new();
        client.pages("/stored/objects", |page: Vec<StoredObject>| {
            for object in page {
                entries.push(Entry { key: KeyHash::of(&object.key), bytes: object.bytes, has_row: false });
                serde_json::to_writer(&mut objects, &object)?;
            }
            progress.set_message(format!("Listed {}", entries.len()));
            Ok(())
        })?;
        progress.finish_and_clear();
        entries.sort_unstable_by_key(|entry| entry.key);
        Ok(Self { objects: objects.into_inner()?, entries })
    }

    pub fn count(&self) -> u64 {
        self.entries.len() as u64
    }

    /// Notes that a row names the key, and gives its file's size.
    pub fn claim(&mut self, key: &str) -> Option<u64> {
        let at = self.find(key)?;
        self.entries[at].has_row = true;
        Some(self.entries[at].bytes)
    }

    pub fn each_stray(mut self, mut each: impl FnMut(StoredObject)) -> Result<()> {
        self.objects.rewind()?;
        for object in serde_json::Deserializer::from_reader(BufReader::new(&self.objects)).into_iter() {
            let object: StoredObject = object?;
            if can_be_deleted(&object.key) && self.find(&object.key).is_some_and(|at| !self.entries[at].has_row) {
                each(object);
            }
        }
        Ok(())
    }

    fn find(&self, key: &str) -> Option<usize> {
        self.entries.binary_search_by_key(&KeyHash::of(key), |entry| entry.key).ok()
    }
}
