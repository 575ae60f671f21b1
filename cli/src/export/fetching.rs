//! Downloads, checks and converts the audio that the folder lacks.

use super::{
    convert::Original,
    folder::{Folder, Parts},
    listing::{Listing, Place},
    plan::audio_kind,
};
use crate::{
    client::{Client, Mishap, code_of, persist},
    content::counted,
    crew,
    files::checksum,
};
use anyhow::{Context, Result, ensure};
use sayso_domain::{
    api::{ErrorCode, datasets::Utterance},
    ids::Checksum,
};
use sayso_layouts::Recipe;
use sha2::{Digest, Sha256};
use std::{
    io::{Read, Write},
    sync::{Mutex, PoisonError},
};
use tempfile::NamedTempFile;

/// Says how many were withdrawn or erased since they were listed.
pub fn fetch_all(
    client: &Client,
    folder: &mut Folder,
    recipe: &Recipe,
    listing: &Listing,
    wanted: &[Place],
    jobs: u8,
) -> Result<usize> {
    let (parts, shared) = (folder.parts(), Mutex::new((folder, 0)));
    let shared_now = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let failures = crew::work("Fetching", wanted, jobs, |&place| {
        let utterance = listing.read(place)?;
        let fetched = persist(|| download(client, &parts, &utterance));
        if fetched
            .as_ref()
            .is_err_and(|error| matches!(code_of(error), Some(ErrorCode::ConsentWithdrawn | ErrorCode::NotFound)))
        {
            shared_now().1 += 1;
            return Ok(());
        }
        let stored = fetched.and_then(|original| {
            let (part, sha256) = convert(&parts, recipe, &utterance, original)?;
            Ok(shared_now().0.install(part, &recipe.audio_path(&utterance), audio_kind(recipe, &utterance), sha256)?)
        });
        stored.context(utterance.id)
    });
    ensure!(
        failures.is_empty(),
        "{}\nThe export is not whole: {} failed. The next run goes on from here. To do without one, reject it in review.",
        failures.join("\n"),
        counted(failures.len(), "recording")
    );
    Ok(shared.into_inner().unwrap_or_else(PoisonError::into_inner).1)
}

fn download(client: &Client, parts: &Parts, utterance: &Utterance) -> Result<NamedTempFile> {
    let mut body = client.download(&format!("/recordings/{}/audio", utterance.id))?.take(utterance.bytes + 1);
    let (mut part, mut hash, mut block) = (parts.create()?, Sha256::new(), vec![0; 1 << 16]);
    loop {
        let bytes = body.read(&mut block).map_err(|error| Mishap(format!("its download broke off: {error}")))?;
        if bytes == 0 {
            break;
        }
        hash.update(&block[..bytes]);
        part.write_all(&block[..bytes])?;
    }
    let is_whole = Checksum::from_digest(hash.finalize().into()) == utterance.sha256;
    ensure!(is_whole, Mishap("its audio does not match its SHA-256".to_owned()));
    Ok(part)
}

fn convert(
    parts: &Parts,
    recipe: &Recipe,
    utterance: &Utterance,
    fetched: NamedTempFile,
) -> Result<(NamedTempFile, Checksum)> {
    if recipe.sample_rate.is_none() && !recipe.flac {
        return Ok((fetched, utterance.sha256.clone()));
    }
    let original = Original::open(fetched.as_file())?;
    let rate = recipe.sample_rate.filter(|&rate| !original.is_as_if_resampled(rate));
    if rate.is_none() && !recipe.flac {
        return Ok((fetched, utterance.sha256.clone()));
    }
    let part = parts.create()?;
    match rate {
        Some(rate) => original.resample(part.as_file(), rate, recipe.frames(utterance), recipe.flac)?,
        None => original.encode(part.as_file())?,
    }
    let sha256 = checksum(part.path())?;
    Ok((part, sha256))
}
