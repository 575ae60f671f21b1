//! Reads a backup's plan and pages from D1. In each query, a part's people signed up after `?1` and up to `?2`.

use super::parts::{self, ENDS, ERASED_NAME, PEOPLE_PER_PART, Stage};
use crate::{
    http::{Error, Result},
    platform::{Db, Query, Rows, sql},
};
use sayso_domain::{
    api::{
        ErrorCode,
        backup::{BackupPage, StampedPart, TableRows},
    },
    ids::Checksum,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Each row `own` of those who were merged into one, with the row `first` that signed up before the others.
const FAMILIES: &str = "FROM participants first CROSS JOIN participants own
      ON own.speaker_id = ifnull(first.merged_into, first.speaker_id) OR own.merged_into = ifnull(first.merged_into, first.speaker_id)
    WHERE first.number > ?1 AND first.number <= ?2 AND NOT EXISTS (SELECT 1 FROM participants older
      WHERE (older.speaker_id = ifnull(first.merged_into, first.speaker_id) OR older.merged_into = ifnull(first.merged_into, first.speaker_id))
        AND +older.number < first.number)";
const PEOPLE_STAMP: &str = "ifnull(group_concat(printf('%d %s %d', own.number, own.merged_into,
    (SELECT count(*) FROM erasures WHERE speaker_id = own.speaker_id)) ORDER BY own.number), '')";
const ERASED_STAMP: &str = "(SELECT count(*) || '' FROM erasures WHERE speaker_id IS NULL)";

fn digest(text: &str) -> String {
    format!("{:.32}", Checksum::of(text).as_str())
}

pub async fn last_sign_up(db: &Db) -> Result<u32> {
    Ok(db.run(sql!("SELECT ifnull(max(number), 0) AS value FROM participants")).await?.value()?.unwrap_or(0))
}

pub async fn stamps(db: &Db, people: u32) -> Result<Vec<StampedPart>> {
    let query = format!(
        "SELECT 'people-' || ((first.number - 1) / {PEOPLE_PER_PART}) AS name, {PEOPLE_STAMP} AS stamp {FAMILIES} GROUP BY 1
         UNION ALL SELECT '{ERASED_NAME}', {ERASED_STAMP}"
    );
    let mut parts: Vec<StampedPart> = db.run(sql!(query, 0, people)).await?.all()?;
    parts.iter_mut().for_each(|part| part.stamp = digest(&part.stamp));
    Ok(parts)
}

pub enum Part {
    /// Those whose numbers are above the first and up to the second.
    People(u32, u32),
    Erased,
    Shared(&'static Stage),
}

/// Where a page starts.
#[derive(Default, Serialize, Deserialize)]
pub struct Place {
    pub stage: usize,
    /// The key of the last row that was read.
    pub after: Value,
    marks: Marks,
}

/// As of the part's first page.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Marks {
    stamp: String,
    /// A journal's entry may rest on a later one.
    agreements: u32,
    ends: String,
}

impl Place {
    pub fn parse(cursor: &str) -> Result<Self> {
        let json = hex::decode(cursor).ok().and_then(|bytes| String::from_utf8(bytes).ok());
        let place = json.and_then(|json| serde_json::from_str::<Self>(&json).ok());
        let has_ends =
            |place: &Self| place.marks.ends.is_empty() || serde_json::from_str::<Value>(&place.marks.ends).is_ok();
        place.filter(has_ends).ok_or_else(bad_cursor)
    }

    pub fn next(&self, after: Option<Value>, stages: usize) -> Result<Option<String>> {
        let stage = self.stage + usize::from(after.is_none());
        let next = Self { stage, after: after.unwrap_or_default(), marks: self.marks.clone() };
        Ok((stage < stages).then_some(hex::encode(serde_json::to_string(&next)?)))
    }
}

pub fn bad_cursor() -> Error {
    Error::bad_request("The cursor is not one that this part gave out.")
}

impl Part {
    fn stages(&self) -> &[Stage] {
        match self {
            Self::People(..) => parts::OF_PEOPLE,
            Self::Erased => parts::ERASED,
            Self::Shared(stage) => std::slice::from_ref(stage),
        }
    }

