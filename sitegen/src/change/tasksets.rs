//! A new taskset, and the archiving of one or of some of its tasks.

use super::{
    RuleDraft, Upload,
    draft::{Draft, column, set},
    lists, rules,
};
use crate::read::task_list::{names_of, tidy};
use sayso_domain::{
    ids::TasksetId,
    task::{TaskId, TaskType},
};
use serde::Deserialize;
use std::collections::HashSet;
use toml_edit::{DocumentMut, Item, Value};

const SAMPLE: Upload<'_> = Upload { name: "prompts.txt", bytes: b"Write one prompt on each line.\n" };
const NO_RULE: &str = "
# Only staff can assign it until a rule gives it to those who enroll:
# [[enroll]]
# pick = \"all\"
";

#[derive(Debug, Deserialize)]
pub struct NewTaskset {
    pub id: String,
    pub name: String,
    pub language: String,
    #[serde(rename = "type")]
    pub usual: TaskType,
    /// Empty for none.
    pub instructions: String,
    pub rules: Vec<RuleDraft>,
}

pub fn settings_path(taskset: &TasksetId) -> String {
    format!("tasksets/{taskset}/taskset.toml")
}

pub fn add(draft: &mut Draft<'_>, new: &NewTaskset, upload: Option<Upload<'_>>) -> Option<()> {
    let id = draft.free_id("tasksets", &new.id)?;
    if upload.is_none() && !new.rules.is_empty() {
        draft.at(&settings_path(&id)).error("A rule would give out the sample prompt.", "Give a list of prompts too.");
    }
    let mut settings = DocumentMut::new();
    set(&mut settings, "name", &new.name);
    set(&mut settings, "language", &new.language);
    if new.usual != TaskType::Read {
        set(&mut settings, "type", new.usual.name());
    }
    if !new.instructions.trim().is_empty() {
        set(&mut settings, "instructions", new.instructions.trim());
    }
    rules::write(&mut settings, &[], &new.rules);
    draft.write(&settings_path(&id), settings.to_string() + if new.rules.is_empty() { NO_RULE } else { "" });
    lists::start(draft, &id, new.usual, upload.unwrap_or(SAMPLE))
}

pub fn archive(draft: &mut Draft<'_>, taskset: &TasksetId, archived: bool) -> Option<()> {
    let mut settings = draft.settings(&settings_path(taskset))?;
    // Set to false and not removed, since a comment may hang on it.
    if archived || settings.contains_key("archived") {
        set(&mut settings, "archived", archived);
    }
    draft.write(&settings_path(taskset), settings.to_string());
    Some(())
}

pub fn archive_tasks(
    draft: &mut Draft<'_>,
    taskset: &TasksetId,
    archive: &HashSet<TaskId>,
    restore: &HashSet<TaskId>,
) -> Option<()> {
    let (list, path) = (draft.list(taskset)?, settings_path(taskset));
    let mut settings = draft.settings(&path)?;
    let restored = list.archived.iter().filter(|(task, _)| restore.contains(&task.id));
    let dropped: HashSet<String> = restored.flat_map(|(task, key)| names_of(task, key)).collect();
    let mut names = match settings.get("archived_tasks").and_then(Item::as_value) {
        Some(Value::Array(names)) => names.clone(),
        one => column(one.and_then(Value::as_str)),
    };
    names.retain(|name| !name.as_str().is_some_and(|name| dropped.contains(&tidy(name))));
    // A text that is dropped may also have named a task that stays archived.
    let written: HashSet<String> = names.iter().filter_map(Value::as_str).map(tidy).collect();
    let staying = list.archived.iter().filter(|(task, _)| !restore.contains(&task.id));
    let unnamed = staying.filter(|(task, key)| !names_of(task, key).iter().any(|name| written.contains(name)));
    let chosen = list.tasks.iter().zip(list.own_names()).filter(|(task, _)| archive.contains(&task.id));
    for name in unnamed.map(|(task, _)| task.id.to_string()).chain(chosen.map(|(_, name)| name)) {
        names.push_formatted(Value::from(name).decorated("\n  ", ""));
    }
    if names.is_empty() {
        settings.remove("archived_tasks");
    } else {
        set(&mut settings, "archived_tasks", names);
    }
    draft.write(&path, settings.to_string());
    Some(())
}
