//! The ledger in D1, and the counts in the Durable Object's own database. There, `seen_by` is '' for none.

use super::tally::{Counted, TaskRow};
use crate::{
    http::Result,
    platform::{Db, column, objects::ObjectDb, scope::meets, sql},
};
use sayso_domain::{
    access::Scope,
    counters::{Changes, Entry, Sum, Total},
    ids::{StudyId, TasksetId},
};
use serde::Deserialize;

/// Keeps each statement's JSON far below SQLite's limit on one value.
const ROWS_PER_WRITE: usize = 2000;

#[derive(Deserialize)]
pub struct LedgerRow {
    pub number: i64,
    pub mark: i64,
    pub seen_by: String,
    #[serde(deserialize_with = "column::json")]
    pub entry: Entry,
}

/// The last entry that has been folded.
#[derive(Clone, Copy, PartialEq, Deserialize)]
pub struct Cursor {
    pub number: i64,
    pub mark: i64,
}

impl Default for Cursor {
    /// Before the first. The sums of a rebuild may have numbers below zero.
    fn default() -> Self {
        Self { number: i32::MIN.into(), mark: 0 }
    }
}

/// Up to 5,000 entries or about a megabyte, and whether more follow. None if the ledger has lost the cursor's entry.
pub async fn ledger_after(db: &Db, cursor: Cursor) -> Result<Option<(Vec<LedgerRow>, bool)>> {
    let page = sql!(
        "SELECT number, mark, ifnull(seen_by, '') AS seen_by, entry FROM ledger WHERE number IN (
           SELECT number FROM (
             SELECT number, sum(bytes) OVER (ORDER BY number) - bytes AS before
             FROM (SELECT number, octet_length(entry) AS bytes FROM ledger WHERE number > ?1 ORDER BY number LIMIT 5000)
           ) WHERE before < 1000000
         ) ORDER BY number",
        cursor.number
    );
    let last_folded = sql!("SELECT number, mark FROM ledger WHERE number = ?1", cursor.number);
    let [page, newest, last_folded] =
        db.batch([page, sql!("SELECT ifnull(max(number), 0) AS value FROM ledger"), last_folded]).await?;
    if last_folded.first::<Cursor>()?.unwrap_or_default() != cursor {
        return Ok(None);
    }
    let (page, newest): (Vec<LedgerRow>, _) = (page.all()?, newest.value::<i64>()?);
    let more = page.last().is_some_and(|last| Some(last.number) < newest);
    Ok(Some((page, more)))
}

/// Whether so many entries lie before the cursor that their sums would be much smaller.
pub async fn is_ledger_long(db: &Db, cursor: Cursor) -> Result<bool> {
    Ok(!db.run(sql!("SELECT 1 FROM ledger WHERE number <= ?1 - 50000 LIMIT 1", cursor.number)).await?.is_empty())
}

/// Puts the counts in place of the entries up to the cursor, unless the ledger has lost that one. The last has a new
/// mark, so the counters start again from the sums.
pub async fn replace_ledger(db: &Db, counts: Changes, cursor: Cursor) -> Result<()> {
    let last = if cursor == Cursor::default() { 0 } else { cursor.number };
    let delete = "DELETE FROM ledger WHERE number <= ?1";
    let insert = "INSERT INTO ledger (number, entry) VALUES (?1, ?2)";
    // A batch cannot be stopped but by an error, which a null gives here.
    let stop =
        "INSERT INTO ledger (entry) SELECT NULL WHERE ifnull((SELECT mark FROM ledger WHERE number = ?1), 0) != ?2";
    let mut queries = vec![sql!(stop, last, cursor.mark), sql!(delete, last)];
    let mut sums = counts.into_sums().peekable();
    while sums.peek().is_some() {
        let entry = Entry::Sums(sums.by_ref().take(ROWS_PER_WRITE).collect());
        queries.push(sql!(insert, last + 2 - queries.len() as i64, entry));
    }
    db.batch_all(queries).await.map(drop)
}

