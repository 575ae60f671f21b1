//! Exact counts, folded from D1's ledger by one Durable Object. What depends on who is in a study is read from its
//! members' rows instead.

mod members;
mod object;
mod routes;
mod store;
mod tally;

use crate::{
    http::Result,
    platform::{Db, objects},
};
use object::Question;
pub use routes::routes;
use sayso_domain::{
    access::Scope,
    catalog::Taskset,
    counters::{Total, Totals},
    enrollment::Need,
    ids::{RevisionId, StudyId, TasksetId},
};
use serde::de::DeserializeOwned;
pub use tally::Tallies;
use worker::Env;

async fn ask<A: DeserializeOwned>(env: &Env, question: Question) -> Result<A> {
    objects::ask(env, "COUNTERS", "program", &question).await
}

/// Keeps the work that the next reader must wait for small.
pub async fn catch_up(env: &Env) -> Result<()> {
    ask(env, Question::CatchUp).await
}

pub async fn totals(env: &Env, scope: &Scope) -> Result<Totals> {
    let mut totals: Vec<(Total, i64)> = ask(env, Question::Totals { scope: scope.clone() }).await?;
    if let Some(studies) = scope.limit() {
        totals.extend(members::totals(&Db::new(env)?, studies).await?);
    }
    Ok(totals.into_iter().collect())
}

/// The `depth` positions that most need recording, for a study or for the program.
pub async fn need(env: &Env, study: Option<&StudyId>, taskset: &Taskset, depth: u32) -> Result<Need> {
    let Taskset { id, revision, tasks, .. } = taskset;
    let Some(study) = study else {
        return ask(env, Question::Need { taskset: id.clone(), revision: revision.clone(), depth }).await;
    };
    let tallies = of_tasks(env, &Scope::Studies(vec![study.clone()]), id, Some(revision)).await?;
    Ok(Need::new(&tallies.by_position(*tasks as usize), depth, &mut rand::thread_rng()))
}

/// `current` is missing for a taskset that has left git.
pub async fn of_tasks(env: &Env, scope: &Scope, taskset: &TasksetId, current: Option<&RevisionId>) -> Result<Tallies> {
    match scope.limit() {
        None => ask(env, Question::Tasks { taskset: taskset.clone(), current: current.cloned() }).await,
        Some(studies) => members::of_tasks(&Db::new(env)?, studies, taskset).await?.tally(env, current).await,
    }
}

/// Recordings and their milliseconds, between each of these quarters of an hour and the next.
pub async fn activity(env: &Env, scope: &Scope, bounds: Vec<i64>) -> Result<Vec<(i64, i64)>> {
    ask(env, Question::Activity { scope: scope.clone(), bounds }).await
}
