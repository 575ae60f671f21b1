//! Reads the files that a deployment stores, for a backup or a check.

use crate::client::{Client, Mishap, code_of, persist};
use anyhow::{Context, Result};
use sayso_domain::{
    api::{ErrorCode, backup::MAX_FILE_BYTES, stored::StoredFile},
    ids::Checksum,
};
use sha2::{Digest, Sha256};
use std::io::{self, Read, Write};

/// How the keys of recordings start.
pub const RECORDINGS: &str = "audio/";

/// Recordings and journals' audio come and go with their rows. Prompts, media and the log of erasures have none.
pub fn can_be_deleted(key: &str) -> bool {
    key.starts_with(RECORDINGS) || key.starts_with("journals/")
}

/// Stands for a key in memory, so that a million take 16 MB.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KeyHash([u8; 16]);

impl KeyHash {
    pub fn of(key: &str) -> Self {
        let digest = Sha256::digest(key);
        Self(std::array::from_fn(|at| digest[at]))
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("is missing")]
    Missing,
    #[error("has {found} bytes, and should have {expected}")]
    Size { found: u64, expected: u64 },
    #[error("does not match its SHA-256")]
    Checksum,
}

pub enum Fetched<W> {
    Whole {
        copy: W,
        bytes: u64,
        sha256: Checksum,
    },
    /// Its row went too, since it was listed.
    Deleted,
    Faulty(Fault),
}

/// Each try writes to a new `copy`.
pub fn fetch<W: Write>(client: &Client, file: &StoredFile, copy: impl Fn() -> io::Result<W>) -> Result<Fetched<W>> {
    let client = client.with("key", Some(&file.key));
    let fetch = || persist(|| download(&client, file, copy()?)).with_context(|| file.key.clone());
    match fetch()? {
        // The fault may have come about on the way.
        Fetched::Faulty(Fault::Size { .. } | Fault::Checksum) => fetch(),
        fetched => Ok(fetched),
    }
}

fn download<W: Write>(client: &Client, file: &StoredFile, mut copy: W) -> Result<Fetched<W>> {
    let mut body = match client.download("/stored/object") {
        Ok(body) => body.take(u64::from(MAX_FILE_BYTES) + 1),
        Err(error) => {
            return match code_of(&error) {
                Some(ErrorCode::NotFound) if can_be_deleted(&file.key) => Ok(Fetched::Deleted),
                Some(ErrorCode::NotFound | ErrorCode::AudioMissing) => Ok(Fetched::Faulty(Fault::Missing)),
                _ => Err(error),
            };
        }
    };
    let (mut hash, mut block, mut bytes) = (Sha256::new(), vec![0; 1 << 16], 0);
    loop {
        let read = body.read(&mut block).map_err(|error| Mishap(format!("its download broke off: {error}")))?;
        if read == 0 {
            break;
        }
        hash.update(&block[..read]);
        copy.write_all(&block[..read])?;
        bytes += read as u64;
    }
    let sha256 = Checksum::from_digest(hash.finalize().into());
    Ok(match (file.bytes, &file.sha256) {
        (Some(expected), _) if expected != bytes => Fetched::Faulty(Fault::Size { found: bytes, expected }),
        (_, Some(expected)) if *expected != sha256 => Fetched::Faulty(Fault::Checksum),
        _ => Fetched::Whole { copy, bytes, sha256 },
    })
}
