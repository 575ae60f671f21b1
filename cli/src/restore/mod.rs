//! `sayso restore`: puts a backup into a deployment that has no participants.

mod checking;
mod sending;

use crate::{
    backup::{
        folder::Folder,
        manifest::{Contents, Manifest},
    },
    client::{Client, code_of, persist},
    content::counted,
};
use anyhow::{Context, Result, anyhow, bail};
use clap::{Args, value_parser};
use sayso_domain::api::{ErrorCode, backup::NewRestore};
use serde::de::IgnoredAny;
use std::{path::PathBuf, thread, time::Duration};

#[derive(Args)]
pub struct Options {
    /// A folder that `sayso backup` wrote
    dir: PathBuf,
    /// Only check that the backup is whole. This needs no deployment
    #[arg(long)]
    check: bool,
    /// Uploads at once
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u8).range(1..=32))]
    jobs: u8,
}

pub fn run(options: &Options) -> Result<()> {
    let (folder, dir) = (Folder::to_read(&options.dir)?, options.dir.display());
    let (Manifest { origin, contents, .. }, id) =
        folder.manifest()?.with_context(|| format!("{dir} is not a backup: it has no manifest.json."))?;
    let contents = contents.with_context(|| format!("No backup into {dir} has finished. Run `sayso backup` again."))?;
    let client = (!options.check).then(owners_client).transpose()?;
    let never_had = checking::expect_whole(&folder, &contents, options.jobs)?;
    for key in &never_had {
        eprintln!("Warning: {key} was lost before it could be backed up.");
    }
    let (date, files) = (contents.date(), counted(contents.file_count() as usize - never_had.len(), "file"));
    let Some(client) = client else {
        println!("The backup of {date} is whole: {files}.");
        return Ok(());
    };

    let restore = NewRestore { id, origin };
    persist(|| client.post("/restore", &restore))?;
    let sent = send(&client, &folder, &contents, options.jobs).map_err(|error| {
        anyhow!("{error:#}\nThe deployment stays closed until the restore has finished. Run this again to go on.")
    })?;
    println!("Restored the backup of {date} to {}: {files}, {sent} newly sent.\n", client.url());
    println!("It is open again, and this token still works. Next:");
    println!("  1. Run `sayso verify`.");
    println!("  2. Repeat any withdrawal, deletion or erasure since {date}, unless the bucket's own log has it.");
    println!("  3. Look through Staff in the console: members and tokens are back as they were then.");
    Ok(())
}

/// Checking a large backup takes hours, so a wrong address or token should be found first.
fn owners_client() -> Result<Client> {
    let client = Client::from_environment()?;
    match persist(|| client.read::<IgnoredAny>("/restore/files?limit=1")) {
        Err(error) if code_of(&error) == Some(ErrorCode::Forbidden) => {
            bail!("{error}\nOnly an owner can restore. Set SAYSO_TOKEN to an owner's token.")
        }
        Err(error) if code_of(&error) != Some(ErrorCode::CannotRestore) => Err(error),
        _ => Ok(client),
    }
}

fn send(client: &Client, folder: &Folder, contents: &Contents, jobs: u8) -> Result<usize> {
    let sent = sending::files(client, folder, contents, jobs)?;
    sending::rows(client, folder, contents)?;
    loop {
        // It is busy for as long as it repeats the erasures in the bucket's log, a few at each call.
        let finish = || match client.post_bytes("/restore/finish", &[]) {
            Err(error) if code_of(&error) == Some(ErrorCode::Busy) => Ok(false),
            outcome => outcome.map(|_| true),
        };
        if persist(finish)? {
            return Ok(sent);
        }
        thread::sleep(Duration::from_millis(100));
    }
}