pub fn create_tables(counts: ObjectDb) -> Result<()> {
    counts.transaction(vec![sql!(
        "CREATE TABLE IF NOT EXISTS cursor (only INTEGER PRIMARY KEY, number INTEGER NOT NULL, mark INTEGER NOT NULL);
         CREATE TABLE IF NOT EXISTS totals (
           seen_by TEXT, total TEXT, amount INTEGER NOT NULL, PRIMARY KEY (total, seen_by)
         ) WITHOUT ROWID;
         CREATE TABLE IF NOT EXISTS tasks (
           taskset TEXT, task TEXT, recordings INTEGER NOT NULL, speakers INTEGER NOT NULL, skips INTEGER NOT NULL,
           PRIMARY KEY (taskset, task)
         ) WITHOUT ROWID;
         CREATE TABLE IF NOT EXISTS seen (
           study TEXT, taskset TEXT, task TEXT, recordings INTEGER NOT NULL, speakers INTEGER NOT NULL,
           PRIMARY KEY (study, taskset, task)) WITHOUT ROWID;
         CREATE TABLE IF NOT EXISTS activity (
           seen_by TEXT, quarter INTEGER, recordings INTEGER NOT NULL, milliseconds INTEGER NOT NULL, PRIMARY KEY (quarter, seen_by)
         ) WITHOUT ROWID;
         CREATE TABLE IF NOT EXISTS assigned (
           taskset TEXT, revision TEXT, first INTEGER, beyond INTEGER, times INTEGER NOT NULL,
           PRIMARY KEY (taskset, revision, first, beyond)
         ) WITHOUT ROWID"
    )])
}

pub fn cursor(counts: &ObjectDb) -> Result<Cursor> {
    Ok(counts.rows(sql!("SELECT number, mark FROM cursor"))?.pop().unwrap_or_default())
}

pub fn clear(counts: ObjectDb) -> Result<()> {
    counts.transaction(
        ["cursor", "totals", "tasks", "activity", "assigned", "seen"]
            .map(|table| sql!(format!("DELETE FROM {table}")))
            .into(),
    )
}

/// Adds the changes and moves the cursor, together.
pub fn apply(counts: ObjectDb, changes: &Changes, cursor: Cursor) -> Result<()> {
    const TOTALS: &str = "INSERT INTO totals SELECT value ->> '$[0][0]', value -> '$[0][1]', value ->> 1
         FROM json_each(?1) WHERE true ON CONFLICT DO UPDATE SET amount = amount + excluded.amount";
    const TASKS: &str = "INSERT INTO tasks SELECT value ->> '$[0][0]', value ->> '$[0][1]',
           value ->> '$[1].recordings', value ->> '$[1].speakers', value ->> '$[1].skips'
         FROM json_each(?1) WHERE true ON CONFLICT DO UPDATE SET recordings = recordings + excluded.recordings,
           speakers = speakers + excluded.speakers, skips = skips + excluded.skips";
    const ACTIVITY: &str = "INSERT INTO activity SELECT value ->> '$[0][0]', value ->> '$[0][1]',
           value ->> '$[1][0]', value ->> '$[1][1]'
         FROM json_each(?1) WHERE true ON CONFLICT DO UPDATE SET recordings = recordings + excluded.recordings,
           milliseconds = milliseconds + excluded.milliseconds";
    const ASSIGNED: &str = "INSERT INTO assigned SELECT value ->> '$[0][0]', value ->> '$[0][1]',
           value ->> '$[0][2]', value ->> '$[0][3]', value ->> 1
         FROM json_each(?1) WHERE true ON CONFLICT DO UPDATE SET times = times + excluded.times";
    const SEEN: &str = "INSERT INTO seen
        SELECT value ->> '$[0][0]', value ->> '$[0][1]', value ->> '$[0][2]', value ->> '$[1][0]', value ->> '$[1][1]'
        FROM json_each(?1) WHERE true
        ON CONFLICT DO UPDATE SET recordings = recordings + excluded.recordings, speakers = speakers + excluded.speakers";
    let mut queries = vec![sql!("INSERT OR REPLACE INTO cursor VALUES (1, ?1, ?2)", cursor.number, cursor.mark)];
    queries.extend(Vec::from_iter(&changes.totals).chunks(ROWS_PER_WRITE).map(|rows| sql!(TOTALS, rows)));
    queries.extend(Vec::from_iter(&changes.tasks).chunks(ROWS_PER_WRITE).map(|rows| sql!(TASKS, rows)));
    queries.extend(Vec::from_iter(&changes.activity).chunks(ROWS_PER_WRITE).map(|rows| sql!(ACTIVITY, rows)));
    queries.extend(Vec::from_iter(&changes.assigned).chunks(ROWS_PER_WRITE).map(|rows| sql!(ASSIGNED, rows)));
    queries.extend(Vec::from_iter(&changes.seen).chunks(ROWS_PER_WRITE).map(|rows| sql!(SEEN, rows)));
    counts.transaction(queries)
}

