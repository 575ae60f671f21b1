//! Thin, typed layers over what Cloudflare provides.

pub mod column;
mod db;
pub mod log;
pub mod mail;
pub mod objects;
pub mod remote;
pub mod scope;
pub mod streams;
mod url;
mod zone;

pub(crate) use db::sql;
pub use db::{Db, Query, Rows, in_parts, parse_rows};
use sayso_domain::Time;
pub use url::Url;
pub use zone::with_calendar;

pub fn now() -> Time {
    chrono::Utc::now()
}

/// A secret or a variable of the deployment, unless it is missing or blank.
pub fn setting(env: &worker::Env, name: &str) -> Option<String> {
    let value = js_sys::Reflect::get(env, &name.into()).ok()?.as_string()?;
    Some(value.trim().to_owned()).filter(|value| !value.is_empty())
}

/// Up to 1,000 objects, in the order of their keys.
pub async fn list(bucket: &worker::Bucket, prefix: &str, after: Option<&str>) -> worker::Result<worker::Objects> {
    after.into_iter().fold(bucket.list().prefix(prefix), |list, after| list.start_after(after)).execute().await
}

/// R2: recordings, journals' audio, the log of erasures, and the revisions of tasksets that have been given out.
pub fn bucket(env: &worker::Env) -> worker::Result<worker::Bucket> {
    env.bucket("FILES")
}
