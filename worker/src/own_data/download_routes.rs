//! All that is held about a participant, table by table. The browser makes the ZIP.

use super::{Asker, Subject, TABLES, accounts_of};
use crate::{
    auth::{Admin, Participant},
    http::{Api, Call, Error, Json, Params, Path, Result, parse_cursor},
    platform::sql,
};
use chrono::{DateTime, SecondsFormat};
use sayso_domain::{
    api::{
        Page, Paging,
        audit::AuditAction,
        own_data::{DataIndex, DataRow, TablePath},
    },
    measure::Measures,
    sorting::gather,
};
use serde_json::Value;

/// A row of a journal can have 37 KB.
const MOST_ROWS: u32 = 200;
const JSON_COLUMNS: [&str; 20] = [
    "agreements",
    "answers",
    "capture",
    "device",
    "earlier",
    "eligibility",
    "entry",
    "flags",
    "invitation",
    "new",
    "old",
    "owners",
    "preferences",
    "ratings",
    "review",
    "seen_by",
    "selection",
    "studies",
    "terms",
    "trait_changes",
];

pub fn routes(api: &mut Api) {
    api.add("GET /me/data", "Names the tables of the caller's download", index::<Participant>);
    api.add("GET /me/data/{table}", "Lists the caller's rows of one table, at most 200 a page", rows::<Participant>);
    api.add("GET /participants/{speaker_id}/data", "Names the tables of a participant's download", index::<Admin>);
    api.add("GET /participants/{speaker_id}/data/{table}", "Lists their rows of one table", rows::<Admin>);
}

async fn index<A: Asker>(call: &Call, asker: A, whom: A::Whom) -> Result<Json<DataIndex>> {
    let tables = TABLES.iter().map(|table| table.name.to_owned()).collect();
    Ok(Json(DataIndex { speaker_id: asker.subject(call, whom).await?.speaker, tables }))
}

async fn rows<A: Asker>(
    call: &Call,
    asker: A,
    (whom, (Path(path), Params(paging))): (A::Whom, (Path<TablePath>, Params<Paging>)),
) -> Result<Page<DataRow>> {
    page(call, asker.subject(call, whom).await?, &path.table, paging.at_most(MOST_ROWS)).await
}

async fn page(call: &Call, subject: Subject, name: &str, paging: Paging) -> Result<Page<DataRow>> {
    let table = TABLES.iter().find(|table| table.name == name).ok_or_else(|| Error::not_found("table"))?;
    let (db, start) = (call.db()?, parse_cursor::<u32>(&paging)?.map_or(0, u64::from));
    let query = format!("SELECT * FROM {} WHERE {} ORDER BY 1, 2 LIMIT ?3 OFFSET ?4", table.name, table.whose());
    let accounts = accounts_of(&db, &subject.ids).await?;
    let rows: Vec<DataRow> = db.run(sql!(query, subject.ids, accounts, paging.to_fetch(), start)).await?.all()?;
    if !rows.is_empty() {
        subject.audit(&db, AuditAction::Download, Some("participant")).await?;
    }
    let shown = |DataRow(row): DataRow| {
        DataRow(gather(row.into_iter().filter(|(column, _)| !table.withheld.contains(&column.as_str())).map(readable)))
    };
    Ok(paging.page((start + 1..).zip(rows.into_iter().map(shown))))
}

fn readable((column, value): (String, Value)) -> (String, Value) {
    let better = if column == "at" || column.ends_with("_at") {
        let time = value.as_i64().and_then(DateTime::from_timestamp_millis);
        time.map(|time| time.to_rfc3339_opts(SecondsFormat::Millis, true).into())
    } else if column == "measures" {
        value.as_str().and_then(|json| serde_json::from_str::<Measures>(json).ok()).and_then(|named| {
            // By way of text, which keeps their decimals short.
            serde_json::from_str(&serde_json::to_string(&named).ok()?).ok()
        })
    } else {
        value
            .as_str()
            .filter(|_| JSON_COLUMNS.contains(&column.as_str()))
            .and_then(|json| serde_json::from_str(json).ok())
    };
    (column, better.unwrap_or(value))
}
