//! Where Sayso's own files are.

use anyhow::{Context, Result};
use sayso_sitegen::Theme;
use std::{env, path::PathBuf, process::Command};

/// `SAYSO_HOME` if the launcher set it; else the checkout that holds this program.
pub fn folder() -> Result<PathBuf> {
    let around_program = || {
        let program = env::current_exe().ok()?;
        program.ancestors().find(|folder| folder.join("cli/runner").is_dir()).map(PathBuf::from)
    };
    env::var_os("SAYSO_HOME").map(PathBuf::from).or_else(around_program).context("Run this command as `npx sayso`.")
}

pub fn theme() -> Result<Theme> {
    Theme::load(&folder()?.join("build/web")).context("Sayso's pages are not built. Run `npm run build`")
}

pub const NO_NODE: &str = "Could not start Node.js. Run `npm run build`";

/// The pinned Node.js, since the machine's own may be too old for workerd's tools.
pub fn node() -> Result<Command> {
    let pinned = folder()?.join("node_modules/node/bin/node");
    Ok(Command::new(if pinned.exists() { pinned } else { "node".into() }))
}
