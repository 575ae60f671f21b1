//! The one place where a program's files are found and opened.

use super::decode::decode;
use crate::{
    Entry, MAX_FILE_BYTES, Tree,
    faults::{Place, Report},
};
use std::{
    borrow::Cow,
    cell::RefCell,
    collections::{BTreeSet, HashMap, HashSet},
};
use unicode_normalization::UnicodeNormalization;

pub struct Folder<'r> {
    pub tree: &'r Tree,
    pub report: &'r Report,
    used: RefCell<HashSet<String>>,
    documents: RefCell<BTreeSet<String>>,
    /// For each folder in which a file was looked for.
    listings: RefCell<HashMap<String, HashMap<String, Vec<String>>>>,
}

impl<'r> Folder<'r> {
    pub fn new(tree: &'r Tree, report: &'r Report) -> Self {
        Self { tree, report, used: RefCell::default(), documents: RefCell::default(), listings: RefCell::default() }
    }

    pub fn has(&self, path: &str) -> bool {
        self.tree.get(path).is_some()
    }

    /// The texts and workbooks that have been opened so far.
    pub fn documents(&self) -> BTreeSet<String> {
        self.documents.borrow().clone()
    }

    /// A misnamed file would otherwise be ignored in silence.
    pub fn warn_of_unread_files(&self, path: &str) {
        for file in self.tree.below(path).filter(|file| !self.used.borrow().contains(*file)) {
            let is_note = file.rsplit('/').next().is_some_and(|name| name.to_uppercase().starts_with("README"));
            if let Some(entry @ Entry::Unreadable(_)) = self.tree.get(file) {
                self.contents(file, entry);
            } else if !is_note {
                self.report.at(file, 1).warn("Nothing uses this file.", "Check its name and its folder, or remove it.");
            }
        }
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
            self.tree
                .below(within)
                .for_each(|path| by_plain_name.entry(plain(path)).or_default().push(path.to_owned()));
            by_plain_name
        });
        let exact = format!("{within}/{name}");
        let alike = listing.get(&plain(&exact))?;
        alike.iter().find(|path| **path == exact || alike.len() == 1).cloned()
    }

    /// `remedy` is for a file of more than `limit` bytes.
    pub fn entry(&self, path: &str, limit: u64, remedy: &str) -> Option<&'r Entry> {
        self.used.borrow_mut().insert(path.to_owned());
        let entry = self.tree.get(path)?;
        if entry.size() > limit {
            let problem = format!("The file is larger than the limit of {},000,000 bytes.", limit / 1_000_000);
            self.report.at(path, 1).error(problem, remedy);
            return None;
        }
        Some(entry)
    }

    pub fn contents(&self, path: &str, entry: &'r Entry) -> Option<Cow<'r, [u8]>> {
        let unreadable = |reason: &_| {
            let remedy = "Check that it is the right file, and that you may open it.";
            self.report.at(path, 1).error(format!("The file cannot be read: {reason}."), remedy)
        };
        entry.read().inspect_err(unreadable).ok()
    }

    /// Of a text or a workbook.
    pub fn bytes(&self, path: &str) -> Option<Cow<'r, [u8]>> {
        self.documents.borrow_mut().insert(path.to_owned());
        self.contents(path, self.entry(path, MAX_FILE_BYTES, "Split it into smaller ones.")?)
    }

    pub fn open(&self, path: &str) -> Option<Source<'r>> {
        Source::decode(&self.bytes(path)?, path, self.report)
    }
}

/// A file's text, with `\n` for every line end.
pub struct Source<'r> {
    pub path: String,
    pub text: String,
    line_ends: Vec<usize>,
    report: &'r Report,
}

impl<'r> Source<'r> {
    pub fn decode(bytes: &[u8], path: &str, report: &'r Report) -> Option<Self> {
        Some(Self::new(decode(bytes, path, report)?, path, report))
    }

    fn new(text: String, path: &str, report: &'r Report) -> Self {
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        Self { path: path.to_owned(), text, line_ends, report }
    }

    /// For a part of the same file.
    pub fn with_text(&self, text: String) -> Self {
        Self::new(text, &self.path, self.report)
    }

    pub fn line(&self, line: usize) -> Place<'r> {
        self.report.at(&self.path, line)
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }
}
