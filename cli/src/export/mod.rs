//! `sayso export`: brings a folder up to date with the recordings that may be used.

mod convert;
mod fetching;
mod folder;
mod journal;
mod listing;
mod lists;
mod options;
mod plan;
mod reasons;

use crate::{client::Client, content::counted};
use anyhow::{Result, bail};
use folder::Folder;
use listing::Listing;
pub use options::Options;
use reasons::Reason;
use sayso_domain::ids::{Checksum, RecordingId};
use sayso_layouts::{Format, Recipe, Split, SplitBy, Summary};

const MOST_REMOVALS_PRINTED: usize = 100;
const MOST_ROUNDS: usize = 5;

pub fn run(options: &Options) -> Result<()> {
    let (recipe, client) = (options.recipe()?, Client::from_environment()?.within(options.study.clone()));
    let facts = listing::facts(&client, &[])?;
    // A folder lists what has left it, so one study's must never have held more.
    let source = facts.studies.iter().fold(facts.program_id.clone(), |id, study| Checksum::of(format!("{id} {study}")));
    let (mut folder, mut fetched) = (Folder::open(&options.out, &source, options.recheck)?, 0);
    for _ in 0..MOST_ROUNDS {
        let mut present = plan::present(&folder);
        let listing = Listing::fetch(&client, &recipe, facts.clone(), |id, reason| {
            present.get_mut(id).into_iter().for_each(|present| present.reason = reason);
        })?;
        let plan = plan::prepare(&client, &mut folder, &recipe, &listing, present)?;
        print_removals(&plan.removed);
        let withdrawn = fetching::fetch_all(&client, &mut folder, &recipe, &listing, &plan.to_fetch, options.jobs)?;
        fetched += plan.to_fetch.len() - withdrawn;
        // Otherwise someone withdrew while this ran, and more of their recordings may be here already.
        if withdrawn == 0 {
            let summary = lists::write(&mut folder, &recipe, &listing)?;
            print_outcome(options, &summary, &listing, fetched);
            warnings(&recipe, &summary, &listing).for_each(|warning| eprintln!("Warning: {warning}"));
            return Ok(());
        }
    }
    bail!("Recordings kept being withdrawn or erased while the export ran. Run it again.")
}

fn print_removals(removed: &[(RecordingId, Reason)]) {
    if !removed.is_empty() {
        println!("Removed {}, as {} lists:", counted(removed.len(), "recording"), plan::REMOVALS);
    }
    removed.iter().take(MOST_REMOVALS_PRINTED).for_each(|(id, reason)| println!("  {id}  {}", reason.words().0));
    if removed.len() > MOST_REMOVALS_PRINTED {
        println!("  and {} more", removed.len() - MOST_REMOVALS_PRINTED);
    }
}

fn print_outcome(options: &Options, summary: &Summary, listing: &Listing, fetched: usize) {
    let size = |recordings: u64, speakers: usize| {
        format!("{} of {}", counted(recordings as usize, "recording"), counted(speakers, "speaker"))
    };
    let (all, hours) = (size(summary.all.recordings, summary.speakers.len()), summary.all.seconds / 3600.0);
    println!("Wrote {all} to {}: {hours:.2} hours, {fetched} newly fetched", options.out.display());
    for (split, group) in &summary.splits {
        println!("  {}: {}", split.name(), size(group.amount.recordings, group.speakers.len()));
    }
    for (reason, count) in &listing.left_out {
        println!("Left out {} {}", counted(*count, "recording"), reason.words().1);
    }
}

fn warnings(recipe: &Recipe, summary: &Summary, listing: &Listing) -> impl Iterator<Item = String> {
    let (dev, test) = (recipe.splitting.dev_percent, recipe.splitting.test_percent);
    let shares = Split::ALL.into_iter().zip([100 - dev - test, dev, test]);
    let empty = shares.filter(|(split, share)| {
        *share > 0 && recipe.splitting.by != SplitBy::None && !summary.splits.contains_key(split)
    });
    let empty = empty.map(|(split, _)| {
        format!("{} is empty. With so little data, change --dev and --test, or split by prompt.", split.name())
    });
    let wants_one_rate = matches!(recipe.format, Format::Kaldi | Format::Ljspeech | Format::Commonvoice);
    let mixed = (wants_one_rate && (summary.sample_rates.len() > 1 || summary.most_channels > 1)).then(|| {
        "the audio has several sample rates or channels, and this format's readers expect one. Add --sample-rate."
            .to_owned()
    });
    let nothing = (summary.all.recordings == 0 && listing.left_out.is_empty())
        .then(|| "nothing was chosen. Check the spelling of tags and languages.".to_owned());
    nothing.into_iter().chain(empty).chain(mixed)
}