    /// `text` ends in a `WHERE` clause. `?4` is the key after which to read.
    fn query(&self, text: &str, place: &Place) -> Query {
        let (after, last) = if let Self::People(after, last) = self { (*after, *last) } else { (0, 0) };
        let text = text.replace("{ids}", &format!("SELECT own.speaker_id {FAMILIES}"));
        sql!(text + " AND ?4 IS ?4", after, last, Some(&place.marks.ends).filter(|ends| !ends.is_empty()), place.after)
    }

    fn marks(&self, place: &Place) -> Query {
        let stamp = match self {
            Self::People(..) => &format!("(SELECT {PEOPLE_STAMP} {FAMILIES})"),
            Self::Erased => ERASED_STAMP,
            Self::Shared(_) => "''",
        };
        let agreements = "(SELECT count(*) FROM agreements WHERE speaker_id IN ({ids}))";
        self.query(&format!("SELECT {stamp} AS stamp, {agreements} AS agreements, {ENDS} AS ends WHERE true"), place)
    }

    /// Reads in one transaction with the marks, which a first page takes and every later one must still find.
    async fn read(&self, db: &Db, place: &mut Place, is_first: bool, texts: &[String]) -> Result<Vec<Rows>> {
        let queries = texts.iter().map(|text| self.query(text, place)).chain([self.marks(place)]);
        let mut results = db.batch_all(queries.collect()).await?;
        let mut marks: Marks = results.pop().map_or(Ok(None), |rows| rows.first())?.unwrap_or_default();
        if !matches!(self, Self::Shared(_)) {
            marks.stamp = digest(&marks.stamp);
        }
        if is_first {
            place.marks = marks;
        } else if (marks.stamp, marks.agreements) != (place.marks.stamp.clone(), place.marks.agreements) {
            return Err(Error::new(
                ErrorCode::PartChanged,
                "This part has changed since its first page. Read it again.",
            ));
        }
        Ok(results)
    }

    pub async fn page(&self, db: &Db, place: Option<Place>) -> Result<BackupPage> {
        let (is_first, mut place) = (place.is_none(), place.unwrap_or_default());
        if is_first && matches!(self, Self::People(..)) {
            let texts =
                parts::at_once().map(|table| format!("SELECT * FROM {} WHERE ({})", table.name, table.of("{ids}")));
            let results = self.read(db, &mut place, true, &Vec::from_iter(texts)).await?;
            let tables = tables(parts::at_once().map(|table| table.name).collect(), &results)?;
            let next = place.next(Some(Value::Null), self.stages().len())?;
            return Ok(BackupPage { stamp: place.marks.stamp, tables, files: Vec::new(), next });
        }
        let Stage { table, columns, test, key, rows, along, files } =
            self.stages().get(place.stage).ok_or_else(bad_cursor)?;
        // In SQLite, every number and every text is greater than this.
        let keys = format!(
            "SELECT {key} AS value FROM {table} WHERE {test} AND {key} > ifnull(?4, -9e15) ORDER BY 1 LIMIT {rows}"
        );
        let page = format!("FROM {table} WHERE {key} IN ({keys}) AND {test}");
        let mut texts = vec![
            format!("SELECT * FROM (SELECT max(value) AS value, count(*) AS count FROM ({keys})) WHERE count = {rows}"),
            files.map_or("SELECT 1 WHERE false".to_owned(), |files| {
                format!("SELECT {files} {page} AND object_key NOTNULL")
            }),
            format!("SELECT {columns} {page}"),
        ];
        texts.extend(
            along.map(|[table, column, to]| format!("SELECT * FROM {table} WHERE {column} IN (SELECT {to} {page})")),
        );
        let [last, files, rows @ ..] = &self.read(db, &mut place, is_first, &texts).await?[..] else {
            return Err(Error::internal("D1 did not answer every statement"));
        };
        let tables = tables([*table].into_iter().chain(along.map(|[table, ..]| table)).collect(), rows)?;
        let next = place.next(last.value()?, self.stages().len())?;
        Ok(BackupPage { stamp: place.marks.stamp, tables, files: files.all()?, next })
    }
}

fn tables(names: Vec<&str>, results: &[Rows]) -> Result<Vec<TableRows>> {
    let filled = names.into_iter().zip(results).filter(|(_, rows)| !rows.is_empty());
    filled.map(|(name, rows)| Ok(TableRows { table: name.to_owned(), rows: rows.raw()? })).collect()
}
