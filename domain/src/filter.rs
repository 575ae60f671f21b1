//! The language in which staff search for participants: `tag:als -language:es K7M`.

use crate::ids::{InvalidId, Language, Tag};

pub const MAX_TERMS: usize = 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Test {
    Tag(Tag),
    Language(Language),
    /// Part of a speaker ID or of a tag, in lower case.
    Text(String),
}

/// A participant matches a filter by matching every term.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Term {
    pub test: Test,
    pub negated: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BadFilter {
    #[error("There is no filter `{0}:`. Use `tag:`, `language:`, or part of a speaker ID.")]
    UnknownKey(String),
    #[error("In the filter, {0}.")]
    BadValue(#[from] InvalidId),
    #[error("A filter can have at most {MAX_TERMS} terms.")]
    TooLong,
}

pub fn parse(filter: &str) -> Result<Vec<Term>, BadFilter> {
    if filter.split_whitespace().nth(MAX_TERMS).is_some() {
        return Err(BadFilter::TooLong);
    }
    filter.split_whitespace().map(term).collect()
}

fn term(word: &str) -> Result<Term, BadFilter> {
    let negated = word.strip_prefix('-').filter(|rest| !rest.is_empty());
    let word = negated.unwrap_or(word).to_lowercase();
    let test = match word.split_once(':') {
        Some(("tag", tag)) => Test::Tag(tag.parse()?),
        Some(("language", language)) => Test::Language(language.parse()?),
        Some((key, _)) => return Err(BadFilter::UnknownKey(key.chars().take(40).collect())),
        None => Test::Text(word),
    };
    Ok(Term { test, negated: negated.is_some() })
}
