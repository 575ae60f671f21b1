//! Prompts and media are listed from R2 itself, which is never meant to lose one. If it has, the backup keeps its copy.

use super::{
    folder::Folder,
    manifest::{Contents, Listed, Part},
};
use crate::stored::can_be_deleted;
use anyhow::Result;
use std::collections::HashSet;

const PART: &str = "kept";

pub fn keep_lost(folder: &Folder, previous: &Contents, contents: &mut Contents) -> Result<()> {
    let lasting = |contents| folder.files_of(contents).filter(|file| !can_be_deleted(&file.key));
    let listed: HashSet<String> = lasting(contents).map(|file| file.key).collect();
    let is_here = |file: &Listed| file.copy.is_some() && folder.file(&file.key).is_ok_and(|path| path.exists());
    let kept = Vec::from_iter(lasting(previous).filter(|file| !listed.contains(&file.key) && is_here(file)));
    for Listed { key, .. } in &kept {
        eprintln!("Warning: the deployment has lost {key}. The backup keeps its copy.");
    }
    if !kept.is_empty() {
        contents.parts.push(Part { name: PART.to_owned(), pages: vec![folder.save_page(PART, Vec::new(), &kept)?] });
    }
    Ok(())
}
