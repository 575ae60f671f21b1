//! What a job does to each participant. A preview runs the same rule, and stores nothing.

use crate::{
    Time,
    access::{NoOneStudy, Scope},
    api::{
        jobs::{Action, Assign, JobEffect, MAX_LISTED, Retag, Unassign},
        tasksets::PickName,
    },
    catalog::{Catalog, Pick, Taskset, Traits},
    enrollment::{Gift, MAX_PICKED, Needs},
    filter::Term,
    holding::{Holding, Shelf},
    ids::{StudyId, Tag, TasksetId},
    tagging::MAX_HELD_TAGS,
    task::TaskId,
};
use rand::Rng;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BadAction {
    #[error("There is no taskset `{0}`.")]
    NoTaskset(TasksetId),
    #[error("The taskset `{0}` is archived, so its tasks cannot be given out.")]
    Archived(TasksetId),
    #[error("The taskset has no task {0}, or it is archived.")]
    NoTask(TaskId),
    #[error("`random` and `least-recorded` need a `count` from 1 to 100,000, and other picks take none.")]
    Count,
    #[error("`listed` needs `tasks`, and other picks take none.")]
    Tasks,
    #[error("`tasks` must list from 1 to 5,000 tasks.")]
    ListLength,
    #[error("Give from 1 to {MAX_HELD_TAGS} tags to add or remove.")]
    TagCount,
    #[error("The tag `{0}` cannot be both added and removed.")]
    Contrary(Tag),
    #[error("Participants are erased one at a time, with DELETE /participants/{{speaker_id}}.")]
    Erase,
    #[error("The study `{0}` is archived, so nothing more can be given for it.")]
    StudyArchived(StudyId),
    #[error(transparent)]
    NoOneStudy(#[from] NoOneStudy),
}

/// An action, checked against the catalog.
pub enum Plan<'a> {
    Assign(&'a Taskset, Pick),
    Unassign(Option<&'a TasksetId>, Option<HashSet<TaskId>>),
    Retag { add: &'a [Tag], remove: &'a [Tag] },
}

/// The taskset from which the action gives tasks.
pub fn source<'a>(action: &Action, catalog: &'a Catalog) -> Result<Option<&'a Taskset>, BadAction> {
    let Action::Assign(Assign { taskset: id, .. }) = action else { return Ok(None) };
    let taskset = catalog.taskset(id).ok_or_else(|| BadAction::NoTaskset(id.clone()))?;
    if taskset.archived { Err(BadAction::Archived(id.clone())) } else { Ok(Some(taskset)) }
}

impl<'a> Plan<'a> {
    /// The shelf has the index of the action's [`source`].
    pub fn new(action: &'a Action, shelf: &Shelf<'a>) -> Result<Self, BadAction> {
        match action {
            Action::Assign(assign) => {
                let taskset =
                    source(action, shelf.catalog)?.ok_or_else(|| BadAction::NoTaskset(assign.taskset.clone()))?;
                Ok(Self::Assign(taskset, pick(assign, taskset, shelf)?))
            }
            Action::Unassign(Unassign { taskset, tasks }) => {
                let tasks = tasks.as_deref().map(listed).transpose()?;
                Ok(Self::Unassign(taskset.as_ref(), tasks.map(|tasks| tasks.iter().copied().collect())))
            }
            Action::Tag(Retag { add, remove }) => {
                let (add, remove) = (add.as_deref().unwrap_or_default(), remove.as_deref().unwrap_or_default());
                if add.len() + remove.len() == 0 {
                    return Err(BadAction::TagCount);
                }
                check_tags(add, remove).map(|()| Self::Retag { add, remove })
            }
            Action::Erase {} => Err(BadAction::Erase),
        }
    }

    /// What it gives to someone with these traits.
    pub fn gifts<'s>(&'s self, reach: &'s Reach, catalog: &Catalog, who: &Traits) -> Vec<Gift<'s>> {
        let Self::Assign(taskset, pick) = self else { return Vec::new() };
        let owners = reach.owners(catalog, who).into_iter();
        owners.map(|study| Gift { study, taskset, pick, shared_by: &reach.made_for }).collect()
    }

    pub fn apply(
        &self,
        reach: &Reach,
        holding: &mut Holding,
        shelf: &Shelf<'_>,
        (needs, rng): (&mut Needs, &mut impl Rng),
        now: Time,
    ) -> JobEffect {
        let (none, owners) = (JobEffect::default(), reach.owners(shelf.catalog, &holding.traits));
        let moved = |tasks: u32| JobEffect { tasks: tasks.into(), ..changed(tasks > 0) };
        match self {
            // They may have left since the job started.
            _ if owners.is_empty() || !reach.scope.meets(&holding.traits.studies) => {
                JobEffect { outside_study: 1, ..none }
            }
            Self::Assign(taskset, _) if taskset.language != holding.traits.language => {
                JobEffect { other_language: 1, ..none }
            }
            Self::Assign(..) => {
                let gifts = self.gifts(reach, shelf.catalog, &holding.traits).into_iter();
                moved(gifts.map(|gift| holding.assign(shelf, gift, needs, rng)).sum())
            }
            Self::Unassign(taskset, tasks) => moved(holding.unassign(shelf, |held, task| {
                reach.scope.includes(held.study.as_ref())
                    && taskset.is_none_or(|id| id == &held.assignment.taskset)
                    && tasks.as_ref().is_none_or(|tasks| tasks.contains(&task))
            })),
            Self::Retag { add, remove } => {
                let before = holding.traits.seen_by(&reach.scope);
                let Ok(is_changed) = holding.traits.retag(add, &owners, remove, &reach.scope) else {
                    return JobEffect { too_many_tags: 1, ..none };
                };
                let after = holding.traits.seen_by(&reach.scope);
                let meets_more = shelf.catalog.applying(&after, now).any(|(consent, _)| {
                    let is_seen = reach.scope.share_of(&consent.studies()).is_some();
                    is_seen && !consent.optional && !consent.audience.includes(&before)
                });
                JobEffect { consent_due: meets_more.into(), ..changed(is_changed) }
            }
        }
    }
}

