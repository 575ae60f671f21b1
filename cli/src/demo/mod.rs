//! `sayso demo`: made-up people use a local program through its API, as real ones would.

mod answers;
mod person;
mod voice;

use crate::{
    client::Client,
    content,
    dev::{self, Address},
    home,
};
use anyhow::{Context, Result, ensure};
use chrono::{DateTime, Utc};
use indicatif::ProgressBar;
use person::{Journey, Person};
use rand::{Rng, seq::SliceRandom, thread_rng};
use sayso_domain::{
    api::jobs::{Job, JobStarted, JobState},
    catalog::{Catalog, Traits},
    enrollment::gifts_for,
    ids::{SpeakerId, Tag},
};
use serde_json::json;
use std::{path::Path, thread, time::Duration};

const AT_ONCE: usize = 4;
/// Finds them again, in the console and in an export.
const TAG: &str = "demo";

/// It never reads `SAYSO_URL`, so that made-up voices cannot get into a real dataset.
pub fn run(dir: &Path, count: usize) -> Result<()> {
    let not_running = || format!("No program is running from {}. Start `sayso dev` there first.", dir.display());
    let address = Address::read(dir).with_context(not_running)?;
    let owner = Client::new(&address.url, &address.owner_token);
    let catalog = content::compile(dir, &home::theme()?)?.0.catalog;
    let (before, start) = (owner.stats()?, Utc::now());

    let journeys: Vec<Journey> = Journey::MIX.into_iter().cycle().take(count).collect();
    let progress = ProgressBar::new(count as u64);
    let play = |journey: &Journey| {
        let person =
            Person { owner: &owner, catalog: &catalog, traits: traits(&catalog, *journey)?, journey: *journey };
        person.take_part().inspect(|_| progress.inc(1))
    };
    let speakers = thread::scope(|scope| {
        let shares = journeys.chunks(count.div_ceil(AT_ONCE));
        let threads: Vec<_> =
            shares.map(|share| scope.spawn(|| share.iter().map(play).collect::<Result<Vec<_>>>())).collect();
        let joined =
            threads.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.collect::<Result<Vec<_>>>()
    });
    progress.finish_and_clear();
    let keen = speakers?.concat().into_iter().zip(journeys).filter(|(_, journey)| *journey == Journey::Keen);
    give_more(&owner, &catalog, &keen.filter_map(|(speaker, _)| speaker).collect::<Vec<_>>())?;

    // Reading the counts also makes the counters catch up, as backdating needs.
    let after = owner.stats()?;
    backdate(dir, start)?;
    let (people, recordings) = (after.participants - before.participants, after.recordings - before.recordings);
    let [people, recordings] = [(people, "participant"), (recordings, "recording")]
        .map(|(count, noun)| content::counted(count as usize, noun));
    println!("Added {people} and {recordings}, all synthetic. The filter `tag:{TAG}` finds them.");
    println!("`sayso dev --reset` removes them, with everything else that was stored.\n");
    println!("  Console:  {}", owner.console_link()?);
    Ok(())
}

/// So that the charts have a month to show, and some people have stalled.
fn backdate(dir: &Path, since: DateTime<Utc>) -> Result<()> {
    let status = home::node()
        .arg("--disable-warning=ExperimentalWarning")
        .args([home::script("backdate")?, dir.join(dev::FOLDER)])
        .args([TAG, &since.timestamp_millis().to_string()])
        .status()
        .context(home::NO_NODE)?;
    ensure!(status.success(), "The participants were added, but their dates could not be moved into the past.");
    Ok(())
}

/// Most are of the first language. Some have a tag that the program knows, or one that a clinic might use.
fn traits(catalog: &Catalog, journey: Journey) -> Result<Traits> {
    let rng = &mut thread_rng();
    // The keen join every study, and the first language is the one that studies are most likely to have.
    let is_usual = journey == Journey::Keen || rng.gen_bool(0.6);
    let language = if is_usual { catalog.languages.first() } else { catalog.languages.choose(rng) };
    let language = language.context("The program has no language")?.clone();
    let rules = catalog.offered().flat_map(|taskset| &taskset.rules).map(|rule| &rule.audience);
    let audiences = catalog.consents.iter().map(|consent| &consent.audience).chain(rules);
    let known: Vec<&Tag> =
        audiences.filter(|audience| audience.language == language).flat_map(|audience| &audience.tags).collect();
    let mut who = Traits::new(language, vec![TAG.parse()?]);
    let needs_one = gifts_for(catalog, &who).is_empty() || catalog.applying(&who, Utc::now()).next().is_none();
    who.tags.extend(known.choose(rng).filter(|_| needs_one || rng.gen_bool(0.35)).map(|&tag| tag.clone()));
    who.tags.extend(
        ["north-clinic", "south-clinic", "newsletter"].get(rng.gen_range(0..5)).and_then(|tag| tag.parse().ok()),
    );
    Ok(who)
}

/// As a coordinator would, for those who record the most.
fn give_more(owner: &Client, catalog: &Catalog, speakers: &[SpeakerId]) -> Result<()> {
    let main = catalog
        .offered()
        .filter(|taskset| taskset.studies.is_empty() && Some(&taskset.language) == catalog.languages.first());
    let Some(taskset) = main.max_by_key(|taskset| taskset.tasks).filter(|_| !speakers.is_empty()) else {
        return Ok(());
    };
    let body = json!({ "speakers": speakers, "taskset": taskset.id, "pick": "least-recorded", "count": 10 });
    let JobStarted { job } = owner.ask("/assignments", body)?;
    while owner.read::<Job>(&format!("/jobs/{job}"))?.state == JobState::Running {
        thread::sleep(Duration::from_millis(50));
    }
    Ok(())
}
