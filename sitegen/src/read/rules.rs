//! A taskset's `[[enroll]]` rules.

use super::{
    audience,
    settings::{Item, Table},
    task_list::{TaskList, names_of, tidy},
};
use sayso_domain::catalog::{Audience, Pick};
use std::collections::HashSet;

/// An assignment is one row of D1, which holds at most 2 MB.
const MAX_PICKED: usize = 100_000;

/// A rule whose taskset may not have a readable language.
pub struct Draft {
    pub line: usize,
    pub priority: i64,
    pub audience: Option<Audience>,
    pub pick: Option<Pick>,
}

/// `list` is missing if the tasks could not be read.
pub fn read(
    item: Item<'_>,
    list: Option<&TaskList>,
    audience: impl Fn(&Table<'_>) -> Option<Audience>,
) -> Option<Draft> {
    let table = item.table(&[&["priority"][..], &audience::KEYS, &["pick", "count", "tasks"]].concat())?;
    Some(Draft {
        line: table.place().line,
        priority: table.get("priority").and_then(|item| item.integer()).unwrap_or(1),
        audience: audience(&table),
        pick: pick(&table, list),
    })
}

fn pick(table: &Table<'_>, list: Option<&TaskList>) -> Option<Pick> {
    let word = table.need("pick", "pick = \"all\"")?.one_of(&["all", "random", "least-recorded", "listed"])?;
    for (key, picks) in [("count", &["random", "least-recorded"][..]), ("tasks", &["listed"])] {
        if let Some(item) = table.get(key).filter(|_| !picks.contains(&word)) {
            item.error(
                format!("`{key}` has no effect with `pick = \"{word}\"`."),
                format!("Remove it, or pick \"{}\".", picks.join("\" or \"")),
            );
        }
    }
    match word {
        "random" => count(table, list).map(Pick::Random),
        "least-recorded" => count(table, list).map(Pick::LeastRecorded),
        "listed" => listed(table, list),
        _ => Some(Pick::All),
    }
}

fn count(table: &Table<'_>, list: Option<&TaskList>) -> Option<u32> {
    let item = table.need("count", "count = 20")?;
    let count = item.integer()?;
    // Archived tasks count, so that archiving one never breaks a rule. It then gives what is left.
    if let Some(tasks) = list.map(|list| list.tasks.len() + list.archived.len()).filter(|&tasks| count > tasks as i64) {
        item.error(
            format!("The rule asks for {count} tasks, but the taskset has only {tasks}."),
            format!("Lower `count` to {tasks} or less, or add tasks."),
        );
    } else if !(1..=MAX_PICKED as i64).contains(&count) {
        item.error("`count` must be from 1 to 100,000.", "Change it, or use `pick = \"all\"`.");
    }
    count.try_into().ok()
}

fn listed(table: &Table<'_>, list: Option<&TaskList>) -> Option<Pick> {
    let item = table.need("tasks", "tasks = [\"Good morning.\"]")?;
    let names = item.list();
    if !(1..=MAX_PICKED).contains(&names.len()) {
        item.error("`tasks` must list from 1 to 100,000 tasks.", "Change it, or use `pick = \"all\"`.");
    }
    let by_name = list?.by_name();
    let archived: HashSet<String> = list?.archived.iter().flat_map(|(task, key)| names_of(task, key)).collect();
    let mut seen = HashSet::new();
    let positions = names.iter().filter_map(|item| {
        let name = tidy(item.text()?);
        let position = by_name.get(&name).copied();
        if position.is_none() && !archived.contains(&name) {
            item.error(
                format!("The taskset has no task \"{name}\"."),
                "Give a task's exact text, its `id` column or its ID.",
            );
        }
        position.filter(|&position| seen.insert(position))
    });
    Some(Pick::Listed(positions.collect()))
}
