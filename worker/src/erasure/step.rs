//! One step of the work that orders leave in R2. Each can be taken twice.

use super::store::{self, File, Sweep};
use crate::{
    counters,
    http::Result,
    platform::{self, Db, bucket},
};
use sayso_domain::erasure::log_key;
use worker::{Bucket, Env, Objects};

/// Says whether it found anything to do.
pub async fn next(env: &Env) -> Result<bool> {
    let (db, bucket) = (Db::new(env)?, bucket(env)?);
    let (unlogged, sweep) = store::waiting(&db, platform::now()).await?;
    if !unlogged.is_empty() {
        for order in &unlogged {
            bucket.put(log_key(order.at, order.id.as_str()), order.entry.clone()).execute().await?;
        }
        store::note_logged(&db, &unlogged).await?;
        return counters::catch_up(env).await.map(|()| true);
    }
    let Some(sweep) = sweep else { return Ok(false) };
    sweep_page(&db, &bucket, &sweep).await.map(|()| true)
}

async fn sweep_page(db: &Db, bucket: &Bucket, sweep: &Sweep) -> Result<()> {
    let page = platform::list(bucket, &sweep.prefix, sweep.after.as_deref()).await?;
    let files = files_of(&page);
    let doomed = store::doomed(db, sweep.strays_until, &files).await?;
    if !doomed.is_empty() {
        bucket.delete_multiple(doomed).await?;
    }
    let last = files.last().map(|(key, ..)| key.as_str()).or(sweep.after.as_deref()).unwrap_or(&sweep.prefix);
    store::advance(db, sweep, page.truncated().then_some(last)).await
}

pub fn files_of(page: &Objects) -> Vec<File> {
    let file = |object: &worker::Object| {
        let key = object.key();
        let recording = recording_of(&key).to_owned();
        (key, object.uploaded().as_millis(), recording)
    };
    page.objects().iter().map(file).collect()
}

/// The ID that a recording's key holds.
pub fn recording_of(key: &str) -> &str {
    key.rsplit('/').next().and_then(|name| name.rsplit_once('-')).unwrap_or_default().0
}
