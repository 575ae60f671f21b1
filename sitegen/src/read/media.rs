//! Pictures and sound clips: found, told apart by their content, and joined into packs.

use super::source::Folder;
use crate::{Entry, faults::Place};
use roxmltree::ParsingOptions;
use sayso_domain::{
    ids::{Checksum, PackId},
    media::{Format, MAX_FILE_BYTES, MediaName},
};
use std::collections::HashMap;

/// Under Cloudflare's limit of 25 MiB on one static asset.
const MAX_PACK_BYTES: usize = 24 << 20;
const MAX_TASKSET_BYTES: usize = 200_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Picture,
    Clip,
}

pub struct File {
    pub format: Format,
    pub sha256: Checksum,
    size: usize,
    /// Empty if only the digest is at hand.
    pub bytes: Vec<u8>,
}

/// `name` is as someone wrote it at `place`, below the folder `within`.
pub fn read(folder: &Folder<'_>, within: &str, name: &str, wanted: Wanted, place: &Place<'_>) -> Option<File> {
    let name = name.replace('\\', "/");
    if name.starts_with('/') || name.contains(':') || name.split('/').any(|part| part == "..") {
        place
            .error(format!("\"{name}\" is outside {within}/."), "Put the file in that folder, and name it from there.");
        return None;
    }
    let Some(path) = folder.find(within, name.trim_start_matches("./")) else {
        place.error(format!("There is no file {within}/{name}."), "Add the file, or correct its name.");
        return None;
    };
    let entry = folder.entry(&path, MAX_FILE_BYTES.into(), "Make the picture smaller, or the clip shorter.")?;
    let (format, sha256, bytes) = if let Entry::Media { sha256, format, .. } = entry {
        (Some(*format), sha256.clone(), Vec::new())
    } else {
        let bytes = folder.contents(&path, entry)?.into_owned();
        (format_of(&bytes), Checksum::of(&bytes), bytes)
    };
    let format = format.filter(|format| format.is_picture() == (wanted == Wanted::Picture));
    if format.is_none() {
        let (what, formats) = match wanted {
            Wanted::Picture => ("a picture", "PNG, JPEG, WebP, GIF or SVG"),
            Wanted::Clip => ("a sound clip", "MP3, WAV, M4A, FLAC or Ogg"),
        };
        let remedy = if bytes.starts_with(b"version https://git-lfs") {
            "It is only a pointer of Git LFS. Run `git lfs pull`.".to_owned()
        } else {
            format!("Save it as {formats}. Changing its name is not enough.")
        };
        place.error(format!("\"{name}\" is not {what} that browsers can open."), remedy);
    }
    // A browser shows nothing at all of an SVG with one slip in it.
    let options = || ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    if format?.ending == "svg"
        && !bytes.is_empty()
        && let Err(error) = roxmltree::Document::parse_with_options(&String::from_utf8_lossy(&bytes), options())
    {
        place.error(format!("\"{name}\" is not well-formed: {error}."), "Export it again from the drawing program.");
    }
    Some(File { format: format?, sha256, size: entry.size() as usize, bytes })
}

/// Endings are often wrong, as when a browser saves a WebP picture as `.jpg`.
pub fn format_of(bytes: &[u8]) -> Option<Format> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    let is_svg = start.trim_start_matches('\u{feff}').trim_start().starts_with('<')
        && start.contains("<svg")
        && start.contains("http://www.w3.org/2000/svg")
        && !start.contains("<html");
    let ending = if is_svg { "svg" } else { infer::get(bytes)?.extension() };
    Format::of_ending(match ending {
        // Android's voice recorders mark their files as video.
        "mp4" => "m4a",
        "opus" => "ogg",
        other => other,
    })
}

/// Where a file lies, before its pack has a name.
#[derive(Clone, Copy)]
pub struct Slot {
    pack: usize,
    offset: u32,
    bytes: u32,
    format: Format,
}

#[derive(Default)]
pub struct Packer {
    packs: Vec<Vec<u8>>,
    slots: HashMap<Checksum, Slot>,
    size: usize,
}

impl Packer {
    /// A file that several tasks share is packed once.
    pub fn add(&mut self, File { format, sha256, size, bytes }: File, place: &Place<'_>) -> Option<Slot> {
        if let Some(slot) = self.slots.get(&sha256) {
            return Some(*slot);
        }
        if self.size + size > MAX_TASKSET_BYTES {
            let problem = "The taskset's pictures and clips pass the limit of 200,000,000 bytes here.";
            place.error(problem, "Make them smaller, or split the taskset.");
            return None;
        }
        if self.packs.last().is_none_or(|pack| pack.len() + bytes.len() > MAX_PACK_BYTES) {
            self.packs.push(Vec::new());
        }
        let pack = self.packs.len() - 1;
        let slot = Slot { pack, offset: self.packs[pack].len() as u32, bytes: bytes.len() as u32, format };
        self.packs[pack].extend(bytes);
        self.slots.insert(sha256, slot);
        self.size += size;
        Some(slot)
    }

    pub fn finish(self) -> Vec<(PackId, Vec<u8>)> {
        self.packs.into_iter().map(|pack| (PackId::of(&pack), pack)).collect()
    }
}

impl Slot {
    pub fn name(self, packs: &[(PackId, Vec<u8>)]) -> MediaName {
        MediaName { pack: packs[self.pack].0.clone(), offset: self.offset, bytes: self.bytes, format: self.format }
    }
}
