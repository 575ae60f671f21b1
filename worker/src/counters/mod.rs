//! Exact counts, folded from D1's ledger by one Durable Object.

mod object;
mod routes;
mod store;

use crate::{http::Result, platform::objects};
use object::{Question, Revision};
pub use routes::routes;
use sayso_domain::{access::Scope, catalog::Taskset, counters::TaskCounts};
use serde::de::DeserializeOwned;
use std::ops::Range;
use worker::Env;

async fn ask<A: DeserializeOwned>(env: &Env, question: Question) -> Result<A> {
    objects::ask(env, "COUNTERS", "program", &question).await
}

fn current(taskset: &Taskset) -> Revision {
    Revision { taskset: taskset.id.clone(), id: taskset.revision.clone() }
}

/// Keeps the work that the next reader must wait for small.
pub async fn catch_up(env: &Env) -> Result<()> {
    ask(env, Question::CatchUp).await
}

/// The `depth` positions that most need recording.
pub async fn neediest(env: &Env, taskset: &Taskset, depth: u32) -> Result<Vec<u32>> {
    ask(env, Question::Neediest { revision: current(taskset), depth }).await
}

pub async fn of_tasks(env: &Env, scope: &Scope, taskset: &Taskset, positions: Range<u32>) -> Result<Vec<TaskCounts>> {
    ask(env, Question::Tasks { scope: scope.clone(), revision: current(taskset), positions }).await
}
