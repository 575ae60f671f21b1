//! `sayso check` and `sayso build`, and the commands that print what a program can replace.

use crate::{git, home, output::Stdout};
use anyhow::{Context, Result, ensure};
use chrono::Utc;
use sayso_domain::{
    catalog::Consent,
    ids::{Language, TasksetId},
    task::Task,
};
pub use sayso_sitegen::review::counted;
use sayso_sitegen::{
    Checked, Fault, Program, Site, Theme, Tree,
    review::{self, Review},
};
use serde::Serialize;
use std::{
    io::{self, Write},
    path::Path,
};

#[derive(Serialize)]
struct Findings<'a> {
    faults: &'a [Fault],
    tasksets: Vec<TasksetFindings<'a>>,
    consents: &'a [Consent],
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<Review>,
}

#[derive(Serialize)]
struct TasksetFindings<'a> {
    id: &'a TasksetId,
    name: &'a str,
    language: &'a Language,
    archived: bool,
    tasks: &'a [Task],
}

pub fn check(dir: &Path, against: Option<&str>, json: bool) -> Result<()> {
    let (tree, now) = (files(dir)?, Utc::now());
    let earlier = against.map(|reference| git::tree_at(dir, reference)).transpose()?;
    let mut checked = sayso_sitegen::check(&tree, &home::theme()?, now);
    let changes = earlier.map(|earlier| {
        let before = sayso_sitegen::check_content(&earlier.checked_out_like(&tree), now);
        let (changes, faults) = review::compare(&before, &checked, now);
        checked.faults.extend(faults);
        checked.faults.sort();
        changes
    });
    let mut output = io::BufWriter::new(Stdout);
    if json {
        serde_json::to_writer(&mut output, &findings(&checked, changes))?;
        writeln!(output)?;
    } else if let Some(changes) = changes {
        output.write_all(review::markdown(&changes, &checked.faults).as_bytes())?;
    } else {
        checked.faults.iter().try_for_each(|fault| writeln!(output, "{fault}"))?;
        if checked.errors() == 0 {
            writeln!(output, "No errors in {}.", summary(&checked.program))?;
        }
    }
    output.flush()?;
    refuse_errors(&checked)
}

pub fn build(dir: &Path) -> Result<()> {
    let (program, site) = compile(dir, &home::theme()?)?;
    let out = dir.join("dist");
    site.write(&out)?;
    println!("Built {} into {}", summary(&program), out.display());
    Ok(())
}

pub fn words(language: &Language) -> Result<()> {
    let words = sayso_sitegen::starting_words(&home::theme()?, language);
    Ok(Stdout.write_all(toml::to_string(&words)?.as_bytes())?)
}

pub fn template(name: Option<&str>) -> Result<()> {
    let templates = home::theme()?.templates;
    let names = || templates.keys().map(String::as_str).collect::<Vec<_>>().join(", ");
    let Some(name) = name else { return Ok(writeln!(Stdout, "{}", names())?) };
    let text = templates.get(name).with_context(|| format!("There is no template {name}. There are {}.", names()))?;
    Ok(Stdout.write_all(text.as_bytes())?)
}

/// Prints the faults, and fails if any is an error.
pub fn compile(dir: &Path, theme: &Theme) -> Result<(Program, Site)> {
    let checked = sayso_sitegen::check(&files(dir)?, theme, Utc::now());
    checked.faults.iter().for_each(|fault| eprintln!("{fault}"));
    refuse_errors(&checked)?;
    let site = Site::build(&checked.program, theme)?;
    Ok((checked.program, site))
}

pub fn files(dir: &Path) -> Result<Tree> {
    ensure!(dir.is_dir(), "There is no folder {}.", dir.display());
    Ok(Tree::on_disk(dir))
}

fn refuse_errors(checked: &Checked) -> Result<()> {
    ensure!(checked.errors() == 0, "Found {}.", counted(checked.errors(), "error"));
    Ok(())
}

fn findings(Checked { program, faults }: &Checked, changes: Option<Review>) -> Findings<'_> {
    let tasksets = program.catalog.tasksets.iter().map(|taskset| TasksetFindings {
        id: &taskset.id,
        name: &taskset.name,
        language: &taskset.language,
        archived: taskset.archived,
        tasks: program.lists.get(&taskset.id).map_or(&[], |list| &list.tasks),
    });
    Findings { faults, tasksets: tasksets.collect(), consents: &program.catalog.consents, changes }
}

fn summary(Program { catalog, lists, .. }: &Program) -> String {
    let (consents, tasksets) = (counted(catalog.consents.len(), "consent"), counted(catalog.tasksets.len(), "taskset"));
    format!("{consents} and {tasksets} with {}", counted(lists.values().map(|list| list.tasks.len()).sum(), "task"))
}
