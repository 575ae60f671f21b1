//! `sayso add`: starts the files of a consent, a version or a taskset.

use crate::content;
use anyhow::{Context, Result, anyhow, ensure};
use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use clap::{Args, Subcommand};
use sayso_domain::{
    Time,
    ids::{ConsentId, Language, Tag},
    task::TaskType,
};
use sayso_sitegen::{
    MAX_FILE_BYTES, Severity,
    change::{self, Change, Edit, NewConsent, NewTaskset, NewVersion, RuleDraft, Upload},
};
use std::{
    fs::{self, File},
    io::Write,
    path::{Path, PathBuf},
};

#[derive(Subcommand)]
pub enum Addition {
    /// Start a consent, as a draft unless --live is given
    Consent {
        id: String,
        #[arg(default_value = ".")]
        dir: PathBuf,
        /// The heading of its page [default: from the ID]
        #[arg(long)]
        description: Option<String>,
        #[command(flatten)]
        audience: Audience,
        /// People can record without agreeing to it
        #[arg(long)]
        optional: bool,
        #[command(flatten)]
        version: Wording,
    },
    /// Start the next version of a consent from its latest text, as a draft unless --live is given
    Version {
        consent: ConsentId,
        #[arg(default_value = ".")]
        dir: PathBuf,
        #[command(flatten)]
        version: Wording,
        /// A yes to the version before still counts
        #[arg(long)]
        allow_old: bool,
    },
    /// Start a taskset
    Taskset {
        id: String,
        #[arg(default_value = ".")]
        dir: PathBuf,
        /// [default: from the ID]
        #[arg(long)]
        name: Option<String>,
        #[command(flatten)]
        audience: Audience,
        /// A .txt, .csv, .tsv or .xlsx file to take the prompts from
        #[arg(long, value_name = "FILE")]
        prompts: Option<PathBuf>,
        /// Give all its prompts to those who enroll. --tag implies it
        #[arg(long, requires = "prompts")]
        enroll: bool,
    },
}

#[derive(Args)]
pub struct Audience {
    /// [default: the program's first]
    #[arg(long)]
    language: Option<Language>,
    /// Only for people with this tag. Repeat it for several
    #[arg(long = "tag", value_name = "TAG")]
    tags: Vec<Tag>,
}

#[derive(Args)]
pub struct Wording {
    /// A .md or .html file to take the text from
    #[arg(long, value_name = "FILE")]
    text: Option<PathBuf>,
    /// When it goes live: 2027-03-01 for midnight UTC, or 2027-03-01T09:00:00+01:00
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    live: Option<Time>,
}

pub fn run(addition: Addition) -> Result<()> {
    let (Addition::Consent { dir, .. } | Addition::Version { dir, .. } | Addition::Taskset { dir, .. }) = &addition;
    let (dir, now) = (dir.clone(), Utc::now());
    let before = sayso_sitegen::check_content(&content::files(&dir)?, now);
    let usual = before.program.catalog.languages.first();
    let usual = usual.context("Run this in a program's folder, where content/program.toml names the languages.")?;
    let (change, file) = change_for(addition, usual)?;
    let given = file.map(|file| read(&file).map(|bytes| (file.to_string_lossy().into_owned(), bytes))).transpose()?;
    let upload = given.as_ref().map(|(name, bytes)| Upload { name, bytes });
    let proposal = change::propose(&before, &change, upload, now);
    proposal.faults.iter().for_each(|fault| eprintln!("{fault}"));
    let is_sound = proposal.faults.iter().all(|fault| fault.severity != Severity::Error);
    let review = proposal.review.filter(|_| is_sound).context("Nothing was written.")?;
    // New files first, so that a failure leaves no settings that name a missing file.
    for edit in [true, false].iter().flat_map(|new| proposal.edits.iter().filter(move |edit| edit.is_new == *new)) {
        write(&dir, edit).with_context(|| format!("Could not write {}", edit.path))?;
        println!("{} {}", if edit.is_new { "Wrote" } else { "Changed" }, edit.path);
    }
    println!("{}", review.summary);
    Ok(())
}

fn change_for(addition: Addition, usual: &Language) -> Result<(Change, Option<PathBuf>)> {
    let parts = |Audience { language, tags }: Audience| {
        (language.as_ref().unwrap_or(usual).to_string(), tags.iter().map(Tag::to_string).collect::<Vec<_>>())
    };
    Ok(match addition {
        Addition::Consent { id, description, audience, optional, version: Wording { text, live }, .. } => {
            ensure!(live.is_none() || text.is_some(), "--live needs --text, since a placeholder must not go live.");
            let ((language, tags), description) = (parts(audience), description.unwrap_or_else(|| title(&id)));
            (Change::NewConsent(NewConsent { id, description, language, optional, tags, live }), text)
        }
        Addition::Version { consent, version: Wording { text, live }, allow_old, .. } => {
            (Change::NewVersion(NewVersion { consent, live, allow_old }), text)
        }
        Addition::Taskset { id, name, audience, prompts, enroll, .. } => {
            let ((language, tags), name) = (parts(audience), name.unwrap_or_else(|| title(&id)));
            let has_rule = enroll || !tags.is_empty();
            let rules = Vec::from_iter(has_rule.then(|| RuleDraft {
                priority: 1,
                tags,
                pick: "all".into(),
                ..RuleDraft::default()
            }));
            let (usual, instructions) = (TaskType::Read, String::new());
            (Change::NewTaskset(NewTaskset { id, name, language, usual, instructions, rules }), prompts)
        }
    })
}

fn title(id: &str) -> String {
    let spaced = id.replace(['-', '_'], " ");
    let mut letters = spaced.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn parse_time(text: &str) -> Result<Time> {
    let midnight = |_| text.parse::<NaiveDate>().map(|date| date.and_time(NaiveTime::MIN).and_utc());
    let time = DateTime::parse_from_rfc3339(text).map(|time| time.to_utc()).or_else(midnight);
    time.map_err(|_| anyhow!("write it like 2027-03-01, or with a time and a zone like 2027-03-01T09:00:00+01:00"))
}

fn read(file: &Path) -> Result<Vec<u8>> {
    let unreadable = || format!("Could not read {}", file.display());
    let size = fs::metadata(file).with_context(unreadable)?.len();
    ensure!(size <= MAX_FILE_BYTES, "{} is larger than the limit of 50,000,000 bytes.", file.display());
    fs::read(file).with_context(unreadable)
}

fn write(dir: &Path, Edit { path, text, is_new }: &Edit) -> std::io::Result<()> {
    let file = dir.join(path);
    let Some(text) = text else { return fs::remove_file(file) };
    fs::create_dir_all(file.parent().unwrap_or(dir))?;
    if *is_new { File::create_new(file)?.write_all(text.as_bytes()) } else { fs::write(file, text) }
}
