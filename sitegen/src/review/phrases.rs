//! Numbers, dates, audiences and quotations, as a sentence has them.

use chrono::Timelike;
use sayso_domain::{Time, catalog::Audience, ids::Language};
use std::collections::BTreeSet;

const MAX_QUOTED_CHARS: usize = 200;

pub fn number(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", number(count / 1000), count % 1000) }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

pub fn capitalised(text: &str) -> String {
    let mut chars = text.chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}

/// On one line, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    quoted_up_to(text, MAX_QUOTED_CHARS)
}

pub fn quoted_up_to(text: &str, chars: usize) -> String {
    let shown: String = text.chars().take(chars).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("“{shown}{}”", if text.chars().count() > chars { "…" } else { "" })
}

pub fn moment(time: Time) -> String {
    let pattern = if time.num_seconds_from_midnight() == 0 { "%-d %B %Y (UTC)" } else { "%-d %B %Y at %H:%M UTC" };
    time.format(pattern).to_string()
}

pub fn from(time: Time, now: Time) -> String {
    if time > now { format!("from {}", moment(time)) } else { "as soon as this is deployed".to_owned() }
}

pub fn language(code: &Language) -> String {
    let known = isolang::Language::from_639_1(code.primary()).or_else(|| isolang::Language::from_639_3(code.primary()));
    match known.map(|language| language.to_name()) {
        Some(name) if code.primary() == code.as_str() => name.to_owned(),
        Some(name) => format!("{name} ({code})"),
        None => quoted(code.as_str()),
    }
}

pub fn people(Audience { language: code, tags, studies, not_tags, not_studies }: &Audience) -> String {
    let clauses = [
        any_of(" in the study ", studies),
        any_of(" tagged ", tags),
        any_of(" outside the study ", not_studies),
        any_of(" not tagged ", not_tags),
    ];
    format!("{} participants{}", language(code), clauses.concat())
}

/// Nothing for an empty list.
pub fn any_of(start: &str, names: &[impl ToString]) -> String {
    let names = BTreeSet::from_iter(names.iter().map(|name| quoted(&name.to_string())));
    if names.is_empty() { String::new() } else { format!("{start}{}", Vec::from_iter(names).join(" or ")) }
}
