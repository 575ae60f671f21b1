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

pub const NO_NODE: &str = "Could not start Node.js. Run this command as `npx sayso`";

/// The Node.js that the launcher chose, since the machine's own may be too old for Cloudflare's tools.
pub fn node() -> Command {
    let program = env::var_os("SAYSO_NODE").map(PathBuf::from).or_else(|| installed("node/bin/node").ok());
    Command::new(program.unwrap_or("node".into()))
}

/// One of `cli/runner/`'s programs. A package has them bundled, since Node.js runs no TypeScript in node_modules.
pub fn script(name: &str) -> Result<PathBuf> {
    let source = folder()?.join(format!("cli/runner/{name}.ts"));
    Ok(if source.exists() { source } else { folder()?.join(format!("build/runner/{name}.js")) })
}

/// A file of one of Sayso's npm dependencies, however far up npm has hoisted it.
pub fn installed(file: &str) -> Result<PathBuf> {
    let found = folder()?.ancestors().map(|folder| folder.join("node_modules").join(file)).find(|path| path.exists());
    found.with_context(|| format!("node_modules/{file} is missing. Run `npm install`."))
}
