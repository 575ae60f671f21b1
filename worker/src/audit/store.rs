//! Searches the audit trail. Staff who are limited to studies see what was done within those.

use crate::{
    http::Result,
    platform::{
        Db, Query, column,
        scope::{for_each_list, knows, within},
        sql,
    },
};
use sayso_domain::{
    Time,
    access::Scope,
    api::audit::{AuditAction, AuditEntry, AuditSearch},
    ids::{Email, SpeakerId, StudyId},
};
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
struct Row {
    number: i64,
    #[serde(deserialize_with = "column::time")]
    at: Time,
    action: AuditAction,
    staff_id: String,
    staff_email: Option<Email>,
    token_id: Option<String>,
    address: Option<String>,
    speaker_id: Option<SpeakerId>,
    #[serde(deserialize_with = "column::list")]
    studies: Vec<StudyId>,
    target: Option<String>,
    #[serde(deserialize_with = "column::json")]
    old: Option<Value>,
    #[serde(deserialize_with = "column::json")]
    new: Option<Value>,
    #[serde(deserialize_with = "column::json")]
    detail: Option<Value>,
    request_id: Option<String>,
}

impl From<Row> for AuditEntry {
    fn from(row: Row) -> Self {
        let Row { number, at, action, staff_id, staff_email, token_id, address, .. } = row;
        let Row { speaker_id, studies, target, old, new, detail, request_id, .. } = row;
        Self {
            number,
            at,
            action,
            staff_id,
            staff_email,
            token_id,
            address,
            speaker_id,
            studies,
            target,
            old,
            new,
            detail,
            request_id,
        }
    }
}

fn matching(start: &str, scope: &Scope, search: &AuditSearch) -> Query {
    let text = format!("{start} FROM audit a JOIN staff s ON s.id = a.staff_id WHERE {}", within("a.studies"));
    let mut query = sql!(text, scope.limit());
    let mut add = |value: Option<Value>, test: &str| {
        let Some(value) = value.filter(|value| value != "") else { return };
        let bound = query.bind(&value);
        query.push(&format!(" AND ({})", test.replace("{}", &bound)));
    };
    let millis = |time: Option<Time>| time.map(|time| time.timestamp_millis().into());
    add(search.action.as_deref().map(Into::into), "instr(action || '.', {} || '.') = 1");
    add(search.staff_id.as_deref().map(Into::into), "staff_id = {}");
    add(millis(search.from), "at >= {}");
    add(millis(search.to), "at < {}");
    let ids = format!("(SELECT own.speaker_id FROM participants asked JOIN participants own
        ON own.speaker_id = ifnull(asked.merged_into, asked.speaker_id) OR own.merged_into = ifnull(asked.merged_into, asked.speaker_id) WHERE asked.speaker_id = {{}} COLLATE NOCASE AND {})", knows("asked.speaker_id"));
    add(
        search.speaker_id.as_ref().map(|speaker| speaker.as_str().into()),
        &format!(
            "a.speaker_id = {{}} OR a.speaker_id IN {ids}
             OR (action = 'look.addresses' AND EXISTS (SELECT 1 FROM json_each(detail, '$.speakers') WHERE value = {{}} OR value IN {ids}))"
        ),
    );
    let words: Vec<_> = search.q.iter().flat_map(|q| q.split_whitespace()).map(str::to_lowercase).collect();
    add(
        (!words.is_empty()).then(|| words.into()),
        "NOT EXISTS (SELECT 1 FROM json_each({}) WHERE NOT instr(lower(printf('%s %s %s %s %s %s %s %s %s %s %s %s',
           action, staff_id, s.email, token_id, address, speaker_id, studies, target, old, new, detail, request_id)), value))",
    );
    query
}

/// The newest first.
pub async fn search(
    db: &Db,
    scope: &Scope,
    search: &AuditSearch,
    before: Option<i64>,
    limit: usize,
) -> Result<Vec<AuditEntry>> {
    const SHOWN: &str = "SELECT a.*, s.email AS staff_email";
    let (start, is_listed, end) = match scope {
        Scope::Program => (SHOWN.to_owned(), "true", String::new()),
        Scope::Studies(_) => {
            let [before, after] = for_each_list("audit", "studies", &within("list"));
            let start = format!(
                "{SHOWN} FROM audit a JOIN staff s ON s.id = a.staff_id WHERE a.number IN ({before}SELECT a.number"
            );
            (start, "a.studies = list", format!("{after}) ORDER BY a.number DESC LIMIT {limit}"))
        }
    };
    let mut query = matching(&start, scope, search);
    let before = query.bind(&before);
    query
        .push(&format!(" AND {is_listed} AND number < ifnull({before}, 9e15) ORDER BY number DESC LIMIT {limit}{end}"));
    Ok(db.run(query).await?.all::<Row>()?.into_iter().map(Into::into).collect())
}

#[derive(Default, Deserialize)]
pub struct Extent {
    pub entries: u32,
    pub newest: Option<i64>,
}

pub async fn extent(db: &Db, scope: &Scope, search: &AuditSearch) -> Result<Extent> {
    Ok(db
        .run(matching("SELECT count(*) AS entries, max(number) AS newest", scope, search))
        .await?
        .first()?
        .unwrap_or_default())
}
