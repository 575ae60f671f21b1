//! Exact counts, folded from D1's ledger by one Durable Object.

mod object;
mod routes;
mod store;

use crate::{http::Result, platform::objects};
use object::Question;
pub use object::Tallies;
pub use routes::routes;
use sayso_domain::{
    access::Scope,
    catalog::Taskset,
    counters::{Total, Totals},
    enrollment::Need,
    ids::{RevisionId, TasksetId},
};
use serde::de::DeserializeOwned;
use worker::Env;

async fn ask<A: DeserializeOwned>(env: &Env, question: Question) -> Result<A> {
    objects::ask(env, "COUNTERS", "program", &question).await
}

/// Keeps the work that the next reader must wait for small.
pub async fn catch_up(env: &Env) -> Result<()> {
    ask(env, Question::CatchUp).await
}

pub async fn totals(env: &Env, scope: &Scope) -> Result<Totals> {
    Ok(ask::<Vec<(Total, i64)>>(env, Question::Totals { scope: scope.clone() }).await?.into_iter().collect())
}

/// The `depth` positions that most need recording.
pub async fn need(env: &Env, Taskset { id, revision, .. }: &Taskset, depth: u32) -> Result<Need> {
    ask(env, Question::Need { taskset: id.clone(), revision: revision.clone(), depth }).await
}

/// `current` is missing for a taskset that has left git.
pub async fn of_tasks(env: &Env, scope: &Scope, taskset: &TasksetId, current: Option<&RevisionId>) -> Result<Tallies> {
    ask(env, Question::Tasks { scope: scope.clone(), taskset: taskset.clone(), current: current.cloned() }).await
}

/// Recordings and their milliseconds, between each of these quarters of an hour and the next.
pub async fn activity(env: &Env, scope: &Scope, bounds: Vec<i64>) -> Result<Vec<(i64, i64)>> {
    ask(env, Question::Activity { scope: scope.clone(), bounds }).await
}
