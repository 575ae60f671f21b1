//! Which tasks a new participant is given.

use crate::{
    catalog::{Catalog, Pick, Rule, Taskset, Traits},
    counters::TaskCounts,
    ids::{RevisionId, TasksetId},
    selection::Selection,
};
use rand::{Rng, seq::SliceRandom};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

pub const MAX_TAGS: usize = 20;

/// A choice of tasks from one taskset, given to one participant.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assignment {
    pub taskset: TasksetId,
    pub revision: RevisionId,
    pub selection: Selection,
}

/// The rules that apply, lowest priority first; equal ones in the catalog's order.
pub fn rules_for<'a>(catalog: &'a Catalog, who: &Traits) -> Vec<(&'a Taskset, &'a Rule)> {
    let all = catalog.tasksets.iter().flat_map(|taskset| taskset.rules.iter().map(move |rule| (taskset, rule)));
    let mut rules: Vec<_> = all.filter(|(_, rule)| rule.audience.includes(who)).collect();
    rules.sort_by_key(|(_, rule)| rule.priority);
    rules
}

/// Runs the rules in order. Each picks among the tasks that no rule before it gave.
/// `neediest` holds, for each taskset with a least-recorded rule, the start of its [`by_need`] order.
pub fn assign(
    rules: &[(&Taskset, &Rule)],
    neediest: &HashMap<TasksetId, Vec<u32>>,
    rng: &mut impl Rng,
) -> Vec<Assignment> {
    let mut given: HashMap<&TasksetId, Vec<bool>> = HashMap::new();
    let mut assignments = Vec::new();
    for (taskset, rule) in rules {
        let given = given.entry(&taskset.id).or_insert_with(|| vec![false; taskset.tasks as usize]);
        let is_free = |position: &u32| given.get(*position as usize) == Some(&false);
        let selection: Selection = match &rule.pick {
            Pick::All => (0..taskset.tasks).filter(is_free).collect(),
            Pick::Listed(listed) => listed.positions().filter(is_free).collect(),
            Pick::Random(count) => {
                let mut free: Vec<u32> = (0..taskset.tasks).filter(is_free).collect();
                free.partial_shuffle(rng, *count as usize).0.iter().copied().collect()
            }
            Pick::LeastRecorded(count) => {
                neediest.get(&taskset.id).into_iter().flatten().copied().filter(is_free).take(*count as usize).collect()
            }
        };
        selection.positions().for_each(|position| given[position as usize] = true);
        if !selection.is_empty() {
            assignments.push(Assignment { taskset: taskset.id.clone(), revision: taskset.revision.clone(), selection });
        }
    }
    assignments
}

/// How much of a taskset's [`by_need`] order these rules can reach. `None` if no rule asks for it.
pub fn need_depth(rules: &[(&Taskset, &Rule)], taskset: &Taskset) -> Option<u32> {
    let picks = || rules.iter().filter(|(of, _)| of.id == taskset.id).map(|(_, rule)| &rule.pick);
    let most = |pick: &Pick| match pick {
        Pick::All => 0,
        Pick::Random(count) | Pick::LeastRecorded(count) => *count,
        Pick::Listed(listed) => listed.len(),
    };
    picks().any(|pick| matches!(pick, Pick::LeastRecorded(_))).then(|| picks().map(most).sum())
}

/// Positions, those that the fewest people have recorded first. Ties go to the task handed out least,
/// then to chance, so that people who join together do not all get the same tasks.
pub fn by_need(counts: &[TaskCounts], rng: &mut impl Rng) -> Vec<u32> {
    let mut positions: Vec<u32> = (0..counts.len() as u32).collect();
    positions.shuffle(rng);
    positions.sort_by_key(|&position| (counts[position as usize].speakers, counts[position as usize].assignments));
    positions
}