pub fn totals(counts: &ObjectDb, scope: &Scope) -> Result<Vec<(Total, i64)>> {
    #[derive(Deserialize)]
    struct Row {
        #[serde(deserialize_with = "column::json")]
        total: Total,
        amount: i64,
    }
    let query = sql!(
        format!(
            "SELECT total, sum(amount) AS amount FROM totals WHERE {} GROUP BY total",
            meets("nullif(seen_by, '')")
        ),
        scope.limit()
    );
    Ok(counts.rows::<Row>(query)?.into_iter().map(|row| (row.total, row.amount)).collect())
}

/// Between each of `bounds` and the next.
pub fn activity(counts: &ObjectDb, scope: &Scope, bounds: &[i64]) -> Result<Vec<(i64, i64)>> {
    #[derive(Deserialize)]
    struct Row {
        recordings: i64,
        milliseconds: i64,
    }
    let query = format!(
        "SELECT ifnull(sum(recordings), 0) AS recordings, ifnull(sum(milliseconds), 0) AS milliseconds
         FROM json_each(?2) span LEFT JOIN activity ON quarter >= span.value ->> 0 AND quarter < span.value ->> 1 AND {}
         GROUP BY span.key ORDER BY span.key",
        meets("nullif(seen_by, '')")
    );
    let rows = counts.rows::<Row>(sql!(query, scope.limit(), Vec::from_iter(bounds.windows(2))))?;
    Ok(rows.into_iter().map(|row| (row.recordings, row.milliseconds)).collect())
}

pub fn all(counts: &ObjectDb) -> Result<Changes> {
    let mut all = Changes::default();
    for (kind, columns, table) in [
        ("total", "seen_by, json(total), amount", "totals"),
        ("task", "taskset, task, recordings, speakers, skips", "tasks"),
        ("assigned", "taskset, revision, first, beyond, times", "assigned"),
        ("activity", "seen_by, quarter, recordings, milliseconds", "activity"),
        ("seen", "study, taskset, task, recordings, speakers", "seen"),
    ] {
        let rows = counts.rows(sql!(format!("SELECT {} FROM {table}", sum(kind, columns))))?;
        rows.into_iter().for_each(|SumRow { sum }| all.add_sum(sum));
    }
    Ok(all)
}

#[derive(Deserialize)]
pub struct SumRow {
    #[serde(deserialize_with = "column::json")]
    pub sum: Sum,
}

/// The column of a [`SumRow`].
pub fn sum(kind: &str, columns: &str) -> String {
    format!("json_object('{kind}', json_array({columns})) AS sum")
}

pub fn seen(counts: &ObjectDb, study: &StudyId, taskset: &TasksetId) -> Result<Vec<TaskRow>> {
    let query =
        "SELECT task, recordings, speakers, 0 AS skips FROM seen WHERE study = ?1 AND taskset = ?2 AND recordings != 0";
    counts.rows(sql!(query, study, taskset))
}

pub fn of_tasks(counts: &ObjectDb, taskset: &TasksetId) -> Result<Counted> {
    let rows = |table: &str| sql!(format!("SELECT * FROM {table} WHERE taskset = ?1"), taskset);
    Ok(Counted { tasks: counts.rows(rows("tasks"))?, runs: counts.rows(rows("assigned"))? })
}
