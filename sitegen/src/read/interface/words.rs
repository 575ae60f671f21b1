//! `content/words/LANG.toml`: a program rewords the interface, or writes it in another language.

use crate::read::{
    program::Languages,
    settings::{Document, Item},
    source::Folder,
};
use crate::{Theme, faults::suggest, render::Words};
use icu_locale::{LanguageIdentifier, LocaleDirectionality};
use icu_plurals::{PluralCategory, PluralRules};
use sayso_domain::ids::Language;
use std::collections::{BTreeMap, BTreeSet};

/// Empty in English, and in a translation that people have checked.
const MAY_BE_EMPTY: &str = "machine_made";
/// Only staff see these, so a translation may leave them in English.
const CONSOLE_SECTIONS: [&str; 2] = ["admin", "propose"];
const FORMS: [(PluralCategory, &str); 6] = [
    (PluralCategory::Zero, "zero"),
    (PluralCategory::One, "one"),
    (PluralCategory::Two, "two"),
    (PluralCategory::Few, "few"),
    (PluralCategory::Many, "many"),
    (PluralCategory::Other, "other"),
];

type Section = BTreeMap<String, String>;

/// The interface of one of the program's languages.
#[derive(Debug)]
pub struct Wording {
    /// English if there is no translation at all.
    pub language: String,
    pub is_right_to_left: bool,
    pub words: Words,
}

pub fn read(folder: &Folder<'_>, theme: &Theme, languages: &Languages<'_>, language: &Language) -> Wording {
    let mut words = theme.translation(language).cloned().unwrap_or_default();
    let mut place = languages.place.clone();
    let mut codes = vec![language.primary(), language.as_str()];
    codes.dedup();
    for source in codes.iter().filter_map(|code| folder.open(&folder.find("content", &format!("words/{code}.toml"))?)) {
        place = source.line(1);
        reword(&Document::parse(&source), &theme.english, &mut words);
    }
    if words.is_empty() {
        place.warn(
            format!(
                "Sayso's own buttons and messages are not translated into `{language}`, so they appear in English."
            ),
            format!("Translate what `sayso words {language}` prints, and save it as content/words/{language}.toml."),
        );
        return Wording { language: "en".to_owned(), is_right_to_left: false, words: theme.english.clone() };
    }
    let forms = plural_forms(language);
    for (name, english) in &theme.english {
        let own = words.entry(name.clone()).or_default();
        if CONSOLE_SECTIONS.contains(&name.as_str()) {
            fill(own, english, &forms);
            continue;
        }
        let copied = if language.primary() == "en" { Vec::new() } else { still_english(own, english) };
        if !copied.is_empty() {
            place.warn(
                format!("In `{language}`, [{name}] still has the English for `{}`.", copied.join("`, `")),
                "Translate them.",
            );
        }
        let missing = fill(own, english, &forms);
        if !missing.is_empty() {
            let remedy = "Add them. Until then a plural shows its `_other` form, and the rest appear in English.";
            place.warn(format!("In `{language}`, [{name}] lacks `{}`.", missing.join("`, `")), remedy);
        }
    }
    let is_right_to_left = LocaleDirectionality::new_extended().is_right_to_left(&identifier(language));
    Wording { language: language.to_string(), is_right_to_left, words }
}

/// Every string that a language needs, as it would appear without a file of the program's own.
pub fn starting_words(theme: &Theme, language: &Language) -> Words {
    let (own, forms) = (theme.translation(language), plural_forms(language));
    let section = |(name, english): (&String, &Section)| {
        let text = |key: &str| own.and_then(|own| own.get(name)?.get(key)).or(original(english, key)).cloned();
        (name.clone(), needed(english, &forms).filter_map(|key| text(&key).map(|text| (key, text))).collect())
    };
    theme.english.iter().map(section).collect()
}

fn reword(document: &Document<'_>, english: &Words, words: &mut Words) {
    let names: Vec<&str> = english.keys().map(String::as_str).collect();
    for section in document.root(&names).items() {
        let Some((originals, table)) = english.get(section.key).and_then(|known| Some((known, section.map()?))) else {
            continue;
        };
        let own = words.entry(section.key.to_owned()).or_default();
        own.extend(
            table.items().filter_map(|item| Some((item.key.to_owned(), checked(item, originals, english)?.to_owned()))),
        );
    }
}

