//! The language in which staff search for participants: `tag:als -language:es recordings:>10 K7M`.

use crate::{
    api::participants::Status,
    calendar::Calendar,
    ids::{InvalidId, Language, StudyId, Tag},
};
use chrono::{Days, Months, NaiveDate};
use std::{ops::Range, str::FromStr};

pub const MAX_TERMS: usize = 20;
/// D1's limit on a pattern.
const MAX_PATTERN_BYTES: usize = 50;
/// Beyond any count or time, and still exact as a float.
const FAR: i64 = 1 << 52;
const KEYS: [&str; 10] = [
    "tag",
    "taglike",
    "study",
    "language",
    "status",
    "created",
    "lastrecorded",
    "recordings",
    "tasks",
    "remainingtasks",
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Test {
    /// Any of these.
    Tag(Vec<Tag>),
    /// A member of any of these, which are in lower case.
    Study(Vec<StudyId>),
    PartOfTag(String),
    /// A whole tag, with `*` for anything.
    TagPattern(String),
    /// With its regional forms.
    Language(Language),
    Status(Status),
    /// Times are in milliseconds.
    Within(Figure, Range<i64>),
    NeverRecorded,
    /// Part of a speaker ID, an external ID, a tag or an email address, in lower case.
    Text(String),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Figure {
    Created,
    LastRecorded,
    Recordings,
    Tasks,
    RemainingTasks,
}

/// A participant matches a filter by matching every term.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Term {
    pub test: Test,
    pub negated: bool,
}

impl Term {
    /// Whether it asks for members of this study.
    pub fn requires(&self, study: &StudyId) -> bool {
        let is_it = |named: &StudyId| named.as_str().eq_ignore_ascii_case(study.as_str());
        !self.negated && matches!(&self.test, Test::Study(named) if named.iter().any(is_it))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("In `{term:.80}`: {mistake}")]
pub struct BadFilter {
    /// As it was written.
    pub term: String,
    pub mistake: Mistake,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Mistake {
    #[error("there is no such filter. Use `{}:`, or free text.", KEYS.join(":`, `"))]
    UnknownKey,
    #[error("the value is missing. Write it straight after, with no space.")]
    NoValue,
    #[error("{0}.")]
    BadValue(#[from] InvalidId),
    #[error("the status must be one of {}.", Status::ALL.map(Status::name).join(", "))]
    NotAStatus,
    #[error("write a whole number, as in `5`, `>5`, `<=5` or `5..10`.")]
    NotACount,
    #[error("write a real date with the year first, as in `2026-03-01`, `>=2026-03`, `today` or `<today-14`.")]
    NotADate,
    #[error("the range ends before it starts.")]
    Backwards,
    #[error("a pattern with `*` can have at most {MAX_PATTERN_BYTES} bytes.")]
    LongPattern,
    #[error("every term must match, so there is no AND, OR or NOT. Put `-` straight before a term to leave those out.")]
    Conjunction,
    #[error("a filter can have at most {MAX_TERMS} terms.")]
    TooLong,
}

pub fn parse(filter: &str, calendar: Calendar<'_>) -> Result<Vec<Term>, BadFilter> {
    let read = |(at, word): (usize, &str)| {
        let term = if at < MAX_TERMS { term(word, calendar) } else { Err(Mistake::TooLong) };
        term.map_err(|mistake| BadFilter { term: word.chars().take(300).collect(), mistake })
    };
    filter.split_whitespace().enumerate().map(read).collect()
}

/// The filter without its free text, which may be part of someone's address.
pub fn without_free_text(filter: &str) -> String {
    let kept = |word| if str::contains(word, [':', '<', '>', '=']) { word } else { crate::api::audit::HIDDEN };
    filter.split_whitespace().map(kept).collect::<Vec<_>>().join(" ")
}

fn term(word: &str, calendar: Calendar<'_>) -> Result<Term, Mistake> {
    if ["and", "or", "not", "-", "&", "|"].contains(&word.to_lowercase().as_str()) {
        return Err(Mistake::Conjunction);
    }
    // A phone or a word processor curls quotation marks and lengthens dashes.
    let negated = word.strip_prefix(['-', '–', '−']);
    let word = negated.unwrap_or(word).to_lowercase().replace(['"', '“', '”'], "");
    let test = match word.find([':', '<', '>', '=']).map(|at| word.split_at(at)) {
        Some((key, value)) => keyed(&key.replace(['_', '-'], ""), value.strip_prefix(':').unwrap_or(value), calendar)?,
        None => Test::Text(word),
    };
    Ok(Term { test, negated: negated.is_some() })
}

fn keyed(key: &str, value: &str, calendar: Calendar<'_>) -> Result<Test, Mistake> {
    if KEYS.contains(&key) && value.trim_start_matches(['<', '>', '=']).is_empty() {
        return Err(Mistake::NoValue);
    }
    let counted = |figure| Ok(Test::Within(figure, compared(value, count)?));
    let dated = |figure| Ok(Test::Within(figure, compared(value, |text| period(text, calendar))?));
    let name = value.strip_prefix('=').unwrap_or(value);
    match key {
        "tag" => any_of(name).map(Test::Tag),
        "study" => any_of(name).map(Test::Study),
        "taglike" => tag_like(&name.replace('%', "*")),
        "language" => Ok(Test::Language(name.parse()?)),
        "status" => Status::ALL.into_iter().find(|of| of.name() == name).map(Test::Status).ok_or(Mistake::NotAStatus),
        "created" => dated(Figure::Created),
        "lastrecorded" if name == "never" => Ok(Test::NeverRecorded),
        "lastrecorded" => dated(Figure::LastRecorded),
        "recordings" => counted(Figure::Recordings),
        "tasks" => counted(Figure::Tasks),
        "remainingtasks" => counted(Figure::RemainingTasks),
        _ => Err(Mistake::UnknownKey),
    }
}

fn any_of<T: FromStr<Err = InvalidId>>(list: &str) -> Result<Vec<T>, Mistake> {
    let names = list.split(',').filter(|name| !name.is_empty());
    let names = names.map(str::parse).collect::<Result<Vec<T>, _>>()?;
    if names.is_empty() { Err(Mistake::NoValue) } else { Ok(names) }
}

fn tag_like(pattern: &str) -> Result<Test, Mistake> {
    pattern.split('*').filter(|part| !part.is_empty()).try_for_each(|part| part.parse::<Tag>().map(drop))?;
    match pattern.contains('*') {
        false => Ok(Test::PartOfTag(pattern.to_owned())),
        true if pattern.len() > MAX_PATTERN_BYTES => Err(Mistake::LongPattern),
        true => Ok(Test::TagPattern(pattern.to_owned())),
    }
}

/// `span` gives all that one value stands for, such as a whole month.
fn compared(value: &str, span: impl Fn(&str) -> Result<Range<i64>, Mistake>) -> Result<Range<i64>, Mistake> {
    if let Some((from, to)) = value.split_once("..") {
        return Some(span(from)?.start..span(to)?.end).filter(|range| !range.is_empty()).ok_or(Mistake::Backwards);
    }
    let signs = ["<=", ">=", "<", ">", "="];
    let sign = signs.into_iter().find(|sign| value.starts_with(sign)).unwrap_or_default();
    let span = span(&value[sign.len()..])?;
    Ok(match sign {
        "<" => -FAR..span.start,
        "<=" => -FAR..span.end,
        ">" => span.end..FAR,
        ">=" => span.start..FAR,
        _ => span,
    })
}

fn count(text: &str) -> Result<Range<i64>, Mistake> {
    number(text).map(i64::from).map(|count| count..count + 1).ok_or(Mistake::NotACount)
}

fn period(text: &str, calendar: Calendar<'_>) -> Result<Range<i64>, Mistake> {
    let day = |date: NaiveDate| Some([date, date.succ_opt()?]);
    let days_ago = |days: u32| day(calendar.today().checked_sub_days(Days::new(days.min(36_500).into()))?);
    let date =
        |year: &str, month, day| NaiveDate::from_ymd_opt(number(year).filter(|_| year.len() == 4)? as i32, month, day);
    let months = |first: NaiveDate, months| Some([first, first.checked_add_months(Months::new(months))?]);
    let read = || match text.split('-').collect::<Vec<_>>()[..] {
        ["today"] => days_ago(0),
        ["yesterday"] => days_ago(1),
        ["today", days] => days_ago(number(days.strip_suffix('d').unwrap_or(days))?),
        [year] => months(date(year, 1, 1)?, 12),
        [year, month] => months(date(year, number(month)?, 1)?, 1),
        [year, month, of_month] => day(date(year, number(month)?, number(of_month)?)?),
        _ => None,
    };
    let [start, end] = read().ok_or(Mistake::NotADate)?.map(|date| calendar.start_of(date).timestamp_millis());
    Ok(start..end)
}

fn number(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}
