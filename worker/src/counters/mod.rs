//! Exact counts, folded from D1's ledger by one Durable Object. What depends on who is in a study is read from its
//! members' rows instead.

mod members;
mod object;
mod recount;
mod routes;
mod store;
mod tally;

use crate::{
    http::{Error, Result},
    platform::{Db, objects},
};
pub use members::SEEN;
use object::Question;
pub use routes::routes;
use sayso_domain::{
    access::Scope,
    api::{ErrorCode, stored::Recount},
    catalog::Taskset,
    counters::{Total, Totals},
    enrollment::Need,
    ids::{RevisionId, StudyId, TasksetId},
    sorting::gather,
};
use serde::de::DeserializeOwned;
pub use tally::Tallies;
use worker::Env;

async fn ask<A: DeserializeOwned>(env: &Env, question: Question) -> Result<A> {
    // Each try folds up to 100,000 entries, as after D1 was put back to an earlier day.
    for _ in 0..15 {
        match objects::ask(env, "COUNTERS", "program", &question).await {
            Err(error) if error.code() == ErrorCode::Busy => {}
            answer => return answer,
        }
    }
    Err(Error::new(ErrorCode::Busy, "The counters are still catching up. Try again."))
}

/// Holds every count to the rows, and with `rebuild` replaces them.
pub async fn recount(env: &Env, rebuild: bool) -> Result<Recount> {
    let disturbed =
        "Something was deleted, unassigned or merged during the recount, or another is under way. Try again.";
    ask::<Option<_>>(env, Question::Recount { rebuild }).await?.ok_or_else(|| Error::new(ErrorCode::Busy, disturbed))
}

/// Keeps the work that the next reader must wait for small.
pub async fn catch_up(env: &Env) -> Result<()> {
    ask(env, Question::CatchUp).await
}

/// Also replaces the ledger's entries by their sums, once they are many.
pub async fn tidy(env: &Env) -> Result<()> {
    ask(env, Question::ShortenLedger).await
}

pub async fn totals(env: &Env, scope: &Scope) -> Result<Totals> {
    let mut totals: Vec<(Total, i64)> = ask(env, Question::Totals { scope: scope.clone() }).await?;
    if let Some(studies) = scope.limit() {
        totals.extend(members::totals(&Db::new(env)?, studies).await?);
    }
    Ok(gather(totals))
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
        Some(studies) => {
            let mut counted = members::of_tasks(&Db::new(env)?, studies, taskset).await?;
            if let [study] = studies {
                let seen = Question::Seen { study: study.clone(), taskset: taskset.clone() };
                counted.tasks.extend(ask::<Vec<_>>(env, seen).await?);
            }
            counted.tally(env, current).await
        }
    }
}

/// Recordings and their milliseconds, between each of these quarters of an hour and the next.
pub async fn activity(env: &Env, scope: &Scope, bounds: Vec<i64>) -> Result<Vec<(i64, i64)>> {
    ask(env, Question::Activity { scope: scope.clone(), bounds }).await
}
