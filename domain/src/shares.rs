//! A participant's totals, split by the studies that may see each part. The parts that a scope sees add up to its
//! totals, with nothing counted twice.

use crate::{
    access::Scope,
    holding::{Held, Holding, Shelf},
    ids::StudyId,
    task::TaskId,
};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet, HashMap};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Share {
    pub seen_by: Vec<StudyId>,
    pub recordings: u32,
    pub recorded_ms: u64,
    /// In milliseconds.
    pub last_recorded_at: Option<i64>,
    pub tasks_done: u32,
    pub remaining_tasks: u32,
}

type Studies<'a> = BTreeSet<&'a StudyId>;

impl Holding {
    pub fn shares(&self, shelf: &Shelf<'_>) -> Vec<Share> {
        let mut shares: BTreeMap<Studies<'_>, Share> = BTreeMap::new();
        let (mut done, mut open): (HashMap<TaskId, Studies<'_>>, HashMap<TaskId, Studies<'_>>) = Default::default();
        for takes in self.recorded.iter().filter(|takes| !takes.seen_by.is_empty()) {
            let share = shares.entry(takes.seen_by.iter().collect()).or_default();
            share.recordings += takes.recordings;
            share.recorded_ms += takes.recorded_ms;
            share.last_recorded_at = share.last_recorded_at.max(Some(takes.last_recorded_at));
            takes.tasks.iter().for_each(|&task| done.entry(task).or_default().extend(&takes.seen_by));
        }
        match &self.traits.studies[..] {
            [] => {}
            // The usual case needs no list of studies for each task.
            [only] => shares.entry([only].into()).or_default().remaining_tasks = self.remaining(shelf),
            _ => {
                for (held, place) in self.places(shelf).filter(|(held, place)| self.is_open(held, place)) {
                    open.entry(place.task).or_default().extend(self.witnesses(held));
                }
            }
        }
        done.into_values().for_each(|studies| shares.entry(studies).or_default().tasks_done += 1);
        open.into_values().for_each(|studies| shares.entry(studies).or_default().remaining_tasks += 1);
        let named =
            |(studies, share): (Studies<'_>, Share)| Share { seen_by: studies.into_iter().cloned().collect(), ..share };
        shares.into_iter().map(named).collect()
    }

    /// A study knows of its own tasks and the main ones, but not of those that were recorded out of its sight.
    pub fn is_known_to(&self, scope: &Scope, held: &Held, task: TaskId) -> bool {
        let is_seen = || self.recorded.iter().any(|takes| scope.meets(&takes.seen_by) && takes.tasks.contains(&task));
        (held.study.is_none() || scope.includes(held.study.as_ref())) && (!self.is_done(held, task) || is_seen())
    }

    pub fn remaining_for(&self, shelf: &Shelf<'_>, scope: &Scope) -> u32 {
        if *scope == Scope::Program {
            return self.remaining(shelf);
        }
        self.shares(shelf).iter().filter(|share| scope.meets(&share.seen_by)).map(|share| share.remaining_tasks).sum()
    }
}
