//! `sayso verify`: holds a deployment's rows, files and counters to each other, while it is in use.

mod bucket;
mod counters;

use crate::{
    client::{Client, persist},
    content::counted,
    crew,
    stored::{self, Fault, Fetched},
};
use anyhow::{Result, ensure};
use bucket::Bucket;
use chrono::{TimeDelta, Utc};
use clap::{Args, value_parser};
use sayso_domain::api::stored::StoredFile;
use std::io;

const MOST_STRAYS_NAMED: usize = 100;
/// The Worker removes none that is younger.
const STRAY_AGE: TimeDelta = TimeDelta::weeks(1);

#[derive(Args)]
pub struct Options {
    /// Compare only sizes, instead of downloading and hashing every recording
    #[arg(long)]
    skip_checksums: bool,
    /// Replace the counters and participants' totals with what the rows give
    #[arg(long)]
    rebuild_counters: bool,
    /// Remove every file over a week old that has no row, however many. Needs an owner's token
    #[arg(long)]
    remove_strays: bool,
    /// Downloads at once
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u8).range(1..=32))]
    jobs: u8,
}

pub fn run(options: &Options) -> Result<()> {
    let client = Client::from_environment()?;
    // The files come first. An upload stores its file before its row, so few that are under way look like strays.
    let mut bucket = Bucket::list(&client)?;
    let mut faults = check_files(&client, &mut bucket, options)?;
    report_strays(bucket)?;
    if options.remove_strays {
        persist(|| client.delete("/stored/strays"))?;
        println!("The strays that are over a week old are being removed, in the background.");
    }
    faults += counters::check(&client, options.rebuild_counters)?;
    ensure!(faults == 0, "Found {}.", counted(faults, "fault"));
    println!("No faults.");
    Ok(())
}

fn check_files(client: &Client, bucket: &mut Bucket, options: &Options) -> Result<usize> {
    let progress = crew::bar("Checking", bucket.count());
    let (mut files, mut faults) = (0, 0);
    client.pages("/stored/files", |mut page: Vec<StoredFile>| {
        let listed = page.len();
        // The list of R2 is older than this page, so it can only clear a file. Any doubt is settled by asking for it.
        page.retain(|file| {
            let looks_right = bucket.claim(&file.key).is_some_and(|bytes| file.bytes.is_none_or(|due| due == bytes));
            !looks_right || (file.sha256.is_some() && !options.skip_checksums)
        });
        progress.inc((listed - page.len()) as u64);
        for (file, fault) in page.iter().zip(crew::gather(&progress, &page, options.jobs, |file| fault(client, file))?)
        {
            if let Some(fault) = fault {
                progress.suspend(|| println!("Fault: {} {fault}", file.key));
                faults += 1;
            }
        }
        files += listed;
        Ok(())
    })?;
    progress.finish_and_clear();
    let how = if options.skip_checksums { "by size alone" } else { "recordings by their SHA-256" };
    println!("Files: checked {files}, {how}; {faults} faulty.");
    Ok(faults)
}

fn fault(client: &Client, file: &StoredFile) -> Result<Option<Fault>> {
    Ok(match stored::fetch(client, file, || Ok(io::sink()))? {
        Fetched::Faulty(fault) => Some(fault),
        Fetched::Whole { .. } | Fetched::Deleted => None,
    })
}

fn report_strays(bucket: Bucket) -> Result<()> {
    let (mut strays, mut old, week_ago) = (0, 0, Utc::now() - STRAY_AGE);
    bucket.each_stray(|object| {
        strays += 1;
        old += usize::from(object.uploaded_at < week_ago);
        if strays <= MOST_STRAYS_NAMED {
            println!("Stray: {}, stored on {}", object.key, object.uploaded_at.date_naive());
        }
    })?;
    if strays == 0 {
        println!("Strays: none.");
    } else {
        println!("Strays: {} without a row, {old} over a week old.", counted(strays, "file"));
        println!("  A few are no fault: uploads and deletions leave them, and the Worker removes them after a week.");
        println!("  Many may be recordings that a rewound database has forgotten.");
    }
    Ok(())
}
