//! Sends a backup to a deployment that is waiting for it. Every step can be repeated.

use crate::{
    backup::{
        folder::Folder,
        manifest::{Contents, Listed},
    },
    client::{Client, persist},
    crew,
    stored::KeyHash,
};
use anyhow::{Context, Result};
use sayso_domain::api::stored::StoredObject;
use std::fs::File;

/// Says how many the deployment lacked.
pub fn files(client: &Client, folder: &Folder, contents: &Contents, jobs: u8) -> Result<usize> {
    let mut there = Vec::new();
    client.pages("/restore/files", |objects: Vec<StoredObject>| {
        there.extend(objects.iter().map(|object| (KeyHash::of(&object.key), object.bytes)));
        Ok(())
    })?;
    there.sort_unstable();
    let send = |Listed { key, copy }: &Listed| {
        let lacking = copy.as_ref().filter(|copy| there.binary_search(&(KeyHash::of(key), copy.bytes)).is_err());
        let Some(copy) = lacking else { return Ok(0) };
        let (client, path) = (client.with("key", Some(key)).with("sha256", Some(&copy.sha256)), folder.file(key)?);
        persist(|| client.put_file("/restore/file", File::open(&path)?)).map(|_| 1).with_context(|| key.clone())
    };
    let (progress, mut sent) = (crew::bar("Sending files", contents.file_count()), 0);
    for (part, page) in contents.pages() {
        sent += crew::gather(&progress, &folder.listed(part, page)?, jobs, send)?.iter().sum::<usize>();
    }
    Ok(sent)
}

pub fn rows(client: &Client, folder: &Folder, contents: &Contents) -> Result<()> {
    let progress = crew::bar("Sending rows", contents.pages().count() as u64);
    for (part, page) in contents.pages() {
        let json = folder.load(part, &page.rows)?;
        persist(|| client.post_bytes("/restore/rows", &json)).with_context(|| format!("The rows of {part}"))?;
        progress.inc(1);
    }
    Ok(())
}
