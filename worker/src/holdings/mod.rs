//! Every change to a participant's tasks, tags or studies goes one way: read the holding, change it by a rule, and write it
//! unless it has changed meanwhile. A write stores totals whole, never as a difference, so they cannot drift.

mod reading;
mod traits;
mod writing;

use crate::{
    catalog, counters,
    http::{Error, Result},
    jobs,
    platform::Db,
    tasks::revisions,
};
use rand::thread_rng;
pub use reading::{Person, STEP_PEOPLE, TRAITS, Weighed, load, one_step};
use sayso_domain::{
    catalog::{Catalog, Taskset},
    enrollment::{Gift, Needs, gifts_for, need_depth},
    holding::Shelf,
    ids::{SpeakerId, StudyId},
    sorting::distinct,
};
use std::collections::{BTreeSet, HashMap};
use worker::Env;
pub use writing::{Guard, WRITTEN, Write};

/// How often a request reads again, after a recording or another change got in between.
pub const TRIES: usize = 10;

/// Has what these people hold, and the tasksets that are to be picked from.
pub async fn shelf<'a>(env: &Env, catalog: &'a Catalog, people: &[Person], sources: &[&Taskset]) -> Result<Shelf<'a>> {
    let held = || people.iter().flat_map(|person| &person.holding.held).map(|held| &held.assignment);
    let current = held().filter_map(|assignment| catalog.taskset(&assignment.taskset)).chain(sources.iter().copied());
    let wanted =
        distinct(held().map(|assignment| &assignment.revision).chain(current.map(|taskset| &taskset.revision)));
    let mut indexes = HashMap::new();
    for revision in wanted {
        indexes.insert(revision.clone(), revisions::index(env, revision).await?);
    }
    Ok(Shelf { catalog, indexes })
}

pub async fn load_one<'a>(env: &Env, catalog: &'a Catalog, speaker: &SpeakerId) -> Result<(Person, Shelf<'a>)> {
    let mut people = load(&Db::new(env)?, &[speaker]).await?;
    let shelf = shelf(env, catalog, &people, &[]).await?;
    // Whoever asks has just found the participant, who can only have gone by being merged.
    Ok((people.pop().ok_or_else(Error::busy)?, shelf))
}

/// Which enrollment rules are run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules<'a> {
    All,
    /// All, and no storage is touched.
    Preview,
    Of(&'a StudyId),
}

/// Says, for each of them, how many tasks each of their rules gives.
pub async fn run_rules<'a>(
    env: &Env,
    catalog: &'a Catalog,
    people: &mut [Person],
    rules: Rules<'_>,
) -> Result<(Vec<Vec<u32>>, Shelf<'a>)> {
    let is_run = |gift: &Gift<'_>| if let Rules::Of(study) = rules { gift.study == Some(study) } else { true };
    let own = |person: &Person| Vec::from_iter(gifts_for(catalog, &person.holding.traits).into_iter().filter(is_run));
    let gifts = Vec::from_iter(people.iter().map(own));
    let all = gifts.concat();
    let shelf = shelf(env, catalog, people, &Vec::from_iter(all.iter().map(|gift| gift.taskset))).await?;
    let mut needs = if rules == Rules::Preview { Needs::new() } else { prepare(env, &all, people).await? };
    let given = people
        .iter_mut()
        .zip(&gifts)
        .map(|(person, gifts)| person.holding.follow_rules(&shelf, gifts, &mut needs, &mut thread_rng()));
    Ok((given.collect(), shelf))
}

/// Readies all that `people` are to get: keeps its tasksets in R2, and learns which tasks most need recording.
pub async fn prepare(env: &Env, gifts: &[Gift<'_>], people: &[Person]) -> Result<Needs> {
    let mut needs = Needs::new();
    let mut seen = BTreeSet::new();
    for &gift in gifts.iter().filter(|gift| seen.insert((gift.study, &gift.taskset.id))) {
        let Gift { study, taskset, .. } = gift;
        revisions::keep(env, taskset).await?;
        if let Some(depth) = need_depth(gifts, gift) {
            // The neediest may be ones that someone has had.
            let reach = depth.saturating_add(people.iter().map(Person::size).max().unwrap_or(0));
            needs.insert((study.cloned(), taskset.id.clone()), counters::need(env, study, taskset, reach).await?);
        }
    }
    Ok(needs)
}

/// A deploy that archives tasks changes what people have left, with no write to D1, and an upload leaves its speaker's
/// shares as they were. This recounts one step's worth of such people, and says whether more may follow.
pub async fn recount_some(env: &Env) -> Result<bool> {
    recount_stale(env, None).await
}

/// The same, for one participant.
pub async fn recount(env: &Env, speaker: &SpeakerId) -> Result<()> {
    recount_stale(env, Some(speaker)).await.map(drop)
}

async fn recount_stale(env: &Env, only: Option<&SpeakerId>) -> Result<bool> {
    let (db, catalog) = (Db::new(env)?, catalog::load(env).await?);
    let stale = reading::stale(&db, &catalog.offer_mark(), only).await?;
    if stale.is_empty() {
        return Ok(false);
    }
    let people = load(&db, &one_step(&stale)).await?;
    let written = Write::changes(&people, &shelf(env, &catalog, &people, &[]).await?, Guard::Each)?.commit(&db).await?;
    Ok(written.len() < stale.len() || stale.len() == STEP_PEOPLE)
}

/// Before staff read counts. In a large program, most of the work goes on in the background.
pub async fn settle(env: &Env) -> Result<()> {
    if recount_some(env).await? { jobs::wake(env).await } else { Ok(()) }
}
