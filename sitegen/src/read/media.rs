//! Pictures and sound clips: found, told apart by their content, and joined into packs.

use super::source::Folder;
use crate::faults::Place;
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
    let bytes = folder.bytes(&path, MAX_FILE_BYTES.into(), "Make the picture smaller, or the clip shorter.")?;
    let format = format_of(&bytes).filter(|format| format.is_picture() == (wanted == Wanted::Picture));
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
        && let Err(error) = roxmltree::Document::parse_with_options(&String::from_utf8_lossy(&bytes), options())
    {
        place.error(format!("\"{name}\" is not well-formed: {error}."), "Export it again from the drawing program.");
    }
    Some(File { format: format?, bytes })
}

/// Endings are often wrong, as when a browser saves a WebP picture as `.jpg`.
fn format_of(bytes: &[u8]) -> Option<Format> {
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
}

impl Packer {
    /// A file that several tasks share is packed once.
    pub fn add(&mut self, File { format, bytes }: File, digest: &Checksum, place: &Place<'_>) -> Option<Slot> {
        if let Some(slot) = self.slots.get(digest) {
            return Some(*slot);
        }
        if self.packs.iter().map(Vec::len).sum::<usize>() + bytes.len() > MAX_TASKSET_BYTES {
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
        self.slots.insert(digest.clone(), slot);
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
