//! Thin, typed layers over what Cloudflare provides.

pub mod column;
mod db;
pub mod objects;
pub mod streams;
mod zone;

pub(crate) use db::sql;
pub use db::{Db, Query, in_parts, in_scope, parameter, parse_rows};
use sayso_domain::Time;
pub use zone::with_calendar;

pub fn now() -> Time {
    chrono::Utc::now()
}

/// R2: recordings, and the revisions of tasksets that have been given out.
pub fn bucket(env: &worker::Env) -> worker::Result<worker::Bucket> {
    env.bucket("FILES")
}
