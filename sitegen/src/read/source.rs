//! The one place where a program's files are found and decoded.

use crate::faults::{Place, Report};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::{
    cell::RefCell,
    collections::{HashMap, HashSet},
    fs,
    path::Path,
};
use unicode_normalization::UnicodeNormalization;
use walkdir::{DirEntry, WalkDir};

const MAX_FILE_BYTES: u64 = 50_000_000;
const MAX_DEPTH: usize = 10;
const SAVE_AS_UTF8: &str = "Save the file as UTF-8 (in Excel, \"CSV UTF-8\").";

pub struct Folder<'r> {
    root: &'r Path,
    pub report: &'r Report,
    opened: RefCell<HashSet<String>>,
    /// For each folder in which a file was looked for.
    listings: RefCell<HashMap<String, HashMap<String, Vec<String>>>>,
}

impl<'r> Folder<'r> {
    pub fn new(root: &'r Path, report: &'r Report) -> Self {
        Self { root, report, opened: RefCell::default(), listings: RefCell::default() }
    }

    pub fn has(&self, path: &str) -> bool {
        self.root.join(path).is_file()
    }

    /// The names of the folders directly inside `path`, sorted.
    pub fn folders_in(&self, path: &str) -> Vec<String> {
        let folders = self.walk(path, 1).filter(|entry| entry.file_type().is_dir());
        folders.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect()
    }

    /// A misnamed file would otherwise be ignored in silence.
    pub fn warn_of_unread_files(&self, path: &str) {
        for file in self.files_in(path) {
            let is_note = file.rsplit('/').next().is_some_and(|name| name.to_uppercase().starts_with("README"));
            if !is_note && !self.opened.borrow().contains(&file) {
                self.report
                    .at(&file, 1)
                    .warn("Nothing uses this file.", "Check its name and its folder, or remove it.");
            }
        }
    }

    /// Paths below the program's folder.
    fn files_in(&self, path: &str) -> impl Iterator<Item = String> {
        let files = self.walk(path, MAX_DEPTH).filter(|entry| entry.file_type().is_file());
        files.map(|entry| {
            entry.path().strip_prefix(self.root).unwrap_or(entry.path()).to_string_lossy().replace('\\', "/")
        })
    }

    fn walk(&self, path: &str, depth: usize) -> impl Iterator<Item = DirEntry> + use<> {
        let walk = WalkDir::new(self.root.join(path)).follow_links(true).min_depth(1).max_depth(depth);
        walk.sort_by_file_name().into_iter().filter_entry(|entry| !is_litter(entry)).flatten()
    }

    /// For a file that a program need not have.
    pub fn optional(&self, path: &str) -> Option<Source<'r>> {
        self.has(path).then(|| self.open(path)).flatten()
    }

    /// Reports a missing file at its own path.
    pub fn need(&self, path: &str, remedy: &str) -> Option<Source<'r>> {
        if !self.has(path) {
            self.report.at(path, 1).error("This file is missing.", remedy);
            return None;
        }
        self.open(path)
    }

    /// The path of a file below `within`. Windows and macOS forgive case and the form of accents, so people's
    /// lists often differ from their files in those.
    pub fn find(&self, within: &str, name: &str) -> Option<String> {
        let plain = |name: &str| name.nfc().flat_map(char::to_lowercase).collect::<String>();
        let mut listings = self.listings.borrow_mut();
        let listing = listings.entry(within.to_owned()).or_insert_with(|| {
            let mut by_plain_name: HashMap<_, Vec<_>> = HashMap::new();
            self.files_in(within).for_each(|path| by_plain_name.entry(plain(&path)).or_default().push(path));
            by_plain_name
        });
        let exact = format!("{within}/{name}");
        let alike = listing.get(&plain(&exact))?;
        alike.iter().find(|path| **path == exact || alike.len() == 1).cloned()
    }

    /// `remedy` is for a file of more than `limit` bytes.
    pub fn bytes(&self, path: &str, limit: u64, remedy: &str) -> Option<Vec<u8>> {
        self.opened.borrow_mut().insert(path.to_owned());
        let (file, place) = (self.root.join(path), self.report.at(path, 1));
        if fs::metadata(&file).is_ok_and(|metadata| metadata.len() > limit) {
            place.error(format!("The file is larger than the limit of {},000,000 bytes.", limit / 1_000_000), remedy);
            return None;
        }
        let unreadable =
            |error: &_| place.error(format!("The file cannot be read: {error}."), "Check its permissions.");
        fs::read(&file).inspect_err(unreadable).ok()
    }

    pub fn open(&self, path: &str) -> Option<Source<'r>> {
        let text = decode(&self.bytes(path, MAX_FILE_BYTES, "Split it into smaller ones.")?, path, self.report)?;
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        Some(Source { path: path.to_owned(), text, line_ends, report: self.report })
    }
}

/// What editors and file managers leave behind.
fn is_litter(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    name.starts_with(['.', '~']) || name.ends_with('~') || ["Thumbs.db", "desktop.ini", "__MACOSX"].contains(&&*name)
}

/// A file's text, with `\n` for every line end.
pub struct Source<'r> {
    pub path: String,
    pub text: String,
    line_ends: Vec<usize>,
    report: &'r Report,
}

impl<'r> Source<'r> {
    pub fn line(&self, line: usize) -> Place<'r> {
        self.report.at(&self.path, line)
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }
}

fn decode(bytes: &[u8], path: &str, report: &Report) -> Option<String> {
    let marked = Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes).map(|encoding| (encoding, 0)));
    let (encoding, mark) = marked.unwrap_or((encoding_rs::UTF_8, 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = normalise(&text);
    if text.contains('\0') {
        report.at(path, 1).error("This is not a text file in UTF-8 or UTF-16.", SAVE_AS_UTF8);
        return None;
    }
    if !damaged {
        return Some(text);
    }
    let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).unwrap_or(0);
    let place = report.at(path, line + 1);
    let western = normalise(&WINDOWS_1252.decode_without_bom_handling(bytes).0);
    let has_real_utf8 = text.chars().any(|c| !c.is_ascii() && c != char::REPLACEMENT_CHARACTER);
    if marked.is_some() || has_real_utf8 || !looks_western(&western) {
        place.error("This line is not valid UTF-8, and the file's encoding cannot be told.", SAVE_AS_UTF8);
        return None;
    }
    let shown: String = western.lines().nth(line).unwrap_or_default().chars().take(80).collect();
    place.warn(format!("The file is not UTF-8, so it was read as Windows-1252: \"{shown}\"."), SAVE_AS_UTF8);
    Some(western)
}

/// A mark can also stand in the middle, where files were joined. DOS tools end a file with Ctrl-Z.
fn normalise(text: &str) -> String {
    let text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "");
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// In UTF-16 every space and line end has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return None };
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    let (most, fewest) = (zeros(0).max(zeros(1)), zeros(0).min(zeros(1)));
    (most * 12 > pairs.len() && most > fewest * 4).then(|| if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE })
}

/// Other scripts, read as Windows-1252, come out as long runs of accented letters and signs.
fn looks_western(text: &str) -> bool {
    text.split(|c: char| c.is_ascii()).all(|run| run.chars().count() <= 3 && !run.chars().any(char::is_control))
}
