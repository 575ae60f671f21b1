//! The content, and the copy of Sayso that a deploy would ship.

use super::findings::Findings;
use crate::{cloudflare::Config, content, home};
use anyhow::Result;
use chrono::Utc;
use sayso_domain::sign_in::SignIn;
use sayso_sitegen::Severity;
use std::{collections::BTreeSet, fs, path::Path};

/// Gives the ways to sign in that the content asks for.
pub fn check(config: &Config, findings: &mut Findings) -> Result<SignIn> {
    let checked = sayso_sitegen::check(&content::files(&config.dir)?, &home::theme()?, Utc::now());
    for fault in &checked.faults {
        match fault.severity {
            Severity::Error => findings.fail(fault, ""),
            Severity::Warning => findings.warn(fault, ""),
        }
    }
    if checked.errors() == 0 {
        findings.ok("The content has no errors.");
    }
    installation(config, findings)?;
    Ok(checked.program.catalog.sign_in)
}

/// The names of the migrations that this version of Sayso needs.
pub fn migrations() -> Result<BTreeSet<String>> {
    Ok(migrations_in(&home::folder()?.join("worker/migrations")))
}

fn migrations_in(folder: &Path) -> BTreeSet<String> {
    let names =
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok());
    names.filter(|name| name.ends_with(".sql")).collect()
}

fn installation(config: &Config, findings: &mut Findings) -> Result<()> {
    let (main, version) = (config.dir.join(&config.settings.main), env!("CARGO_PKG_VERSION"));
    let code = |main: &Path| fs::read(main.with_file_name("index_bg.wasm")).ok();
    let folder = config.database().ok().map(|database| config.dir.join(database.migrations_dir.unwrap_or_default()));
    if !main.is_file() {
        let remedy = format!("Run `npm install` in {}.", config.dir.display());
        findings.fail(format!("The Worker is not at {}.", main.display()), remedy);
    } else if code(&main) != code(&home::folder()?.join("build/worker/index.js")) {
        let problem =
            format!("The Worker at {} is not the one that goes with this command, {version}.", main.display());
        findings.fail(problem, "Run `npx sayso` from the program's own folder.");
    } else if folder.is_some_and(|folder| migrations().ok() != Some(migrations_in(&folder))) {
        let remedy = "Set `migrations_dir = \"node_modules/sayso/worker/migrations\"`.";
        findings.fail(format!("[[{}]] does not name Sayso's migrations.", config.key("d1_databases")), remedy);
    } else {
        findings.ok(format!("The Worker and its migrations are those of Sayso {version}."));
    }
    Ok(())
}
