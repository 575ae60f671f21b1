//! Numbers, dates, audiences and quotations, as a sentence has them.

use chrono::Timelike;
use sayso_domain::{Time, catalog::Audience, ids::Language};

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

pub fn people(Audience { language: code, tags }: &Audience) -> String {
    let mut tags: Vec<_> = tags.iter().map(|tag| quoted(tag.as_str())).collect();
    tags.sort();
    tags.dedup();
    let tagged = if tags.is_empty() { String::new() } else { format!(" tagged {}", tags.join(" or ")) };
    format!("{} participants{tagged}", language(code))
}
