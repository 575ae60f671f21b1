//! Lists files, from D1 and from R2.

use crate::{
    erasure::recording_of,
    http::{Error, Result},
    platform::{Db, bucket, sql},
};
use sayso_domain::{
    Time,
    api::{
        Page, Paging,
        stored::{StoredFile, StoredObject},
    },
    revision::{index_key, lines_key},
};
use worker::Env;

/// The columns of a [`StoredFile`].
pub const RECORDING_FILES: &str = "object_key AS key, bytes, sha256";
pub const JOURNAL_FILES: &str = "object_key AS key, audio_bytes AS bytes, NULL AS sha256";

/// Recordings, then journals' audio, then the revisions that anyone was given. A cursor is the letter of one of these,
/// and the last that was listed of it. A page may be short or empty.
pub async fn files(db: &Db, paging: &Paging) -> Result<Page<StoredFile>> {
    let cursor = paging.cursor.as_deref().filter(|cursor| !cursor.is_empty()).unwrap_or("a");
    let (stage, after) = cursor.split_at_checked(1).unwrap_or_default();
    let (text, then) = match stage {
        "a" => (
            format!(
                "SELECT {RECORDING_FILES}, 'a' || number AS value FROM recordings WHERE number > CAST(?1 AS INTEGER) ORDER BY number"
            ),
            "b",
        ),
        "b" => (
            format!(
                "SELECT {JOURNAL_FILES}, 'b' || object_key AS value FROM journal_entries WHERE object_key > ?1 ORDER BY object_key"
            ),
            "c",
        ),
        "c" => return revisions(db).await,
        _ => return Err(Error::bad_request("The cursor is not one that this list gave out.")),
    };
    let rows = db.run(sql!(text + " LIMIT ?2", after, paging.to_fetch())).await?;
    let page = paging.page(rows.values::<String>()?.into_iter().zip(rows.all()?));
    Ok(Page { next: page.next.or(Some(then.to_owned())), ..page })
}

async fn revisions(db: &Db) -> Result<Page<StoredFile>> {
    let revisions = db.run(sql!("SELECT DISTINCT revision AS value FROM assignments")).await?.values()?;
    let keys = revisions.iter().flat_map(|revision| [index_key(revision), lines_key(revision)]);
    Ok(Page { items: keys.map(|key| StoredFile { key, bytes: None, sha256: None }).collect(), next: None, total: None })
}

pub async fn is_named(db: &Db, key: &str) -> Result<bool> {
    let query = "SELECT 1 FROM recordings WHERE id = ?2 AND object_key = ?1 UNION ALL SELECT 1 FROM journal_entries WHERE object_key = ?1";
    Ok(!db.run(sql!(query, key, recording_of(key))).await?.is_empty())
}

/// A cursor is the last key that was listed.
pub async fn objects(env: &Env, prefix: &str, after: Option<&str>, limit: usize) -> Result<Page<StoredObject>> {
    if after.is_some_and(|key| key.len() > 1024) {
        return Err(Error::bad_request("The cursor is not one that this list gave out."));
    }
    let bucket = bucket(env)?;
    let list = bucket.list().prefix(prefix).limit(limit as u32);
    let page =
        after.filter(|key| !key.is_empty()).into_iter().fold(list, |list, key| list.start_after(key)).execute().await?;
    let items = Vec::from_iter(page.objects().iter().map(|object| StoredObject {
        key: object.key(),
        bytes: object.size(),
        uploaded_at: Time::from_timestamp_millis(object.uploaded().as_millis() as i64).unwrap_or_default(),
    }));
    let last = items.last().map_or(after.unwrap_or_default(), |last| &last.key);
    Ok(Page { next: page.truncated().then(|| last.to_owned()), items, total: None })
}
