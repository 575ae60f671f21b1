//! Which tasks a participant is given.

use crate::{
    catalog::{Catalog, Pick, Rule, Taskset, Traits},
    counters::TaskCounts,
    ids::{RevisionId, StudyId, Tag, TasksetId},
    selection::Selection,
    sorting::{distinct, gather, sort_by_key},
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

/// A pick, for a study or for the program.
#[derive(Debug, Clone, Copy)]
pub struct Gift<'a> {
    pub study: Option<&'a StudyId>,
    pub taskset: &'a Taskset,
    pub pick: &'a Pick,
    /// The studies for which the same pick is made.
    pub shared_by: &'a [StudyId],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("A participant can start with at most {MAX_TAGS} tags.")]
pub struct TooManyTags;

/// Sorted, and each once.
pub fn first_tags(tags: impl IntoIterator<Item = Tag>) -> Result<Vec<Tag>, TooManyTags> {
    let tags = distinct(tags);
    if tags.len() > MAX_TAGS { Err(TooManyTags) } else { Ok(tags) }
}

/// What the rules that apply pick, lowest priority first; equal ones in the catalog's order.
pub fn gifts_for<'a>(catalog: &'a Catalog, who: &Traits) -> Vec<Gift<'a>> {
    let all = catalog.offered().flat_map(|taskset| taskset.rules.iter().map(move |rule| (taskset, rule)));
    let mut rules = Vec::from_iter(all);
    sort_by_key(&mut rules, |(_, rule)| rule.priority);
    let plain = who.with_tags_of(|_| false);
    let members = who.studies.iter().filter_map(|study| catalog.running(study));
    let members = Vec::from_iter(members.map(|study| (&study.id, who.with_tags_of(|own| own == &study.id))));
    let mut gifts = Vec::new();
    for (taskset, Rule { audience, pick, .. }) in rules {
        let gift = |study| Gift { study, taskset, pick, shared_by: &audience.studies };
        if audience.studies.is_empty() && audience.includes(&plain) {
            gifts.extend(audience.includes(who).then(|| gift(None)));
            continue;
        }
        // What a main rule gives because of a study's tag would tell of that tag, so it is the study's.
        let named = members.iter().filter(|(study, _)| audience.studies.is_empty() || audience.studies.contains(study));
        gifts.extend(named.filter(|(_, member)| audience.includes(member)).map(|(study, _)| gift(Some(*study))));
    }
    gifts
}

/// Among the positions that `had` does not mark. A least-recorded pick without its [`Need`] is random, which does for
/// a preview.
pub fn choose(pick: &Pick, had: &[bool], need: Option<&mut Need>, rng: &mut impl Rng) -> Selection {
    let is_free = |position: &u32| had.get(*position as usize) == Some(&false);
    let free = (0..had.len() as u32).filter(is_free);
    match (pick, need) {
        (Pick::All, _) => free.collect(),
        (Pick::Listed(listed), _) => listed.positions().filter(is_free).collect(),
        (Pick::LeastRecorded(count), Some(need)) => need.hand_out(*count, is_free),
        (Pick::Random(count) | Pick::LeastRecorded(count), _) => {
            Vec::from_iter(free).partial_shuffle(rng, *count as usize).0.iter().copied().collect()
        }
    }
}

/// How much of the [`Need`] of one gift's study and taskset they can all reach. `None` if none of them asks for it.
pub fn need_depth(gifts: &[Gift<'_>], of: Gift<'_>) -> Option<u32> {
    let own = gifts.iter().filter(|gift| gift.study == of.study && gift.taskset.id == of.taskset.id);
    let picks = own.map(|gift| gift.pick);
    let is_needed = picks.clone().any(|pick| matches!(pick, Pick::LeastRecorded(_)));
    is_needed.then(|| picks.filter_map(Pick::count).fold(0, u32::saturating_add))
}

/// A study's are by its own counts.
pub type Needs = HashMap<(Option<StudyId>, TasksetId), Need>;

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
        Self(gather(ranked.into_iter().take(depth as usize)))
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
