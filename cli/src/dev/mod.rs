//! `sayso dev`: the real Worker on workerd, with its data in `DIR/.sayso/`.

mod runner;
mod state;
mod watch;

use crate::{
    client::{Client, code_of},
    content, home,
};
use anyhow::{Context, Result, bail};
use runner::Runner;
use sayso_domain::api::ErrorCode;
use state::State;
pub use state::{Address, FOLDER, new_secret};
use std::{path::Path, sync::mpsc};

enum Event {
    ContentChanged,
    RunnerStopped,
}

pub fn run(dir: &Path, port: u16, reset: bool) -> Result<()> {
    let dir = dir.canonicalize().with_context(|| format!("There is no folder {}", dir.display()))?;
    let theme = home::theme()?;
    let (events, inbox) = mpsc::channel();
    watch::content(&dir, events.clone());
    let (program, mut site) = content::compile(&dir, &theme)?;
    let mut state = State::open(&dir, reset)?;
    let owner_secret = new_secret();
    let mut runner = Runner::start(&state, port, &owner_secret, events)?;
    let url = runner.serve(&state.stage(&site)?)?;
    let owner_token = Client::claim_owner(&url, owner_secret)?;
    let client = Client::new(&url, &owner_token);
    let console = match client.console_link() {
        Err(error) if code_of(&error) == Some(ErrorCode::Restoring) => {
            "closed until `npx sayso restore` has finished".to_owned()
        }
        link => link?,
    };
    warn_of_edited_versions(&client);
    let language = program.catalog.languages.first().context("The program has no language")?;
    println!("\n{} is running.\n", program.catalog.name);
    println!("  Participants:  {url}/{language}/");
    println!("  Console:       {console}");
    println!("  Mail:          {url}/_inbox/\n");
    println!("The console's link works once; `npx sayso console` prints another. Press Ctrl+C to stop.");
    state.publish(&Address { url, owner_token })?;

    while let Ok(Event::ContentChanged) = inbox.recv() {
        match content::compile(&dir, &theme) {
            Ok((_, rebuilt)) if rebuilt == site => println!("Checked. Nothing has changed."),
            Ok((_, rebuilt)) => {
                site = rebuilt;
                runner.serve(&state.stage(&site)?)?;
                warn_of_edited_versions(&client);
                println!("Rebuilt.");
            }
            Err(error) => eprintln!("{error:#} Still serving the last good build."),
        }
    }
    bail!(runner::STOPPED)
}

/// Only the database knows what has been agreed to, so checking the files cannot find this.
fn warn_of_edited_versions(client: &Client) {
    for edited in client.stats().iter().flat_map(|stats| &stats.consents).filter(|version| version.changed) {
        let (id, version) = (&edited.id, &edited.version);
        println!(
            "consents/{id}: warning: `{version}` was edited after someone agreed to it, so nobody more can agree."
        );
        println!("  fix: Restore its file and put the new text in a new version, or start again with --reset.");
    }
}
