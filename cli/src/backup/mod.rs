//! `sayso backup`: brings a folder up to date with all that a deployment holds.

mod copying;
pub mod folder;
mod keeping;
mod leftovers;
pub mod manifest;
mod reading;

use crate::{
    client::{Client, persist},
    content::counted,
};
use anyhow::{Result, anyhow, ensure};
use chrono::Utc;
use clap::{Args, value_parser};
use copying::Copier;
use folder::Folder;
use leftovers::Leftovers;
use manifest::{Contents, Manifest};
use reading::Reader;
use sayso_domain::api::backup::BackupPlan;
use std::path::PathBuf;

#[derive(Args)]
pub struct Options {
    /// An empty folder, or one with an earlier backup of this program
    dir: PathBuf,
    /// Hash the files that DIR already has, and fetch again any that are damaged
    #[arg(long)]
    recheck: bool,
    /// Replace the backup even though the deployment has lost what nobody erased. DIR then loses it too
    #[arg(long)]
    accept_loss: bool,
    /// Downloads at once
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u8).range(1..=32))]
    jobs: u8,
}

pub fn run(options: &Options) -> Result<()> {
    let client = Client::from_environment()?;
    let plan: BackupPlan = persist(|| client.read("/backup"))?;
    let origin = plan.origin.clone();
    let (folder, previous) = Folder::to_write(&options.dir, &origin)?;
    let landmark = previous.as_ref().and_then(|previous| previous.landmark.as_ref());
    let mut reader = Reader {
        client: &client.with("people", Some(plan.people)),
        folder: &folder,
        copier: Copier::new(&client, &folder, previous.as_ref(), options),
        origin: &origin,
        landmark,
        jobs: options.jobs,
        fetched: 0,
    };
    let mut readings = reader.read_all(plan).map_err(|error| {
        anyhow!("{error:#}\nThis backup did not finish, and any earlier one stands. The next run goes on from here.")
    })?;
    let is_rewound = landmark.is_some() && !readings.iter().any(|(_, reading)| reading.has_landmark);
    let lost = Vec::from_iter(readings.iter_mut().flat_map(|(_, reading)| reading.lost.drain(..)));
    let mut contents = Contents {
        finished_at: Utc::now(),
        landmark: readings.iter().filter_map(|(_, reading)| reading.newest.clone()).max(),
        parts: readings.into_iter().map(|(name, reading)| reading.into_part(name)).collect(),
    };
    if let Some(previous) = &previous {
        keeping::keep_lost(&folder, previous, &mut contents)?;
    }

    let leftovers = Leftovers::beside(&folder, &contents)?;
    if !options.accept_loss {
        expect_no_loss(&client, &leftovers, is_rewound, options)?;
    }
    let files = counted(contents.file_count() as usize - lost.len(), "file");
    folder.commit(&Manifest::new(origin.clone(), Some(contents)))?;
    let (dir, fetched, removed) = (options.dir.display(), reader.fetched, leftovers.remove()?);
    println!("Backed up {} to {dir}: {files}, {fetched} newly fetched, {removed} removed.", client.url());
    if previous.is_none() {
        println!(
            "A restore needs this deployment's IDENTITY_KEY, which is not in the backup. Keep it safe, elsewhere."
        );
    }
    ensure!(
        lost.is_empty(),
        "{}\nThe backup has all else, but lacks {} that the deployment could not give. Run `sayso verify`.",
        lost.join("\n"),
        counted(lost.len(), "file")
    );
    Ok(())
}

/// The folder may have the only copy of what a rewound or damaged database has forgotten.
fn expect_no_loss(client: &Client, leftovers: &Leftovers, is_rewound: bool, options: &Options) -> Result<()> {
    let (unexplained, mut signs) = (leftovers.unexplained(client)?, Vec::new());
    if is_rewound {
        signs.push("The database lacks history that the last backup has, so it was put back to an earlier day.".into());
    }
    if unexplained.count > 0 {
        signs.push(format!("The database lacks {} that nobody erased:", counted(unexplained.count, "recording")));
        signs.extend(unexplained.first.iter().map(|id| format!("  {id}")));
        let more = unexplained.count - unexplained.first.len();
        signs.extend((more > 0).then(|| format!("  and {more} more")));
    }
    ensure!(
        signs.is_empty(),
        "{}\nThe backup in {} was not replaced, and nothing was removed from it. Restore it into a new deployment, or \
         keep it and back up into another folder. To give up what was lost, add --accept-loss.",
        signs.join("\n"),
        options.dir.display()
    );
    Ok(())
}
