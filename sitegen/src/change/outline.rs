//! What the console's forms start from.

use super::{RuleDraft, draft::Draft, rules, tasksets::settings_path};
use crate::Program;
use sayso_domain::{
    catalog::{Consent, Taskset},
    ids::{ConsentId, Language, TasksetId},
    task::{Task, TaskId},
};
use serde::Serialize;
use std::collections::HashSet;

#[derive(Debug, Serialize)]
pub struct Outline<'a> {
    languages: &'a [Language],
    consents: Vec<ConsentOutline<'a>>,
    tasksets: Vec<TasksetOutline<'a>>,
}

#[derive(Debug, Serialize)]
struct ConsentOutline<'a> {
    id: &'a ConsentId,
    description: &'a str,
    language: &'a Language,
    latest_path: &'a str,
    latest_text: &'a str,
}

#[derive(Debug, Serialize)]
struct TasksetOutline<'a> {
    id: &'a TasksetId,
    name: &'a str,
    archived: bool,
    tasks: u32,
    rules: Vec<RuleDraft>,
    chosen_tasks: Vec<&'a Task>,
    archived_tasks: Vec<&'a Task>,
}

/// Of the tasks that are offered, it gives only the `chosen` ones.
pub fn outline<'a>(program: &'a Program, chosen: &HashSet<TaskId>) -> Outline<'a> {
    let consent = |consent: &'a Consent| {
        let latest = program.origins.get(&(consent.id.clone(), consent.versions.last()?.id.clone()))?;
        Some(ConsentOutline {
            id: &consent.id,
            description: &consent.description,
            language: &consent.audience.language,
            latest_path: &latest.path,
            latest_text: latest.text.as_deref()?,
        })
    };
    let taskset = |taskset: &'a Taskset| {
        let list = program.lists.get(&taskset.id)?;
        Some(TasksetOutline {
            id: &taskset.id,
            name: &taskset.name,
            archived: taskset.archived,
            tasks: taskset.tasks,
            rules: rules::read(&Draft::new(program).settings(&settings_path(&taskset.id))?),
            chosen_tasks: list.tasks.iter().filter(|task| chosen.contains(&task.id)).collect(),
            archived_tasks: list.archived.iter().map(|(task, _)| task).collect(),
        })
    };
    Outline {
        languages: &program.catalog.languages,
        consents: program.catalog.consents.iter().filter_map(consent).collect(),
        tasksets: program.catalog.tasksets.iter().filter_map(taskset).collect(),
    }
}
