//! A taskset's `[[enroll]]` rules, as a form holds them.

use super::{
    draft::{Draft, column, set, take_tables},
    tasksets::settings_path,
};
use sayso_domain::ids::TasksetId;
use serde::{Deserialize, Serialize};
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, Value};

/// Nothing in it is checked until it has been written.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RuleDraft {
    /// The position of the rule that this one is made from.
    pub from: Option<usize>,
    pub priority: i64,
    pub tags: Vec<String>,
    #[serde(default)]
    pub studies: Vec<String>,
    #[serde(default)]
    pub not_tags: Vec<String>,
    #[serde(default)]
    pub not_studies: Vec<String>,
    pub pick: String,
    pub count: Option<i64>,
    pub tasks: Vec<String>,
}

pub fn read(settings: &DocumentMut) -> Vec<RuleDraft> {
    let texts = |item: Option<&Item>| match item.and_then(Item::as_value) {
        Some(Value::Array(values)) => values.iter().filter_map(Value::as_str).map(String::from).collect(),
        one => Vec::from_iter(one.and_then(Value::as_str).map(String::from)),
    };
    let rule = |(at, table): (usize, &Table)| RuleDraft {
        from: Some(at),
        priority: table.get("priority").and_then(Item::as_integer).unwrap_or(1),
        tags: texts(table.get("tags")),
        studies: texts(table.get("studies")),
        not_tags: texts(table.get("not_tags")),
        not_studies: texts(table.get("not_studies")),
        pick: texts(table.get("pick")).concat().trim().to_owned(),
        count: table.get("count").and_then(Item::as_integer),
        tasks: texts(table.get("tasks")),
    };
    take_tables(&mut settings.clone(), "enroll").iter().enumerate().map(rule).collect()
}

pub fn change(draft: &mut Draft<'_>, taskset: &TasksetId, rules: &[RuleDraft]) -> Option<()> {
    let mut settings = draft.settings(&settings_path(taskset))?;
    let old = read(&settings);
    if old != rules {
        write(&mut settings, &old, rules);
        draft.write(&settings_path(taskset), settings.to_string());
    }
    Some(())
}

/// Touches only the keys that differ.
pub fn write(settings: &mut DocumentMut, old: &[RuleDraft], new: &[RuleDraft]) {
    let (tables, blank) = (take_tables(settings, "enroll"), RuleDraft { priority: 1, ..RuleDraft::default() });
    let table = |rule: &RuleDraft| {
        let was = rule.from.and_then(|at| old.get(at)).unwrap_or(&blank);
        let mut table = rule.from.and_then(|at| tables.get(at)).cloned().unwrap_or_default();
        let mut update = |key: &str, differs: bool, value: Option<Value>| match value {
            _ if !differs => {}
            Some(value) => set(&mut table, key, value),
            None => drop(table.remove(key)),
        };
        update("priority", rule.priority != was.priority, Some(rule.priority.into()));
        update("tags", rule.tags != was.tags, Some(Array::from_iter(&rule.tags).into()));
        for (key, now, before) in [
            ("studies", &rule.studies, &was.studies),
            ("not_tags", &rule.not_tags, &was.not_tags),
            ("not_studies", &rule.not_studies, &was.not_studies),
        ] {
            update(key, now != before, (!now.is_empty()).then(|| Array::from_iter(now).into()));
        }
        update("pick", rule.pick != was.pick, Some(rule.pick.as_str().into()));
        update("count", rule.count != was.count, rule.count.map(Value::from));
        update("tasks", rule.tasks != was.tasks, (!rule.tasks.is_empty()).then(|| column(&rule.tasks).into()));
        table
    };
    if !new.is_empty() {
        settings["enroll"] = new.iter().map(table).collect::<ArrayOfTables>().into();
    }
}
