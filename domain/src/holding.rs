//! The tags, studies and tasks that one participant holds, and the changes to them that wait to be stored.
//!
//! A task is held for the program or for a study. What is held or recorded for one study has no effect on what
//! another is given, so a task can be held several times. The participant meets it once.

use crate::{
    catalog::{Catalog, Pick, Taskset, Traits},
    counters::Entry,
    enrollment::{self, Assignment, Gift, Needs},
    ids::{Language, RevisionId, StudyId, TasksetId},
    revision::Index,
    selection::Selection,
    sorting::distinct,
    task::TaskId,
};
use rand::Rng;
use serde::{Deserialize, Serialize};
use std::{
    collections::{HashMap, HashSet},
    rc::Rc,
};

/// The catalog, with the index of each revision that is held and of what replaced it.
pub struct Shelf<'a> {
    pub catalog: &'a Catalog,
    pub indexes: HashMap<RevisionId, Rc<Index>>,
}

#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub position: u32,
    pub task: TaskId,
    /// Not archived.
    pub is_offered: bool,
}

impl Shelf<'_> {
    /// In the order of recording.
    pub fn places<'s>(&'s self, assignment: &'s Assignment) -> impl Iterator<Item = Place> + 's {
        let ids = self.indexes.get(&assignment.revision).map_or(&[][..], |index| index.ids());
        let current = self.catalog.offered().find(|taskset| taskset.id == assignment.taskset);
        let is_current = current.is_some_and(|taskset| taskset.revision == assignment.revision);
        let newer = current.filter(|_| !is_current).and_then(|taskset| self.indexes.get(&taskset.revision));
        assignment.selection.positions().filter_map(move |position| {
            let task = *ids.get(position as usize)?;
            let is_offered = is_current || newer.is_some_and(|index| index.positions().contains_key(&task));
            Some(Place { position, task, is_offered })
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Held {
    /// None until it is stored.
    pub number: Option<i64>,
    pub study: Option<StudyId>,
    pub language: Language,
    pub assignment: Assignment,
}

/// Recordings that were made for the same studies, and that the same studies see.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Takes {
    /// Empty for main tasks.
    pub owners: Vec<StudyId>,
    pub seen_by: Vec<StudyId>,
    pub recordings: u32,
    pub recorded_ms: u64,
    pub last_recorded_at: i64,
    /// Without those that a reviewer has asked for again.
    pub tasks: HashSet<TaskId>,
}

impl Takes {
    fn serve(&self, owner: Option<&StudyId>) -> bool {
        self.owners.is_empty() || owner.is_some_and(|owner| self.owners.contains(owner))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct TakenBack {
    pub number: Option<i64>,
    pub kept: Selection,
    pub taken: Selection,
}

#[derive(Debug, Clone)]
pub struct Holding {
    pub traits: Traits,
    /// No task is in two of these that have the same study.
    pub held: Vec<Held>,
    /// A task that was taken back while its take was on its way is here, and not in `held`.
    pub recorded: Vec<Takes>,
    pub taken_back: Vec<TakenBack>,
    /// What the changes add to the ledger.
    pub entries: Vec<Entry>,
}

impl Holding {
    pub fn new(traits: Traits) -> Self {
        Self { traits, held: Vec::new(), recorded: Vec::new(), taken_back: Vec::new(), entries: Vec::new() }
    }

    pub fn newcomer(traits: Traits) -> Self {
        Self { entries: vec![Entry::Enrolled {}], ..Self::new(traits) }
    }

    pub fn is_done(&self, held: &Held, task: TaskId) -> bool {
        is_done(&self.recorded, held, task)
    }

    pub fn is_open(&self, held: &Held, place: &Place) -> bool {
        place.is_offered && !self.is_done(held, place.task)
    }

    pub fn tasks_done(&self) -> u32 {
        match &self.recorded[..] {
            [only] => only.tasks.len() as u32,
            all => HashSet::<_>::from_iter(all.iter().flat_map(|takes| &takes.tasks)).len() as u32,
        }
    }

    pub fn remaining(&self, shelf: &Shelf<'_>) -> u32 {
        if self.may_repeat() {
            return self.open(shelf).count() as u32;
        }
        self.held.iter().filter(|held| self.is_asked(shelf, held)).map(|held| self.count_open(shelf, held)).sum()
    }

    fn count_open(&self, shelf: &Shelf<'_>, held: &Held) -> u32 {
        let Assignment { taskset, revision, selection } = &held.assignment;
        let is_current = shelf.catalog.offered().any(|offered| &offered.id == taskset && &offered.revision == revision);
        let done = self.recorded.iter().filter(|takes| takes.serve(held.study.as_ref())).map(|takes| &takes.tasks);
        // Someone who was given a whole taskset has usually done little of it, so that is quicker to count.
        let is_quicker = selection.runs().nth(8).is_none()
            && done.clone().map(HashSet::len).sum::<usize>() < selection.len() as usize;
        let Some(index) = shelf.indexes.get(revision).filter(|_| is_current && is_quicker) else {
            return shelf.places(&held.assignment).filter(|place| self.is_open(held, place)).count() as u32;
        };
        let positions = done.flatten().filter_map(|task| index.positions().get(task));
        selection.len() - distinct(positions.filter(|&&at| selection.contains(at))).len() as u32
    }

    fn is_asked(&self, shelf: &Shelf<'_>, held: &Held) -> bool {
        let Traits { studies, language, .. } = &self.traits;
        held.study.as_ref().is_none_or(|study| studies.contains(study) && shelf.catalog.hears(study, language))
    }

    /// What is left to record, each task once, with how many of all the places come up to and including it.
    pub fn open<'s>(&'s self, shelf: &'s Shelf<'_>) -> impl Iterator<Item = (usize, (&'s Held, Place))> {
        let (may_repeat, mut met) = (self.may_repeat(), HashSet::new());
        let is_wanted = move |(_, (held, place)): &(usize, (&Held, Place))| {
            self.is_open(held, place) && (!may_repeat || met.insert(place.task))
        };
        (1..).zip(self.places(shelf)).filter(is_wanted)
    }

    /// Whether a taskset is held for more than one.
    fn may_repeat(&self) -> bool {
        let mut owners = HashMap::new();
        self.held.iter().any(|held| *owners.entry(&held.assignment.taskset).or_insert(&held.study) != &held.study)
    }

    pub fn places<'s>(&'s self, shelf: &'s Shelf<'_>) -> impl Iterator<Item = (&'s Held, Place)> {
        self.held.iter().flat_map(move |held| {
            let is_asked = self.is_asked(shelf, held);
            let places = shelf.places(&held.assignment);
            places.map(move |place| (held, Place { is_offered: place.is_offered && is_asked, ..place }))
        })
    }

    /// The studies that may know of it: its own, or all of theirs for a main one.
    pub fn witnesses<'s>(&'s self, held: &'s Held) -> impl Iterator<Item = &'s StudyId> {
        self.traits.studies.iter().filter(|study| held.study.as_ref().is_none_or(|own| &own == study))
    }

    /// Gives only tasks that are neither held nor done, and says how many.
    pub fn assign(&mut self, shelf: &Shelf<'_>, gift: Gift<'_>, needs: &mut Needs, rng: &mut impl Rng) -> u32 {
        let (Gift { study, taskset, pick, .. }, mut had) = (gift, self.had(shelf, gift.study, gift.taskset));
        let alike = self.picked_for_others(shelf, gift, &had);
        alike.iter().for_each(|&position| had[position as usize] = true);
        let need = needs.get_mut(&(study.cloned(), taskset.id.clone()));
        let rest = enrollment::choose(&pick.less(alike.len() as u32), &had, need, rng);
        let selection = if alike.is_empty() { rest } else { alike.into_iter().chain(rest.positions()).collect() };
        let assignment = Assignment { taskset: taskset.id.clone(), revision: taskset.revision.clone(), selection };
        self.give(Held { number: None, study: study.cloned(), language: taskset.language.clone(), assignment })
    }

    /// Studies that share a rule share what it draws, so that a member of both does not get twice as much.
    fn picked_for_others(&self, shelf: &Shelf<'_>, gift: Gift<'_>, had: &[bool]) -> Vec<u32> {
        let (Pick::Random(count) | Pick::LeastRecorded(count)) = gift.pick else { return Vec::new() };
        let Some(current) = shelf.indexes.get(&gift.taskset.revision).filter(|_| gift.shared_by.len() > 1) else {
            return Vec::new();
        };
        let is_theirs = |held: &Held| held.study.as_ref().is_some_and(|study| gift.shared_by.contains(study));
        let open = self.open(shelf).filter(|(_, (held, _))| is_theirs(held));
        let positions = open.filter_map(|(_, (_, place))| current.positions().get(&place.task).copied());
        positions.filter(|&position| !had[position as usize]).take(*count as usize).collect()
    }

    /// As [`Self::assign`] for each, but what they have had from a taskset counts towards its rules. So someone whose
    /// language is changed and changed back, or who leaves and joins again, ends with as many tasks as before.
    pub fn follow_rules(
        &mut self,
        shelf: &Shelf<'_>,
        gifts: &[Gift<'_>],
        needs: &mut Needs,
        rng: &mut impl Rng,
    ) -> Vec<u32> {
        let count = |owner, taskset| self.had(shelf, owner, taskset).into_iter().filter(|&had| had).count() as u32;
        let mut credit = HashMap::new();
        let still_owed = |Gift { study, taskset, pick, .. }| {
            // A study's tasks add to the main ones.
            let own = || if study.is_some() { self.count_for(study, &taskset.id) } else { count(None, taskset) };
            let credit = credit.entry((study, &taskset.id)).or_insert_with(own);
            let covered = pick.count().unwrap_or(0).min(*credit);
            *credit -= covered;
            pick.less(covered)
        };
        let owed: Vec<Pick> = gifts.iter().copied().map(still_owed).collect();
        gifts.iter().zip(&owed).map(|(gift, pick)| self.assign(shelf, Gift { pick, ..*gift }, needs, rng)).collect()
    }

    fn count_for(&self, study: Option<&StudyId>, taskset: &TasksetId) -> u32 {
        let own = self.held.iter().filter(|held| held.study.as_ref() == study && &held.assignment.taskset == taskset);
        own.map(|held| held.assignment.selection.len()).sum()
    }

    /// For the program or for this study, by position in the taskset's current revision.
    fn had(&self, shelf: &Shelf<'_>, owner: Option<&StudyId>, taskset: &Taskset) -> Vec<bool> {
        let mut had = vec![false; taskset.tasks as usize];
        let own = self.held_for(owner).filter(|held| held.assignment.taskset == taskset.id);
        let tasks = own.flat_map(|held| shelf.places(&held.assignment)).map(|place| place.task);
        let done = self.recorded.iter().filter(|takes| takes.serve(owner)).flat_map(|takes| &takes.tasks);
        let current = shelf.indexes.get(&taskset.revision);
        let positions = tasks.chain(done.copied()).filter_map(|task| current?.positions().get(&task));
        positions.for_each(|&position| had[position as usize] = true);
        had
    }

    /// With the main ones.
    pub(crate) fn held_for<'s>(&'s self, owner: Option<&'s StudyId>) -> impl Iterator<Item = &'s Held> {
        self.held.iter().filter(move |held| held.study.is_none() || held.study.as_ref() == owner)
    }

    pub(crate) fn give(&mut self, held: Held) -> u32 {
        let count = held.assignment.selection.len();
        if count > 0 {
            let first = !self.holds_any_of(&held.assignment.taskset);
            self.entries.push(Entry::Assigned { assignment: held.assignment.clone(), first });
            self.held.push(Held { number: None, ..held });
        }
        count
    }

    /// False if they were a member. The study's rules are still to be followed.
    pub fn join(&mut self, study: &StudyId) -> bool {
        let is_new = !self.traits.studies.contains(study);
        self.traits.studies.extend(is_new.then(|| study.clone()));
        is_new
    }

    pub fn leave(&mut self, shelf: &Shelf<'_>, study: &StudyId) {
        self.traits.studies.retain(|own| own != study);
        self.unassign(shelf, |held, _| held.study.as_ref() == Some(study));
    }

    /// Takes back the chosen tasks that have no recording, and says how many.
    pub fn unassign(&mut self, shelf: &Shelf<'_>, is_chosen: impl Fn(&Held, TaskId) -> bool) -> u32 {
        let recorded = std::mem::take(&mut self.recorded);
        let count = self.take_back(shelf, |held, task| is_chosen(held, task) && !is_done(&recorded, held, task));
        self.recorded = recorded;
        count
    }

    pub(crate) fn take_back(&mut self, shelf: &Shelf<'_>, is_chosen: impl Fn(&Held, TaskId) -> bool) -> u32 {
        let mut count = 0;
        for at in 0..self.held.len() {
            let held = &self.held[at];
            let (taken, kept): (Vec<Place>, _) =
                shelf.places(&held.assignment).partition(|place| is_chosen(held, place.task));
            if taken.is_empty() {
                continue;
            }
            let [taken, kept]: [Selection; 2] =
                [taken, kept].map(|places| places.iter().map(|place| place.position).collect());
            let (number, assignment) =
                (held.number, Assignment { selection: taken.clone(), ..held.assignment.clone() });
            count += taken.len();
            self.held[at].assignment.selection = kept.clone();
            let last = !self.holds_any_of(&assignment.taskset);
            self.entries.push(Entry::Unassigned { assignment, last });
            self.taken_back.push(TakenBack { number, kept, taken });
        }
        self.held.retain(|held| !held.assignment.selection.is_empty());
        count
    }

    fn holds_any_of(&self, taskset: &TasksetId) -> bool {
        self.held.iter().any(|held| &held.assignment.taskset == taskset && !held.assignment.selection.is_empty())
    }
}

fn is_done(recorded: &[Takes], held: &Held, task: TaskId) -> bool {
    recorded.iter().any(|takes| takes.serve(held.study.as_ref()) && takes.tasks.contains(&task))
}
