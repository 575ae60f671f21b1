//! Runs the enrollment rules, and traces a task back to the assignment that gave it.

use super::{AssignmentRow, revisions};
use crate::{
    counters,
    http::{Error, Result},
};
use rand::thread_rng;
use sayso_domain::{
    catalog::{Catalog, Traits},
    enrollment::{self, Assignment},
    task::{Task, TaskId},
};
use std::collections::HashMap;
use worker::Env;

pub async fn first_assignments(env: &Env, catalog: &Catalog, who: &Traits) -> Result<Vec<Assignment>> {
    let rules = enrollment::rules_for(catalog, who);
    let mut neediest = HashMap::new();
    for taskset in catalog.tasksets.iter().filter(|taskset| rules.iter().any(|(of, _)| of.id == taskset.id)) {
        revisions::keep(env, taskset).await?;
        if let Some(depth) = enrollment::need_depth(&rules, taskset) {
            neediest.insert(taskset.id.clone(), counters::neediest(env, taskset, depth).await?);
        }
    }
    Ok(enrollment::assign(&rules, &neediest, &mut thread_rng()))
}

pub struct Given {
    pub assignment: AssignmentRow,
    /// As it was when it was given, whatever git says now.
    pub task: Task,
}

pub async fn find_given(env: &Env, assignments: Vec<AssignmentRow>, id: TaskId) -> Result<Option<Given>> {
    for assignment in assignments {
        let position = revisions::index(env, &assignment.revision).await?.position(id);
        if let Some(position) = position.filter(|&position| assignment.selection.contains(position)) {
            let task = revisions::tasks(env, &assignment.revision, &[position]).await?.pop();
            return Ok(Some(Given {
                task: task.ok_or_else(|| Error::internal("a revision lacks a task"))?,
                assignment,
            }));
        }
    }
    Ok(None)
}