fn checked<'a>(item: Item<'a>, english: &Section, all: &Words) -> Option<&'a str> {
    let Some(original) = original(english, item.key) else {
        let homes: Vec<_> =
            all.iter().filter(|(_, keys)| keys.contains_key(item.key)).map(|(name, _)| name.as_str()).collect();
        let remedy = if homes.is_empty() {
            suggest(item.key, english.keys().map(String::as_str))
        } else {
            format!("Move it to [{}].", homes.join("] or ["))
        };
        item.error(format!("Unknown key `{}`.", item.key), remedy);
        return None;
    };
    let text = if item.key == MAY_BE_EMPTY && item.is_blank() { "" } else { item.text()? };
    if text.contains("{{") {
        item.error("Double braces would show on the page.", format!("Use single ones, as in \"{original}\"."));
    }
    let (known, used) = (placeholders(original), placeholders(text));
    for unknown in used.difference(&known) {
        item.error(
            format!("The page has nothing to put in `{{{unknown}}}`."),
            format!("The English is \"{original}\"."),
        );
    }
    // A form such as `_one` may spell its number out.
    for unused in known.difference(&used).filter(|_| stem(english, item.key).is_none() || item.key.ends_with("_other"))
    {
        item.place()
            .warn(format!("`{}` leaves out `{{{unused}}}`.", item.key), format!("The English is \"{original}\"."));
    }
    Some(text)
}

/// A word or two can be the same in both languages, so those count only beside a whole sentence that is.
fn still_english<'s>(own: &'s Section, english: &Section) -> Vec<&'s str> {
    let same: Vec<_> =
        own.iter().filter(|(key, text)| !text.is_empty() && original(english, key) == Some(text)).collect();
    let has_sentence = same.iter().any(|(_, text)| text.split_whitespace().count() >= 3);
    same.into_iter().filter(|_| has_sentence).map(|(key, _)| key.as_str()).collect()
}

/// Makes up from English what a section lacks, and gives those keys.
fn fill(own: &mut Section, english: &Section, forms: &[&str]) -> Vec<String> {
    let missing: Vec<String> = needed(english, forms).filter(|key| !own.contains_key(key)).collect();
    // A form that is left out here falls back to `_other` in the page.
    let is_covered = |key: &String| stem(english, key).is_some_and(|stem| own.contains_key(&format!("{stem}_other")));
    let made_up: Vec<_> = missing.iter().filter(|key| !is_covered(key)).cloned().collect();
    own.extend(made_up.into_iter().filter_map(|key| original(english, &key).map(|text| (key, text.clone()))));
    missing.into_iter().filter(|key| key != MAY_BE_EMPTY).collect()
}

/// English's keys, with each plural in the given forms.
fn needed<'a>(english: &'a Section, forms: &'a [&str]) -> impl Iterator<Item = String> {
    english.keys().flat_map(|key| match stem(english, key) {
        None => vec![key.clone()],
        Some(stem) if key.ends_with("_other") => forms.iter().map(|form| format!("{stem}_{form}")).collect(),
        Some(_) => Vec::new(),
    })
}

/// The key without its form, if it is one form of a plural.
fn stem<'k>(english: &Section, key: &'k str) -> Option<&'k str> {
    let (stem, form) = key.rsplit_once('_')?;
    (FORMS.iter().any(|(_, known)| *known == form) && english.contains_key(&format!("{stem}_other"))).then_some(stem)
}

fn original<'e>(english: &'e Section, key: &str) -> Option<&'e String> {
    english.get(key).or_else(|| english.get(&format!("{}_other", stem(english, key)?)))
}

fn placeholders(text: &str) -> BTreeSet<&str> {
    text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0)).collect()
}

/// Those that a count up to 1,000 can take, and `other`. French has one more, for millions.
fn plural_forms(language: &Language) -> Vec<&'static str> {
    let rules = PluralRules::try_new_cardinal((&identifier(language)).into()).ok();
    let is_used =
        |form| rules.as_ref().is_some_and(|rules| (0..=1000_u32).any(|count| rules.category_for(count) == form));
    FORMS
        .into_iter()
        .filter(|&(form, _)| form == PluralCategory::Other || is_used(form))
        .map(|(_, name)| name)
        .collect()
}

fn identifier(language: &Language) -> LanguageIdentifier {
    language.as_str().parse().or_else(|_| language.primary().parse()).unwrap_or(LanguageIdentifier::UNKNOWN)
}
