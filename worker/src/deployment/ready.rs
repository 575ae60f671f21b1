//! What must hold before the Worker does anything. Each fault stops it, and says how to mend it.

use super::store;
use crate::{
    auth::{expect_secrets, secrets::keyed_hash},
    http::{Error, Result},
    platform::Db,
};
use std::cell::RefCell;
use worker::Env;

/// Those that this code expects, with commas between.
pub const MIGRATIONS: &str = env!("SAYSO_MIGRATIONS");

thread_local! {
    /// The fingerprint of the key with which this isolate found all well. A fault is looked for again each time.
    static PASSED: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Of `IDENTITY_KEY`.
pub fn key_fingerprint(env: &Env) -> Result<String> {
    keyed_hash(env, "fingerprint", "")
}

pub async fn expect_ready(env: &Env) -> Result<()> {
    expect_secrets(env)?;
    let fingerprint = key_fingerprint(env)?;
    if PASSED.with_borrow(|passed| *passed == fingerprint) {
        return Ok(());
    }
    let db = Db::new(env).map_err(|_| Error::misconfigured("wrangler.toml needs a D1 database bound as DB."))?;
    // One that is ahead is fine: older code must go on working after a rollback.
    let applied = store::migrations(&db).await?;
    let missing: Vec<_> = MIGRATIONS.split(',').filter(|name| !applied.iter().any(|done| done == name)).collect();
    if !missing.is_empty() {
        return Err(Error::misconfigured(format!(
            "The database's schema is behind this Worker: it lacks {}. Run `sayso deploy`, or `wrangler d1 migrations apply DB --remote`.",
            missing.join(", ")
        )));
    }
    // With another key nobody's account would be found, and people would start new ones.
    if !store::adopt_identity_key(&db, &fingerprint).await? {
        return Err(Error::misconfigured(
            "IDENTITY_KEY is not the key with which this database's accounts were made. Put that one back with `wrangler secret put IDENTITY_KEY`.",
        ));
    }
    PASSED.set(fingerprint);
    Ok(())
}
