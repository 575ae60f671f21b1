//! During a restore the deployment is closed, since a new row could take the number of one that is yet to come.

use crate::{
    http::{Call, Error, PREFIX, Result},
    platform::{Db, Query, Rows, sql},
};
use sayso_domain::api::ErrorCode;

/// The ID of the backup that is being restored.
pub const RESTORING: &str = "SELECT value FROM settings WHERE name = 'restoring'";
/// With `/auth/owner`, an owner whose token is lost can go on.
const ALWAYS_OPEN: [&str; 4] = ["/restore", "/auth/owner", "/health", "/openapi.json"];

pub async fn is_restoring(db: &Db) -> Result<bool> {
    Ok(!db.run(sql!(RESTORING)).await?.is_empty())
}

/// Runs the queries that admit a caller, and looks in the same trip whether the deployment is closed to this request.
pub async fn while_open(call: &Call, mut queries: Vec<Query>) -> Result<Vec<Rows>> {
    let path = call.url.path();
    let can_be_closed = !ALWAYS_OPEN.iter().any(|open| path.trim_start_matches(PREFIX).starts_with(open));
    queries.extend(can_be_closed.then(|| sql!(RESTORING)));
    let mut results = if queries.is_empty() { Vec::new() } else { call.db()?.batch_all(queries).await? };
    if can_be_closed && results.pop().is_some_and(|rows| !rows.is_empty()) {
        let message = "A backup is being restored. This works again once `sayso restore` has finished.";
        return Err(Error::new(ErrorCode::Restoring, message).with_header("retry-after", 60));
    }
    Ok(results)
}

pub async fn run_while_open(call: &Call, query: Query) -> Result<Rows> {
    while_open(call, vec![query]).await?.pop().ok_or_else(|| Error::internal("D1 did not answer every statement"))
}
