//! The keys that a Worker lacks. Cloudflare never gives a secret back, and every account number depends on the
//! identity key, so a copy of that one is on disk before it is sent.

use super::key_copy;
use crate::{
    cloudflare::{Account, COOKIE_KEY, Config, IDENTITY_KEY, OWNER_SECRET, cookie_key_number, is_ci},
    dev::new_secret,
};
use anyhow::{Context, Result, ensure};
use hmac::{Hmac, Mac};
use sha2::Sha256;
use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

pub fn provide(config: &Config, account: &Account, present: &BTreeSet<String>, is_new: bool) -> Result<()> {
    let mut missing = BTreeMap::new();
    if !present.contains(IDENTITY_KEY) {
        missing.insert(IDENTITY_KEY, Some(identity_key(config, account, is_new)?));
    }
    // Any one will do. The first may have been retired.
    if !present.iter().any(|name| cookie_key_number(name).is_some()) {
        missing.insert(COOKIE_KEY, Some(new_secret()));
    }
    if !missing.is_empty() {
        println!("Setting {}.", missing.keys().copied().collect::<Vec<_>>().join(" and "));
    }
    // A new database does not know that an old link was spent, and a rerun would take it for one that it had printed.
    if is_new && !is_ci() && present.contains(OWNER_SECRET) {
        missing.insert(OWNER_SECRET, None);
    }
    if missing.is_empty() { Ok(()) } else { account.change_secrets(&missing) }
}

pub fn name_copy(config: &Config) -> Result<()> {
    if let Some(copy) = config.database()?.id.as_deref().and_then(key_copy::find) {
        println!("\n  Copy of {IDENTITY_KEY}:  {}\n", copy.display());
        println!("Cloudflare never gives it back, and if the Worker is ever deleted, nobody can sign in without it.");
        println!("Put it in your team's password manager. Then you can delete the file.");
    }
    Ok(())
}

fn identity_key(config: &Config, account: &Account, is_new: bool) -> Result<String> {
    let copy = key_copy::path(&config.database()?.id.context("The database has no ID")?)?;
    let kept = copy.try_exists()?.then(|| key_copy::read(&copy)).transpose()?;
    let known = if is_new { None } else { account.fingerprint()? };
    expect_fit(kept.as_deref(), known.as_deref(), &config.settings.name, &copy)?;
    if let Some(key) = kept {
        return Ok(key);
    }
    ensure!(
        !is_ci(),
        "The Worker has no {IDENTITY_KEY}, and no copy of one made in CI would last. Run {} on your own machine.",
        config.command("sayso deploy")
    );
    let key = new_secret();
    key_copy::save(&copy, &key).with_context(|| format!("Could not write {}", copy.display()))?;
    Ok(key)
}

/// Once a key is set no deploy replaces it, so a wrong one must not be sent.
fn expect_fit(kept: Option<&str>, known: Option<&str>, worker: &str, copy: &Path) -> Result<()> {
    let (Some(known), copy) = (known, copy.display()) else { return Ok(()) };
    let key = kept.with_context(|| {
        format!(
            "The Worker {worker} has no {IDENTITY_KEY}, but the database has accounts, which a new key would lock out. \
             If the Worker was renamed, restore its name. If not, put your copy of the key at {copy} and run this again."
        )
    })?;
    ensure!(
        known.is_empty() || known == fingerprint(key)?,
        "{copy} does not hold the key with which this database's accounts were made, so it was not sent. \
         Put the right one there, and run this again."
    );
    Ok(())
}

/// As the Worker stores it.
fn fingerprint(key: &str) -> Result<String> {
    let mac = Hmac::<Sha256>::new_from_slice(key.as_bytes()).ok().context("The key cannot be used")?;
    Ok(hex::encode(mac.chain_update("fingerprint:").finalize().into_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// HMAC-SHA256 of `fingerprint:` under the key `right`.
    const KNOWN: &str = "22b1e53b08a7355431a01e9b201bd93eb1d0384264856d69ca1f4261fb993014";

    #[test]
    fn accounts_get_only_the_key_that_made_them() {
        let fit = |kept, known| expect_fit(kept, known, "study", Path::new("copy")).map_err(|error| error.to_string());
        assert_eq!(fit(Some("right"), Some(KNOWN)), Ok(()));
        assert_eq!(fit(Some("any"), Some("")), Ok(()));
        assert_eq!(fit(None, None), Ok(()));
        assert!(fit(Some("wrong"), Some(KNOWN)).unwrap_err().contains("was not sent"));
        for known in [KNOWN, ""] {
            assert!(fit(None, Some(known)).unwrap_err().contains("a new key would lock out"));
        }
    }
}
