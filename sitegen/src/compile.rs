//! The catalog's files: the assets that only the Worker reads.

use crate::{Program, read::media::format_of, site::BuildError};
use sayso_domain::{
    api::sources::{SOURCES_PATH, SourceFile, Sources, source_path},
    catalog::{CATALOG_PATH, consent_text_path, private_path},
    ids::Checksum,
    mail::{self, MailWords},
    media::{MAX_FILE_BYTES, pack_key},
    revision::{index_key, lines_key},
};

pub fn files(program: &Program) -> Result<Vec<(String, Vec<u8>)>, BuildError> {
    let mut files = vec![(CATALOG_PATH.to_owned(), serde_json::to_vec(&program.catalog)?)];
    files.extend(
        program.consent_texts.iter().map(|(sha256, html)| (consent_text_path(sha256), html.clone().into_bytes())),
    );
    for revision in &program.revisions {
        files.push((private_path(&lines_key(&revision.id)), revision.lines.clone()));
        files.push((private_path(&index_key(&revision.id)), revision.index.clone()));
    }
    files.extend(program.packs.iter().map(|(id, bytes)| (private_path(&pack_key(id)), bytes.clone())));
    for (language, wording) in &program.wordings {
        let words = MailWords(wording.words.get("mail").cloned().unwrap_or_default());
        files.push((mail::words_path(language), serde_json::to_vec(&words)?));
    }
    Ok(files)
}

/// What the console needs to propose a change: the list of sources first, then the bytes of each that fits an asset.
/// A file that nothing uses is left out, unless it is a picture or clip that a new list of tasks could name.
pub fn sources(program: &Program) -> Result<Vec<(String, Vec<u8>)>, BuildError> {
    /// Cloudflare's limit on one static asset.
    const MAX_BYTES: usize = 25 << 20;
    let mut listed = Sources { repository: program.repository.clone(), files: Vec::new() };
    let mut files = Vec::new();
    let others = program.tree.below("tasksets").filter(|path| !program.sources.contains(*path));
    for path in program.sources.iter().map(String::as_str).chain(others) {
        let is_document = program.sources.contains(path);
        let entry = program.tree.get(path).filter(|entry| is_document || entry.size() <= MAX_FILE_BYTES.into());
        let Some(entry) = entry else { continue };
        let bytes = entry.read().map_err(|reason| BuildError::File(path.into(), std::io::Error::other(reason)))?;
        let media = format_of(&bytes).filter(|_| !is_document).map(|format| format.ending.to_owned());
        let sha256 = Checksum::of(&bytes);
        if is_document && bytes.len() <= MAX_BYTES {
            files.push((source_path(&sha256), bytes.to_vec()));
        }
        if is_document || media.is_some() {
            listed.files.push(SourceFile { path: path.to_owned(), sha256, bytes: bytes.len() as u32, media });
        }
    }
    files.insert(0, (SOURCES_PATH.to_owned(), serde_json::to_vec(&listed)?));
    Ok(files)
}
