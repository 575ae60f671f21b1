//! The catalog's files: the assets that only the Worker reads.

use crate::{Program, site::BuildError};
use sayso_domain::{
    catalog::{CATALOG_PATH, consent_text_path, private_path},
    media::pack_key,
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
    Ok(files)
}
