//! Writes a backup's rows to D1.

use super::{closing::RESTORING, parts};
use crate::{
    audit::{Actor, Entry},
    erasure,
    http::{Error, Result},
    platform::{Db, Query, in_parts, sql},
};
use rand::rngs::OsRng;
use sayso_domain::{
    Time,
    api::{Details, backup::TableRows},
    ids::{Checksum, random_hex},
};
use serde_json::value::RawValue;

/// The ID of the backup that is being restored, and whether there are participants.
pub async fn state(db: &Db) -> Result<(Option<String>, bool)> {
    let [begun, anyone] = db.batch([sql!(RESTORING), sql!("SELECT 1 FROM participants LIMIT 1")]).await?;
    Ok((begun.value()?, !anyone.is_empty()))
}

/// Clears the way. The staff who are here stay, and so does their trail, under numbers below zero until the end.
pub async fn begin(db: &Db, id: &Checksum, owner: &str) -> Result<()> {
    // A batch cannot be stopped but by an error, which a null gives here.
    let close = "INSERT INTO settings VALUES ('restoring', (SELECT ?1 WHERE NOT EXISTS (SELECT 1 FROM participants)))";
    let mut queries = vec![
        sql!(close, id),
        sql!("PRAGMA defer_foreign_keys = true"),
        sql!("UPDATE audit SET number = -number"),
        sql!("DELETE FROM settings WHERE name = 'erasures_seen'"),
    ];
    // An order that R2's log has is carried out again afterwards, when its participant is here.
    for table in ["erasures", "sweeps", "jobs", "console_links", "identities", "accounts"] {
        queries.push(sql!(format!("DELETE FROM {table}")));
    }
    // The first owner has the same ID in every deployment.
    let new_id = random_hex::<8>(&mut OsRng);
    for (table, column) in [("staff", "id"), ("tokens", "staff_id"), ("audit", "staff_id")] {
        queries.push(sql!(format!("UPDATE {table} SET {column} = ?2 WHERE {column} = ?1"), owner, new_id));
    }
    db.batch_all(queries).await.map(drop)
}

/// From now on rows are passed over, since they would undo what the log of erasures has had done again.
pub async fn close_rows(db: &Db) -> Result<()> {
    db.run(sql!("INSERT OR IGNORE INTO settings VALUES ('restored_rows', '')")).await.map(drop)
}

pub async fn insert(db: &Db, tables: Vec<TableRows>, owner: &Actor) -> Result<()> {
    if tables.len() > 100 {
        return Err(Error::bad_request("`tables` can have at most 100 entries."));
    }
    let mut queries = Vec::new();
    for table in tables {
        queries.extend(statements(&table, owner)?);
    }
    if queries.is_empty() || !db.run(sql!("SELECT 1 FROM settings WHERE name = 'restored_rows'")).await?.is_empty() {
        return Ok(());
    }
    db.batch_all(queries).await.map(drop).map_err(|error| {
        let cause = error.to_string();
        let is_the_rows = ["SQLITE_CONSTRAINT", "SQLITE_ERROR", "SQLITE_MISMATCH", "SQLITE_TOOBIG"]
            .iter()
            .any(|code| cause.contains(code));
        if is_the_rows { Error::bad_request(format!("D1 refused these rows: {cause:.300}")) } else { error }
    })
}

/// The columns are the backup's, so that one which a later migration added gets its default.
fn statements(TableRows { table, rows }: &TableRows, owner: &Actor) -> Result<Vec<Query>> {
    let refuse = |what: &str| Error::bad_request(format!("`{table:.80}` {what}."));
    if !parts::has_table(table) {
        return Err(refuse("is not a table that a backup has"));
    }
    let rows: Vec<&RawValue> = serde_json::from_str(rows.get()).map_err(|_| refuse("needs a list of rows"))?;
    let Some(first) = rows.first() else { return Ok(Vec::new()) };
    let columns =
        serde_json::from_str::<Details>(first.get()).map_err(|_| refuse("has a row that is not an object"))?;
    let columns = Vec::from_iter(columns.keys().map(String::as_str));
    let is_name = |name: &&str| {
        (1..=40).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    if !(1..=100).contains(&columns.len()) || !columns.iter().all(is_name) {
        return Err(refuse("has a row whose keys are not columns"));
    }
    let values = Vec::from_iter(columns.iter().map(|column| format!("value ->> '{column}'"))).join(", ");
    let test = match table.as_str() {
        "staff" => "value ->> 'id' != ?1",
        "tokens" => "value ->> 'id' IS NOT ?2",
        "settings" => "value ->> 'name' IN ('salt', 'chosen')",
        _ => "true",
    };
    let insert = format!(
        "INSERT OR REPLACE INTO {table} ({}) SELECT {values} FROM json_each(?3) WHERE {test}",
        columns.join(", ")
    );
    // An address is one member's. The one whose history is restored keeps it.
    let give_way = "UPDATE staff SET email = NULL WHERE email IN (SELECT value ->> 'email' FROM json_each(?3) WHERE value ->> 'id' != ?1)";
    let mut queries = Vec::new();
    for text in (table == "staff").then_some(give_way).into_iter().chain([insert.as_str()]) {
        queries.extend(in_parts(|| sql!(text.to_owned(), owner.staff_id, owner.token_id), &rows)?);
    }
    Ok(queries)
}

/// The job runner then writes R2's log of erasures anew.
pub async fn finish(db: &Db, entry: &Entry, now: Time) -> Result<()> {
    db.batch([
        sql!("UPDATE audit SET number = (SELECT max(0, max(number)) FROM audit) - number WHERE number < 0"),
        sql!("UPDATE erasures SET logged = 0"),
        sql!("DELETE FROM settings WHERE name IN ('restoring', 'restored_rows')"),
        erasure::note_restore(now),
        entry.query(),
    ])
    .await
    .map(drop)
}
