//! Reads TOML while keeping each value's line, and goes on after a fault to find the next.

use super::source::Source;
use crate::faults::{Place, suggest};
use chrono::DateTime;
use sayso_domain::{Time, ids::InvalidId};
use std::{cell::OnceCell, str::FromStr};
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

pub struct Document<'a> {
    source: &'a Source<'a>,
    entries: Spanned<DeTable<'a>>,
    /// Faults that merely follow from bad syntax on these lines are not reported.
    broken_lines: Vec<usize>,
    /// One of these that is added at the end of a file falls into its last table.
    root_keys: OnceCell<Vec<String>>,
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a Source<'a>) -> Self {
        let (entries, errors) = DeTable::parse_recoverable(&source.text);
        let mut broken_lines = Vec::new();
        for error in errors {
            let line = source.line_of(error.span().map_or(0, |span| span.start));
            if !broken_lines.contains(&line) {
                broken_lines.push(line);
                source.line(line).error(
                    format!("This is not valid TOML: {}.", error.message().trim().replace('\n', "; ")),
                    "Write each setting once, as `key = \"text\"`, with straight quotes.",
                );
            }
        }
        Self { source, entries, broken_lines, root_keys: OnceCell::new() }
    }

    pub fn root(&'a self, keys: &[&str]) -> Table<'a> {
        self.root_keys.get_or_init(|| keys.iter().map(ToString::to_string).collect());
        Table { document: self, line: 1, entries: self.entries.get_ref() }.limited_to(keys)
    }
}

pub struct Table<'a> {
    document: &'a Document<'a>,
    line: usize,
    entries: &'a DeTable<'a>,
}

impl<'a> Table<'a> {
    fn limited_to(self, keys: &[&str]) -> Self {
        for item in self.items().filter(|item| !keys.contains(&item.key)) {
            let remedy = if self.document.root_keys.get().is_some_and(|root| root.iter().any(|key| key == item.key)) {
                "Move it to the top of the file, above the first line in brackets.".to_owned()
            } else {
                suggest(item.key, keys.iter().copied())
            };
            item.error(format!("Unknown key `{}`.", item.key), remedy);
        }
        self
    }

    pub fn items(&self) -> impl Iterator<Item = Item<'a>> + use<'a> {
        let document = self.document;
        self.entries.iter().map(move |(key, value)| Item { document, key: key.get_ref(), value })
    }

    pub fn get(&self, key: &str) -> Option<Item<'a>> {
        self.items().find(|item| item.key == key)
    }

    /// `example` is a whole line that would do.
    pub fn need(&self, key: &str, example: &str) -> Option<Item<'a>> {
        let item = self.get(key);
        if item.is_none() && self.document.broken_lines.is_empty() {
            self.place().error(format!("`{key}` is missing."), format!("Add it, for example `{example}`."));
        }
        item
    }

    /// False unless given.
    pub fn flag(&self, key: &str) -> bool {
        self.get(key).and_then(|item| item.flag()).unwrap_or(false)
    }

    /// Empty unless given.
    pub fn list(&self, key: &str) -> Vec<Item<'a>> {
        self.get(key).map(|item| item.list()).unwrap_or_default()
    }

    pub fn place(&self) -> Place<'a> {
        self.document.source.line(self.line)
    }
}

#[derive(Clone, Copy)]
pub struct Item<'a> {
    document: &'a Document<'a>,
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Item<'a> {
    pub fn place(&self) -> Place<'a> {
        self.document.source.line(self.document.source.line_of(self.value.span().start))
    }

    pub fn error(&self, problem: impl Into<String>, remedy: impl Into<String>) {
        let place = self.place();
        if !self.document.broken_lines.contains(&place.line) {
            place.error(problem, remedy);
        }
    }

    fn expect<T>(&self, value: Option<T>, what: &str, remedy: &str) -> Option<T> {
        if value.is_none() {
            self.error(format!("`{}` must be {what}.", self.key), remedy);
        }
        value
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn is_blank(&self) -> bool {
        self.value.get_ref().as_str().is_some_and(|text| text.trim().is_empty())
    }

    /// Text that is not blank, without the space around it.
    pub fn text(&self) -> Option<&'a str> {
        let text = self.value.get_ref().as_str().map(str::trim).filter(|text| !text.is_empty());
        self.expect(text, "text", "Write some text between double quotes.")
    }

    pub fn id<T: FromStr<Err = InvalidId>>(&self) -> Option<T> {
        let refuse = |error: &_| self.error(format!("In `{}`, {error}.", self.key), "Change it to one that is.");
        self.text()?.parse().inspect_err(refuse).ok()
    }

    pub fn one_of(&self, words: &[&str]) -> Option<&'a str> {
        let word = self.text()?;
        if !words.contains(&word) {
            self.error(format!("`{}` cannot be \"{word}\".", self.key), suggest(word, words.iter().copied()));
            return None;
        }
        Some(word)
    }

    pub fn flag(&self) -> Option<bool> {
        self.expect(self.value.get_ref().as_bool(), "true or false", "Write `true` or `false`, without quotes.")
    }

    fn as_integer(&self) -> Option<i64> {
        self.value.get_ref().as_integer().and_then(|digits| i64::from_str_radix(digits.as_str(), digits.radix()).ok())
    }

    pub fn integer(&self) -> Option<i64> {
        self.expect(self.as_integer(), "a whole number", "Write digits, without quotes.")
    }

    pub fn number(&self) -> Option<f64> {
        let float = self.value.get_ref().as_float().and_then(|float| float.as_str().parse().ok());
        let number = float.or(self.as_integer().map(|integer| integer as f64)).filter(|number| number.is_finite());
        self.expect(number, "a number", "Write digits, without quotes.")
    }

    /// A time without a zone is refused: it would mean another instant to the team than to the server.
    pub fn time(&self) -> Option<Time> {
        let written = match self.value.get_ref() {
            DeValue::Datetime(written) => {
                let mut written = *written;
                written.time.iter_mut().for_each(|time| time.second = time.second.or(Some(0)));
                written.to_string()
            }
            other => other.as_str().unwrap_or_default().to_owned(),
        };
        let time = DateTime::parse_from_rfc3339(&written).ok().map(|time| time.to_utc());
        self.expect(time, "a date and time with a zone", "Write it like `2026-01-15T09:00:00Z`, where Z is UTC.")
    }

    /// One value counts as a list of one.
    pub fn list(&self) -> Vec<Self> {
        match self.value.get_ref().as_array() {
            Some(values) => values.iter().map(|value| Self { value, ..*self }).collect(),
            None => vec![*self],
        }
    }

    /// A table whose keys are the team's to choose.
    pub fn map(&self) -> Option<Table<'a>> {
        let entries = self.expect(self.value.get_ref().as_table(), "a table", "Write it as `{ key = \"value\" }`.")?;
        Some(Table { document: self.document, line: self.place().line, entries })
    }

    pub fn table(&self, keys: &[&str]) -> Option<Table<'a>> {
        Some(self.map()?.limited_to(keys))
    }
}
