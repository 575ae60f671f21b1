//! The `sayso` command.

// First, so that every other module has its macros.
#[macro_use]
mod output;

mod add;
mod backup;
mod client;
mod cloudflare;
mod content;
mod crew;
mod demo;
mod deploy;
mod dev;
mod doctor;
mod export;
mod files;
mod git;
mod home;
mod import;
mod new;
mod restore;
mod stored;
mod verify;

use anyhow::Result;
use clap::{Parser, Subcommand};
use client::Client;
use cloudflare::{Jurisdiction, Target};
use sayso_domain::ids::Language;
use std::{path::PathBuf, process::ExitCode};

/// Collects speech for research from people at home, with their consent.
#[derive(Parser)]
#[command(name = "sayso", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a working program repository
    New {
        dir: PathBuf,
        /// Where npm is to get Sayso: a tarball or a git address. Else, where this copy came from
        #[arg(long, value_name = "SOURCE")]
        from: Option<String>,
    },
    /// List every fault in a program's content, with its file, line and remedy
    Check {
        #[arg(default_value = ".")]
        dir: PathBuf,
        /// Say in Markdown what has changed since this commit, and refuse changes to live consent versions
        #[arg(long, value_name = "REF")]
        against: Option<String>,
        /// Print the faults, tasksets and consents as JSON
        #[arg(long)]
        json: bool,
    },
    /// Start the files of a consent, a version or a taskset
    #[command(subcommand)]
    Add(add::Addition),
    /// Write a program's pages and catalog to DIR/dist
    Build {
        #[arg(default_value = ".")]
        dir: PathBuf,
    },
    /// Print the interface's words as a start for content/words/LANGUAGE.toml
    Words { language: Language },
    /// Print one of Sayso's templates as a start for content/templates/NAME, or list their names
    Template { name: Option<String> },
    /// Serve a program on this machine, and rebuild it when its content changes
    Dev {
        #[arg(default_value = ".")]
        dir: PathBuf,
        /// 0 takes any free port
        #[arg(long, default_value_t = 8787)]
        port: u16,
        /// Delete the participants and recordings of earlier runs first
        #[arg(long)]
        reset: bool,
    },
    /// Fill a running `sayso dev` with synthetic participants and audio
    Demo {
        #[arg(default_value = ".")]
        dir: PathBuf,
        #[arg(long, default_value_t = 40, value_parser = clap::value_parser!(u16).range(1..=500))]
        participants: u16,
    },
    /// Put a program on Cloudflare, and make its database, bucket and keys if it has none
    Deploy {
        #[command(flatten)]
        target: Target,
        /// Keep the database and the recordings there. Only the first deploy can choose
        #[arg(long)]
        jurisdiction: Option<Jurisdiction>,
        /// Check and build, but ask nothing of Cloudflare
        #[arg(long)]
        dry_run: bool,
    },
    /// Check a program's configuration, its Cloudflare account and its running deployment
    #[command(after_help = doctor::HELP)]
    Doctor(Target),
    /// Sign cookies with a new key from now on, without signing anyone out
    RotateKey {
        #[command(flatten)]
        target: Target,
        /// Delete all but the newest key instead. This signs out those who have not come back since it was made
        #[arg(long)]
        retire: bool,
    },
    /// Print a new link that makes its holder an owner of the deployment, for when every owner is locked out
    OwnerLink(Target),
    /// Print a link that signs the owner in to the console, once
    #[command(after_help = client::HELP)]
    Console,
    /// Download the recordings as a dataset
    #[command(after_help = client::HELP)]
    Export(Box<export::Options>),
    /// Bring in a collection that was recorded with another tool
    #[command(after_help = client::HELP)]
    Import(Box<import::Options>),
    /// Check a running program's rows against its files, their checksums, and its counters
    #[command(after_help = client::HELP)]
    Verify(verify::Options),
    /// Copy all that a running program holds into DIR, or bring that copy up to date
    #[command(after_help = client::HELP)]
    Backup(backup::Options),
    /// Put the backup in DIR into a running program that has no participants
    #[command(after_help = client::HELP)]
    Restore(restore::Options),
}

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::New { dir, from } => new::run(&dir, from),
        Command::Check { dir, against, json } => content::check(&dir, against.as_deref(), json),
        Command::Add(addition) => add::run(addition),
        Command::Build { dir } => content::build(&dir),
        Command::Words { language } => content::words(&language),
        Command::Template { name } => content::template(name.as_deref()),
        Command::Dev { dir, port, reset } => dev::run(&dir, port, reset),
        Command::Demo { dir, participants } => demo::run(&dir, participants.into()),
        Command::Deploy { target, jurisdiction, dry_run } => deploy::run(&target, jurisdiction, dry_run),
        Command::Doctor(target) => doctor::run(&target),
        Command::RotateKey { target, retire: false } => deploy::cookie_keys::rotate(&target),
        Command::RotateKey { target, retire: true } => deploy::cookie_keys::retire(&target),
        Command::OwnerLink(target) => deploy::owner::renew(&target),
        Command::Console => Client::from_environment()?.console_link().map(|link| println!("{link}")),
        Command::Export(options) => export::run(&options),
        Command::Import(options) => import::run(&options),
        Command::Verify(options) => verify::run(&options),
        Command::Backup(options) => backup::run(&options),
        Command::Restore(options) => restore::run(&options),
    }
}
