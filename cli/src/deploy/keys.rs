//! The keys that a Worker lacks. Cloudflare never gives a secret back, and every account number depends on the
//! identity key, so a copy of that one is on disk before it is sent.

use crate::{
    client::setting,
    cloudflare::{Account, COOKIE_KEY, Config, IDENTITY_KEY, cookie_key_number, is_ci},
    dev::new_secret,
};
use anyhow::{Context, Result, ensure};
use std::{
    collections::{BTreeMap, BTreeSet},
    env,
    fs::{self, DirBuilder},
    io::Write,
    os::unix::fs::DirBuilderExt,
    path::{Path, PathBuf},
};
use tempfile::NamedTempFile;

const SHORTEST: usize = 32;

pub fn provide(config: &Config, account: &Account, present: &BTreeSet<String>, is_new: bool) -> Result<()> {
    let mut missing = BTreeMap::new();
    if !present.contains(IDENTITY_KEY) {
        missing.insert(IDENTITY_KEY, Some(identity_key(config, account, is_new)?));
    }
    // Any one will do. The first may have been retired.
    if !present.iter().any(|name| cookie_key_number(name).is_some()) {
        missing.insert(COOKIE_KEY, Some(new_secret()));
    }
    if missing.is_empty() {
        return Ok(());
    }
    println!("Setting {}.", missing.keys().copied().collect::<Vec<_>>().join(" and "));
    account.change_secrets(&missing)
}

fn identity_key(config: &Config, account: &Account, is_new: bool) -> Result<String> {
    let copy = copy_for(&config.database()?.id.context("The database has no ID")?)?;
    if !copy.try_exists()? {
        ensure!(
            is_new || !account.has_rows("accounts")?,
            "The Worker {} has no {IDENTITY_KEY}, but the database has accounts, which a new key would lock out. \
             If the Worker was renamed, restore its name. If not, put your copy of the key at {} and run this again.",
            config.settings.name,
            copy.display()
        );
        ensure!(
            !is_ci(),
            "The Worker has no {IDENTITY_KEY}, and no copy of one made in CI would last. Run {} on your own machine.",
            config.command("sayso deploy")
        );
        save(&copy, &new_secret()).with_context(|| format!("Could not write {}", copy.display()))?;
    }
    println!("The only copy of {IDENTITY_KEY} that can be read is {}.", copy.display());
    println!("Put it in your team's password manager: if the Worker is ever deleted, nobody can sign in without it.");
    let text = fs::read_to_string(&copy).with_context(|| format!("Could not read {}", copy.display()))?;
    let key = text.lines().find_map(|line| line.trim().strip_prefix(IDENTITY_KEY)?.strip_prefix('='));
    let key = key.filter(|key| key.len() >= SHORTEST);
    Ok(key.with_context(|| format!("{} must have a line {IDENTITY_KEY}=KEY.", copy.display()))?.to_owned())
}

/// Outside the repository, where neither `git add` nor `git clean` reaches. The key belongs with the database.
fn copy_for(database_id: &str) -> Result<PathBuf> {
    let settings = setting("XDG_CONFIG_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".config")));
    let settings = settings.context("Set HOME, so that there is somewhere to keep a copy of the key.")?;
    Ok(settings.join(format!("sayso/keys/{database_id}.env")))
}

/// A temporary file is readable by its owner alone, and stays so.
fn save(copy: &Path, key: &str) -> Result<()> {
    let folder = copy.parent().unwrap_or(copy);
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let mut part = NamedTempFile::new_in(folder)?;
    writeln!(part, "{IDENTITY_KEY}={key}")?;
    part.as_file().sync_all()?;
    Ok(part.persist_noclobber(copy).map(drop)?)
}
