//! How a taskset's list has changed.

use super::{
    Effects,
    phrases::{counted, number, quoted},
};
use sayso_domain::task::{Task, TaskType};
use std::collections::HashMap;

/// Every archived prompt is compared with every added one, so rewordings are looked for only up to here.
const MAX_PAIRS: usize = 250_000;
const MIN_LIKENESS: f64 = 0.7;

#[derive(Default)]
pub struct Totals {
    pub added: usize,
    pub archived: usize,
    pub altered: usize,
}

pub fn compare(old: &[Task], new: &[Task], effects: &mut Effects, totals: &mut Totals) {
    let [by_old_id, by_new_id] =
        [old, new].map(|tasks| tasks.iter().map(|task| (task.id, task)).collect::<HashMap<_, _>>());
    let (kept, added): (Vec<&Task>, Vec<&Task>) = new.iter().partition(|task| by_old_id.contains_key(&task.id));
    let (were_kept, archived): (Vec<&Task>, Vec<&Task>) = old.iter().partition(|task| by_new_id.contains_key(&task.id));
    let examples = |tasks: &[&Task]| tasks.iter().map(|task| example(task)).collect();
    effects.show(format!("{} added:", counted(added.len(), "prompt")), examples(&added));
    let text = format!(
        "{} archived. They are no longer offered, and their recordings stay:",
        counted(archived.len(), "prompt")
    );
    effects.show(
        if archived.len() == 1 { text.replace("They are", "It is").replace("their", "its") } else { text },
        examples(&archived),
    );
    let reworded = rewordings(&archived, &added);
    let text = "reworded. New words are a new prompt, which those who had the old one are not given:";
    effects.show(format!("Of those, {} {text}", number(reworded.len())), reworded);
    let is_altered =
        |task: &&Task| (&task.alt, task.seconds) != (&by_old_id[&task.id].alt, by_old_id[&task.id].seconds);
    let altered: Vec<&Task> = kept.iter().copied().filter(is_altered).collect();
    effects
        .show(format!("{} with another description or length:", counted(altered.len(), "prompt")), examples(&altered));
    let is_reordered = !kept.iter().map(|task| task.id).eq(were_kept.iter().map(|task| task.id));
    if is_reordered {
        effects.say("The prompts are in another order.");
    }
    totals.added += added.len();
    totals.archived += archived.len();
    totals.altered += altered.len();
}

fn example(task: &Task) -> String {
    let kind = if task.kind == TaskType::Read { String::new() } else { format!(" ({})", task.kind.name()) };
    quoted(&task.text) + &kind
}

fn rewordings(archived: &[&Task], added: &[&Task]) -> Vec<String> {
    if archived.len().saturating_mul(added.len()) > MAX_PAIRS {
        return Vec::new();
    }
    let start = |task: &Task| task.text.chars().take(200).collect::<String>().to_lowercase();
    let mut unpaired: Vec<_> = added.iter().map(|task| (start(task), *task)).collect();
    let pair = |old: &&Task| {
        let words = start(old);
        let likeness = unpaired.iter().map(|(other, _)| strsim::sorensen_dice(&words, other)).enumerate();
        let (at, _) = likeness.filter(|(_, likeness)| *likeness >= MIN_LIKENESS).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let (old, new) = (example(old), example(unpaired.remove(at).1));
        Some(if old == new { format!("{old} has another picture, clip or id") } else { format!("{old} becomes {new}") })
    };
    archived.iter().filter_map(pair).collect()
}
