//! The tasks that a participant was given.

mod media;
pub mod revisions;
mod routes;
mod store;

use crate::http::{Error, Result};
use sayso_domain::task::{Task, TaskId};
pub use store::{AssignmentRow, assignments_for, skipped};
use worker::Env;

pub fn routes(api: &mut crate::http::Api) {
    routes::routes(api);
    media::routes(api);
}

/// A task as it was when it was given, whatever git says now, with each of the assignments that has it.
pub async fn trace(
    env: &Env,
    assignments: Vec<AssignmentRow>,
    id: TaskId,
) -> Result<Option<(Task, Vec<AssignmentRow>)>> {
    let mut having = Vec::new();
    for assignment in assignments {
        let position = revisions::index(env, &assignment.revision).await?.position(id);
        having.extend(position.filter(|&at| assignment.selection.contains(at)).map(|at| (at, assignment)));
    }
    let Some((position, first)) = having.first() else { return Ok(None) };
    let task = revisions::tasks(env, &first.revision, &[*position]).await?.pop();
    let task = task.ok_or_else(|| Error::internal("a revision lacks a task"))?;
    Ok(Some((task, having.into_iter().map(|(_, assignment)| assignment).collect())))
}