/// Within which studies a job acts, and for which.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Reach {
    pub scope: Scope,
    /// Whose the tasks or tags are that it gives. With none they are the program's.
    pub made_for: Vec<StudyId>,
}

impl Reach {
    /// `catalog` is as the scope sees it. What the program gives to a study's members by name would tell the other
    /// studies of that membership, so it is made for the study.
    pub fn new(action: &Action, scope: &Scope, filter: &[Term], catalog: &Catalog) -> Result<Self, BadAction> {
        let is_named = |study: &&StudyId| filter.iter().any(|term| term.requires(study));
        let named = Vec::from_iter(catalog.studies.iter().map(|study| &study.id).filter(is_named).cloned());
        let gives = match action {
            Action::Assign(_) => true,
            Action::Tag(Retag { add, .. }) => add.as_ref().is_some_and(|add| !add.is_empty()),
            Action::Unassign(_) | Action::Erase {} => false,
        };
        let made_for = match source(action, catalog)?.filter(|taskset| !taskset.studies.is_empty()) {
            _ if !gives => Vec::new(),
            Some(own) if own.studies.iter().any(|study| named.contains(study)) => {
                own.studies.iter().filter(is_named).cloned().collect()
            }
            Some(own) => own.studies.clone(),
            None if !named.is_empty() => named,
            None => Vec::from_iter(scope.maker()?.cloned()),
        };
        match made_for.first().filter(|_| made_for.iter().all(|study| catalog.running(study).is_none())) {
            Some(study) => Err(BadAction::StudyArchived(study.clone())),
            None => Ok(Self { scope: scope.clone(), made_for }),
        }
    }

    fn owners(&self, catalog: &Catalog, who: &Traits) -> Vec<Option<&StudyId>> {
        if self.made_for.is_empty() {
            return vec![None];
        }
        let is_theirs = |study: &&StudyId| who.studies.contains(study) && catalog.running(study).is_some();
        self.made_for.iter().filter(is_theirs).map(Some).collect()
    }
}

pub fn check_tags(add: &[Tag], remove: &[Tag]) -> Result<(), BadAction> {
    if add.len().max(remove.len()) > MAX_HELD_TAGS {
        return Err(BadAction::TagCount);
    }
    add.iter().find(|tag| remove.contains(tag)).map_or(Ok(()), |tag| Err(BadAction::Contrary(tag.clone())))
}

fn changed(is_changed: bool) -> JobEffect {
    JobEffect { changed: is_changed.into(), unchanged: (!is_changed).into(), ..JobEffect::default() }
}

fn listed(tasks: &[TaskId]) -> Result<&[TaskId], BadAction> {
    Some(tasks).filter(|tasks| (1..=MAX_LISTED).contains(&tasks.len())).ok_or(BadAction::ListLength)
}

fn pick(assign: &Assign, taskset: &Taskset, shelf: &Shelf<'_>) -> Result<Pick, BadAction> {
    let tasks = assign.tasks.as_deref().filter(|tasks| !tasks.is_empty());
    match (assign.pick, assign.count, tasks) {
        (PickName::All, None, None) => Ok(Pick::All),
        (PickName::Random, Some(count @ 1..=MAX_PICKED), None) => Ok(Pick::Random(count)),
        (PickName::LeastRecorded, Some(count @ 1..=MAX_PICKED), None) => Ok(Pick::LeastRecorded(count)),
        (PickName::Listed, None, Some(tasks)) => {
            let (index, mut seen) = (shelf.indexes.get(&taskset.revision), HashSet::new());
            let position = |task: &TaskId| {
                index.and_then(|index| index.positions().get(task).copied()).ok_or(BadAction::NoTask(*task))
            };
            listed(tasks)?
                .iter()
                .filter(|task| seen.insert(**task))
                .map(position)
                .collect::<Result<_, _>>()
                .map(Pick::Listed)
        }
        (pick, _, tasks) if (pick == PickName::Listed) != tasks.is_some() => Err(BadAction::Tasks),
        _ => Err(BadAction::Count),
    }
}

impl std::iter::Sum for JobEffect {
    fn sum<I: Iterator<Item = Self>>(effects: I) -> Self {
        effects.fold(Self::default(), |sum, one| Self {
            changed: sum.changed + one.changed,
            unchanged: sum.unchanged + one.unchanged,
            other_language: sum.other_language + one.other_language,
            too_many_tags: sum.too_many_tags + one.too_many_tags,
            outside_study: sum.outside_study + one.outside_study,
            tasks: sum.tasks + one.tasks,
            consent_due: sum.consent_due + one.consent_due,
        })
    }
}
