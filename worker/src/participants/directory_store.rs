//! Lists participants for staff.

use super::matching::{Among, column, owned, status, tags};
use crate::{
    http::Result,
    platform::{Db, column as read, scope::knows},
};
use sayso_domain::{
    Time,
    api::{
        Order,
        participants::{ParticipantSort, ParticipantSummary, Status, Totals},
        studies::HeldId,
    },
    filter::{Figure, Test},
    ids::{Email, Language, SpeakerId, StudyId, Tag},
};
use serde::Deserialize;
use serde_json::Value;
use std::{fmt, num::ParseIntError, str::FromStr};

/// Those of `p`, as JSON.
pub fn external_ids() -> String {
    format!(
        "(SELECT json_group_array(json_object('study', study, 'id', external_id)) FROM external_ids WHERE {})",
        owned()
    )
}

/// The columns of a [`SummaryRow`].
pub fn summary_columns() -> String {
    let (owned, tasks, status, tags, external_ids) = (owned(), column(Figure::Tasks), status(), tags(), external_ids());
    format!(
        "speaker_id, language, recordings, recorded_ms, {tasks} AS tasks, tasks_done, remaining_tasks, created_at,
         last_recorded_at, {status} AS status,
         (SELECT email FROM contacts WHERE ?3 AND speaker_id = p.speaker_id) AS email,
         (SELECT json_group_array(DISTINCT tag) FROM {tags}) AS tags, {external_ids} AS external_ids,
         (SELECT json_group_array(study) FROM memberships WHERE {owned} AND left_at IS NULL) AS studies"
    )
}

#[derive(Deserialize)]
pub struct SummaryRow {
    speaker_id: SpeakerId,
    email: Option<Email>,
    language: Language,
    status: Status,
    #[serde(deserialize_with = "read::json")]
    tags: Vec<Tag>,
    #[serde(deserialize_with = "read::json")]
    studies: Vec<StudyId>,
    #[serde(deserialize_with = "read::json")]
    external_ids: Vec<HeldId>,
    #[serde(flatten)]
    totals: Totals,
    #[serde(deserialize_with = "read::time")]
    created_at: Time,
    #[serde(deserialize_with = "read::maybe_time")]
    last_recorded_at: Option<Time>,
}

impl From<SummaryRow> for ParticipantSummary {
    fn from(row: SummaryRow) -> Self {
        let SummaryRow {
            speaker_id,
            email,
            language,
            status,
            tags,
            studies,
            external_ids,
            totals,
            created_at,
            last_recorded_at,
        } = row;
        Self { speaker_id, email, language, status, tags, studies, external_ids, totals, created_at, last_recorded_at }
    }
}

/// The last row of a page: its number, and what it is sorted by.
#[derive(Deserialize)]
pub struct Cursor {
    number: i64,
    sort_key: Value,
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.sort_key {
            Value::String(text) => write!(f, "{}_{text}", self.number),
            figure => write!(f, "{}.{figure}", self.number),
        }
    }
}

impl FromStr for Cursor {
    type Err = ParseIntError;
    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        if let Some((number, key)) = text.split_once('_') {
            return Ok(Self { number: number.parse()?, sort_key: key.into() });
        }
        let (number, figure) = text.split_once('.').unwrap_or_default();
        Ok(Self { number: number.parse()?, sort_key: figure.parse::<i64>()?.into() })
    }
}

/// Up to 1,000 whose address holds a word of the filter. Even a count of matches tells the caller of those addresses.
pub async fn searched_addresses(db: &Db, among: Among<'_>) -> Result<Vec<SpeakerId>> {
    let words = among.terms.iter().filter_map(|term| if let Test::Text(word) = &term.test { Some(word) } else { None });
    let words: Vec<_> = words.collect();
    if words.is_empty() || !among.role.sees_identifying_details() {
        return Ok(Vec::new());
    }
    let mut query = Among { terms: &[], ..among }.query("SELECT speaker_id AS value");
    let words = query.bind(&words);
    query.push(&format!(
        " AND p.speaker_id IN (SELECT ifnull(merged_into, speaker_id) FROM contacts JOIN participants named USING (speaker_id)
            WHERE EXISTS (SELECT 1 FROM json_each({words}) WHERE instr(email, value)) AND {}) LIMIT 1000",
 knows("named.speaker_id")
    ));
    db.run(query).await?.values()
}

/// One page, and how many match in all.
pub async fn search(
    db: &Db,
    among: Among<'_>,
    (sort, order): (ParticipantSort, Order),
    after: Option<Cursor>,
    limit: usize,
) -> Result<(Vec<(Cursor, SummaryRow)>, Option<usize>)> {
    let key = match sort {
        ParticipantSort::Created => column(Figure::Created),
        ParticipantSort::SpeakerId => "lower(p.speaker_id)",
        ParticipantSort::Language => "p.language",
        ParticipantSort::Recordings => column(Figure::Recordings),
        ParticipantSort::Tasks => column(Figure::Tasks),
        ParticipantSort::RemainingTasks => column(Figure::RemainingTasks),
        ParticipantSort::LastRecorded => "ifnull(p.last_recorded_at, 0)",
    };
    let (beyond, direction) = if order == Order::Asc { (">", "ASC") } else { ("<", "DESC") };
    // Every match is counted in the pass that finds the page, and only those on it are summarised.
    let start = format!(
        "SELECT number, sort_key, matches AS value, {} FROM (SELECT * FROM (SELECT p.*, {key} AS sort_key, count(*) OVER () AS matches",
        summary_columns()
    );
    let mut page = among.query(&start);
    page.push(")");
    if let Some(Cursor { number, sort_key }) = &after {
        let last = format!("({}, {})", page.bind(sort_key), page.bind(number));
        page.push(&format!(" WHERE (sort_key, number) {beyond} {last}"));
    }
    let (limit, in_order) = (page.bind(&limit), format!("ORDER BY sort_key {direction}, number {direction}"));
    page.push(&format!(" {in_order} LIMIT {limit}) p {in_order}"));
    let page = db.run(page).await?;
    let total = match page.value()? {
        None if after.is_some() => db.run(among.query("SELECT count(*) AS value")).await?.value()?,
        total => total.or(Some(0)),
    };
    Ok((page.all()?.into_iter().zip(page.all()?).collect(), total))
}
