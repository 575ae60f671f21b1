//! Which tasks a participant is given.

use crate::{
    catalog::{Catalog, Pick, Taskset, Traits},
    counters::TaskCounts,
    ids::{RevisionId, Tag, TasksetId},
    selection::Selection,
};
use rand::{Rng, seq::SliceRandom};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashMap};

/// In an invitation, and at enrollment.
pub const MAX_TAGS: usize = 20;
/// An assignment is one row of D1, which holds at most 2 MB.
pub const MAX_PICKED: u32 = 100_000;

/// A choice of tasks from one taskset, given to one participant.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assignment {
    pub taskset: TasksetId,
    pub revision: RevisionId,
    pub selection: Selection,
}

pub type Picks<'a> = Vec<(&'a Taskset, &'a Pick)>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("A participant can start with at most {MAX_TAGS} tags.")]
pub struct TooManyTags;

/// Sorted, and each once.
pub fn first_tags(tags: impl IntoIterator<Item = Tag>) -> Result<Vec<Tag>, TooManyTags> {
    let tags: BTreeSet<Tag> = tags.into_iter().collect();
    if tags.len() > MAX_TAGS { Err(TooManyTags) } else { Ok(tags.into_iter().collect()) }
}

/// What the rules that apply pick, lowest priority first; equal ones in the catalog's order.
pub fn picks_for<'a>(catalog: &'a Catalog, who: &Traits) -> Picks<'a> {
    let all = catalog.offered().flat_map(|taskset| taskset.rules.iter().map(move |rule| (taskset, rule)));
    let mut rules: Vec<_> = all.filter(|(_, rule)| rule.audience.includes(who)).collect();
    rules.sort_by_key(|(_, rule)| rule.priority);
    rules.into_iter().map(|(taskset, rule)| (taskset, &rule.pick)).collect()
}

/// One assignment for each pick, perhaps an empty one. Each chooses among the positions that no pick before it
/// gave, and that `had` does not mark. A least-recorded pick without its [`Need`] is random, which does for a preview.
pub fn assign(
    picks: &[(&Taskset, &Pick)],
    had: impl Fn(&Taskset) -> Vec<bool>,
    needs: &mut Needs,
    rng: &mut impl Rng,
) -> Vec<Assignment> {
    let mut given: HashMap<&TasksetId, Vec<bool>> = HashMap::new();
    let mut assignments = Vec::new();
    for (taskset, pick) in picks {
        let given = given.entry(&taskset.id).or_insert_with(|| had(taskset));
        let is_free = |position: &u32| given.get(*position as usize) == Some(&false);
        let selection: Selection = match (pick, needs.get_mut(&taskset.id)) {
            (Pick::All, _) => (0..taskset.tasks).filter(is_free).collect(),
            (Pick::Listed(listed), _) => listed.positions().filter(is_free).collect(),
            (Pick::LeastRecorded(count), Some(need)) => need.hand_out(*count, is_free),
            (Pick::Random(count) | Pick::LeastRecorded(count), _) => {
                let mut free: Vec<u32> = (0..taskset.tasks).filter(is_free).collect();
                free.partial_shuffle(rng, *count as usize).0.iter().copied().collect()
            }
        };
        selection.positions().for_each(|position| given[position as usize] = true);
        assignments.push(Assignment { taskset: taskset.id.clone(), revision: taskset.revision.clone(), selection });
    }
    assignments
}

/// How much of a taskset's [`Need`] these picks can reach. `None` if none of them asks for it.
pub fn need_depth(picks: &[(&Taskset, &Pick)], taskset: &Taskset) -> Option<u32> {
    let own = || picks.iter().filter(|(of, _)| of.id == taskset.id).map(|(_, pick)| pick);
    own()
        .any(|pick| matches!(pick, Pick::LeastRecorded(_)))
        .then(|| own().filter_map(|pick| pick.count()).fold(0, u32::saturating_add))
}

pub type Needs = HashMap<TasksetId, Need>;

/// A taskset's positions, those that the fewest people have recorded first. Ties go to the task handed out least,
/// then to chance, so that people who join together do not all get the same tasks.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Need(BTreeSet<(Speakers, Assignments, Lot, u32)>);

type Speakers = i64;
type Assignments = i64;
type Lot = u16;

impl Need {
    /// The `depth` neediest of `counts`, which are by position.
    pub fn new(counts: &[TaskCounts], depth: u32, rng: &mut impl Rng) -> Self {
        let ranked =
            counts.iter().zip(0..).map(|(task, position)| (task.speakers, task.assignments, rng.r#gen(), position));
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_unstable();
        Self(ranked.into_iter().take(depth as usize).collect())
    }

    fn hand_out(&mut self, count: u32, is_free: impl Fn(&u32) -> bool) -> Selection {
        let chosen: Vec<_> = self.0.iter().filter(|(.., at)| is_free(at)).take(count as usize).copied().collect();
        for &(speakers, assignments, lot, position) in &chosen {
            self.0.remove(&(speakers, assignments, lot, position));
            self.0.insert((speakers, assignments + 1, lot, position));
        }
        chosen.into_iter().map(|(.., position)| position).collect()
    }
}
