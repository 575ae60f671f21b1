//! `sayso check` and `sayso build`, and the commands that print what a program can replace.

use crate::home;
use anyhow::{Context, Result, ensure};
use chrono::Utc;
use sayso_domain::{
    catalog::Consent,
    ids::{Language, TasksetId},
    task::Task,
};
use sayso_sitegen::{Checked, Fault, Program, Site, Theme};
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
}

#[derive(Serialize)]
struct TasksetFindings<'a> {
    id: &'a TasksetId,
    name: &'a str,
    language: &'a Language,
    tasks: &'a [Task],
}

pub fn check(dir: &Path, json: bool) -> Result<()> {
    let checked = read(dir, &home::theme()?)?;
    let mut output = io::BufWriter::new(io::stdout().lock());
    if json {
        serde_json::to_writer(&mut output, &findings(&checked))?;
        writeln!(output)?;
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
    Ok(io::stdout().write_all(toml::to_string(&words)?.as_bytes())?)
}

pub fn template(name: Option<&str>) -> Result<()> {
    let templates = home::theme()?.templates;
    let names = || templates.keys().map(String::as_str).collect::<Vec<_>>().join(", ");
    let Some(name) = name else { return Ok(writeln!(io::stdout(), "{}", names())?) };
    let text = templates.get(name).with_context(|| format!("There is no template {name}. There are {}.", names()))?;
    Ok(io::stdout().write_all(text.as_bytes())?)
}

/// Prints the faults, and fails if any is an error.
pub fn compile(dir: &Path, theme: &Theme) -> Result<(Program, Site)> {
    let checked = read(dir, theme)?;
    checked.faults.iter().for_each(|fault| eprintln!("{fault}"));
    refuse_errors(&checked)?;
    let site = Site::build(&checked.program, theme)?;
    Ok((checked.program, site))
}

fn read(dir: &Path, theme: &Theme) -> Result<Checked> {
    ensure!(dir.is_dir(), "There is no folder {}.", dir.display());
    Ok(sayso_sitegen::check(dir, theme, Utc::now()))
}

fn refuse_errors(checked: &Checked) -> Result<()> {
    ensure!(checked.errors() == 0, "Found {}.", counted(checked.errors(), "error"));
    Ok(())
}

fn findings(Checked { program, faults }: &Checked) -> Findings<'_> {
    let tasksets = program.catalog.tasksets.iter().map(|taskset| TasksetFindings {
        id: &taskset.id,
        name: &taskset.name,
        language: &taskset.language,
        tasks: program.tasks.get(&taskset.id).map_or(&[], Vec::as_slice),
    });
    Findings { faults, tasksets: tasksets.collect(), consents: &program.catalog.consents }
}

fn summary(Program { catalog, tasks, .. }: &Program) -> String {
    let (consents, tasksets) = (counted(catalog.consents.len(), "consent"), counted(catalog.tasksets.len(), "taskset"));
    format!("{consents} and {tasksets} with {}", counted(tasks.values().map(Vec::len).sum(), "task"))
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
