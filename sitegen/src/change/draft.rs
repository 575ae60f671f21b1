//! The files of a change while it is being written. Settings are edited in place, so their comments stay.

use crate::{
    Program,
    faults::{Fault, Place, Report},
    read::{source::Source, task_list::TaskList},
};
use sayso_domain::ids::{InvalidId, TasksetId};
use serde::Serialize;
use std::str::FromStr;
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, Value};

#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct Edit {
    pub path: String,
    /// None deletes the file.
    pub text: Option<String>,
    pub is_new: bool,
}

pub struct Draft<'a> {
    pub program: &'a Program,
    pub report: Report,
    edits: Vec<Edit>,
}

impl<'a> Draft<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, report: Report::default(), edits: Vec::new() }
    }

    pub fn finish(self) -> (Vec<Edit>, Vec<Fault>) {
        (self.edits, self.report.into_faults())
    }

    pub fn at(&self, path: &str) -> Place<'_> {
        self.report.at(path, 1)
    }

    /// The name of a new folder in `within`. Windows and macOS cannot tell names apart by case.
    pub fn free_id<T: FromStr<Err = InvalidId>>(&self, within: &str, name: &str) -> Option<T> {
        let place = self.at(&format!("{within}/{name}"));
        if let Some(taken) = self.program.tree.folders_in(within).iter().find(|taken| taken.eq_ignore_ascii_case(name))
        {
            place.error(format!("There is a folder {within}/{taken} already."), "Choose another ID.");
            return None;
        }
        name.parse().inspect_err(|error| place.error(format!("The ID {error}."), "Choose another ID.")).ok()
    }

    pub fn list(&self, taskset: &TasksetId) -> Option<&'a TaskList> {
        let list = self.program.lists.get(taskset);
        if list.is_none() {
            self.at(&format!("tasksets/{taskset}")).error("There is no such taskset.", "Check its ID.");
        }
        list
    }

    pub fn text(&self, path: &str) -> Option<String> {
        let bytes = self.program.tree.get(path).and_then(|entry| entry.read().ok());
        let text = bytes.and_then(|bytes| Some(Source::decode(&bytes, path, &Report::default())?.text));
        if text.is_none() {
            self.at(path).error("This file is missing, or cannot be read.", "Check the ID, or run `sayso check`.");
        }
        text
    }

    pub fn settings(&self, path: &str) -> Option<DocumentMut> {
        let refuse =
            |_: &_| self.at(path).error("This file is not valid TOML.", "Run `sayso check`, and fix it first.");
        self.text(path)?.parse().inspect_err(refuse).ok()
    }

    /// A file keeps its kind of line ends, so that git shows only the lines that changed.
    pub fn write(&mut self, path: &str, text: String) {
        let old = self.program.tree.get(path).map(|entry| entry.read().unwrap_or_default());
        let has_returns = old.as_ref().is_some_and(|old| old.windows(2).any(|pair| pair == b"\r\n"));
        let text = if has_returns { text.replace("\r\n", "\n").replace('\n', "\r\n") } else { text };
        if old.as_deref() != Some(text.as_bytes()) {
            self.edits.push(Edit { path: path.to_owned(), text: Some(text), is_new: old.is_none() });
        }
    }

    pub fn delete(&mut self, path: &str) {
        self.edits.push(Edit { path: path.to_owned(), text: None, is_new: false });
    }
}

/// Keeps a comment that stands beside the old value.
pub fn set(table: &mut Table, key: &str, new: impl Into<Value>) {
    let mut new = new.into();
    if let Some(old) = table.get(key).and_then(Item::as_value) {
        *new.decor_mut() = old.decor().clone();
    }
    table[key] = Item::Value(new);
}

/// With one text on each line, so that git shows which were added.
pub fn column(texts: impl IntoIterator<Item = impl Into<Value>>) -> Array {
    let mut array = Array::new();
    texts.into_iter().for_each(|text| array.push_formatted(text.into().decorated("\n  ", "")));
    array.set_trailing_comma(true);
    array.set_trailing("\n");
    array
}

/// Takes out the `[[key]]` tables, in whichever way TOML allows them to be written.
pub fn take_tables(settings: &mut DocumentMut, key: &str) -> ArrayOfTables {
    let one = |item: Item| item.into_table().into_iter().collect();
    settings.remove(key).map(|item| item.into_array_of_tables().unwrap_or_else(one)).unwrap_or_default()
}
