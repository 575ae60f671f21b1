//! Which tasks are offered, and to whom.

use super::{
    Comparison, Effects,
    phrases::{any_of, counted, language, number, people, quoted},
    prompts::{self, Totals},
};
use crate::Program;
use sayso_domain::{
    catalog::{Pick, Rule, Taskset},
    task::{Task, TaskId},
};

pub fn compare(comparison: &mut Comparison<'_>) {
    let (before, after) = (&comparison.before.program, &comparison.after.program);
    let has_folder =
        |program: &Program, of: &Taskset| program.tree.below(&format!("tasksets/{}", of.id)).next().is_some();
    let title = |taskset: &Taskset| format!("Taskset {} ({})", quoted(&taskset.name), taskset.id);
    let (mut totals, mut headlines) = (Totals::default(), Vec::new());
    for new in &after.catalog.tasksets {
        let (old, mut effects, id) = (before.catalog.taskset(&new.id), Effects(Vec::new()), &new.id);
        if old.is_none() && has_folder(before, new) {
            effects.say("It could not be read before, so all of it counts as new.");
        } else if old.is_none() {
            effects.say(format!("A new taskset in {}.", language(&new.language)));
            headlines.push(format!("taskset {id} is new"));
        }
        if old.is_some_and(|old| old.archived) != new.archived {
            let (state, result) = if new.archived { ("archived", "nobody") } else { ("restored", "those who have it") };
            effects.say(format!("It is {state}: its prompts are offered to {result}."));
            headlines.push(format!("taskset {id} {state}"));
        }
        let counts = (totals.added, totals.archived, totals.altered, effects.0.len());
        prompts::compare(offered(before, old), offered(after, Some(new)), &mut effects, &mut totals);
        if totals.added > counts.0 && old.is_some_and(|old| !old.archived) {
            effects.say("People who have enrolled already get new prompts only if staff assign them.");
        }
        let has_new_rules = compare_rules(before, old, after, new, &mut effects);
        headlines.extend((has_new_rules && old.is_some()).then(|| format!("enrollment rules of {id} changed")));
        let has_new_settings = old.is_some_and(|old| compare_settings(old, new, &mut effects));
        let is_uncounted = (totals.added, totals.archived, totals.altered) == (counts.0, counts.1, counts.2);
        if has_new_settings || (is_uncounted && !has_new_rules && effects.0.len() > counts.3) {
            headlines.push(format!("taskset {id} edited"));
        }
        comparison.add(title(new), effects);
    }
    for gone in before.catalog.tasksets.iter().filter(|old| !has_folder(after, old)) {
        let mut effects = Effects(Vec::new());
        effects.say("Its folder is removed, which archives it.");
        prompts::compare(offered(before, Some(gone)), &[], &mut effects, &mut totals);
        headlines.push(format!("taskset {} archived", gone.id));
        comparison.add(title(gone), effects);
    }
    counts(&totals).into_iter().chain(headlines).for_each(|headline| comparison.headline(headline));
}

/// Only the first says "prompts".
fn counts(totals: &Totals) -> Vec<String> {
    let all = [(totals.added, "added"), (totals.archived, "archived"), (totals.altered, "altered")];
    let phrase =
        |(at, (count, what))| format!("{} {what}", if at == 0 { counted(count, "prompt") } else { number(count) });
    all.into_iter().filter(|(count, _)| *count > 0).enumerate().map(phrase).collect()
}

fn tasks<'a>(program: &'a Program, taskset: &Taskset) -> &'a [Task] {
    program.lists.get(&taskset.id).map_or(&[], |list| &list.tasks)
}

fn offered<'a>(program: &'a Program, taskset: Option<&Taskset>) -> &'a [Task] {
    taskset.filter(|taskset| !taskset.archived).map_or(&[], |taskset| tasks(program, taskset))
}

/// Says whether any differs.
fn compare_settings(old: &Taskset, new: &Taskset, effects: &mut Effects) -> bool {
    let said = effects.0.len();
    if old.name != new.name {
        effects.say(format!("Its name was {}.", quoted(&old.name)));
    }
    if old.language != new.language {
        effects.say(format!("Its language is now {}; it was {}.", language(&new.language), language(&old.language)));
    }
    if old.studies != new.studies && new.studies.is_empty() {
        effects.say("It becomes a main taskset, which the staff of every study see.");
    } else if old.studies != new.studies {
        effects.say(any_of("It is now seen only by the program's staff and those of ", &new.studies) + ".");
    }
    match &new.instructions {
        same if *same == old.instructions => {}
        Some(text) => effects.say(format!("Its instructions are now {}.", quoted(text))),
        None => effects.say("Its instructions are removed."),
    }
    effects.0.len() > said
}

/// Says whether any differs.
fn compare_rules(
    before: &Program,
    old: Option<&Taskset>,
    after: &Program,
    new: &Taskset,
    effects: &mut Effects,
) -> bool {
    let worded = |program, taskset: &Taskset| -> Vec<_> {
        taskset.rules.iter().map(|rule| describe(rule, tasks(program, taskset))).collect()
    };
    let (mut gone, mut has_added) = (old.map(|old| worded(before, old)).unwrap_or_default(), false);
    for rule in worded(after, new) {
        if let Some(at) = gone.iter().position(|old| *old == rule) {
            gone.remove(at);
        } else {
            effects.say(format!("New rule: {}.", rule.0));
            has_added = true;
        }
    }
    gone.iter().for_each(|(rule, _)| effects.say(format!("Rule removed: {rule}.")));
    let has_changed = has_added || !gone.is_empty();
    if new.rules.is_empty() && (old.is_none() || has_changed) {
        effects.say("No rule gives it to new participants, so only staff can assign it.");
    }
    has_changed
}

/// With the tasks that it lists, whose positions say nothing once the list has changed.
fn describe(rule: &Rule, tasks: &[Task]) -> (String, Vec<TaskId>) {
    let mut listed: Vec<&Task> = Vec::new();
    let what = match &rule.pick {
        Pick::All => "all its prompts".to_owned(),
        Pick::Random(count) => format!("{} at random", counted(*count as usize, "prompt")),
        Pick::LeastRecorded(count) => format!("the {}", counted(*count as usize, "least-recorded prompt")),
        Pick::Listed(selection) => {
            listed.extend(selection.positions().filter_map(|at| tasks.get(at as usize)));
            let first: Vec<_> = listed.iter().take(3).map(|task| quoted(&task.text)).collect();
            let more = if listed.len() > first.len() { ", …" } else { "" };
            format!("{}: {}{more}", counted(listed.len(), "chosen prompt"), first.join(", "))
        }
    };
    let text = format!("{} who enroll get {what} (priority {})", people(&rule.audience), rule.priority);
    (text, listed.iter().map(|task| task.id).collect())
}
