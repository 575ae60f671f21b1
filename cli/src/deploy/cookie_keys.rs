//! `sayso rotate-key`. The key with the highest number signs cookies, and all of them verify.

use crate::{
    cloudflare::{Account, COOKIE_KEY, Config, Target, cookie_key_number},
    dev::new_secret,
};
use anyhow::{Context, Result};
use std::collections::BTreeMap;

pub fn rotate(target: &Target) -> Result<()> {
    let config = Config::read(target)?;
    let account = Account::new(&config);
    let ((newest, _), _) = newest_and_older(&config, &account)?;
    let name = format!("{COOKIE_KEY}_{}", u64::from(newest) + 1);
    account.change_secrets(&BTreeMap::from([(name.as_str(), Some(new_secret()))]))?;
    println!("{name} signs cookies from now on. Nobody was signed out.");
    println!("Once people have been back, {} deletes the older keys.", config.command("sayso rotate-key --retire"));
    Ok(())
}

pub fn retire(target: &Target) -> Result<()> {
    let config = Config::read(target)?;
    let account = Account::new(&config);
    let ((_, newest), older) = newest_and_older(&config, &account)?;
    if older.is_empty() {
        println!("{newest} is the only key, so there is none to retire.");
        return Ok(());
    }
    account.change_secrets(&older.iter().map(|name| (name.as_str(), None)).collect())?;
    println!("Deleted {}. Those who have not been back since {newest} was made must sign in again.", older.join(", "));
    Ok(())
}

fn newest_and_older(config: &Config, account: &Account) -> Result<((u32, String), Vec<String>)> {
    let secrets = account.secrets()?.unwrap_or_default();
    let mut keys: BTreeMap<_, _> =
        secrets.into_iter().filter_map(|name| Some((cookie_key_number(&name)?, name))).collect();
    let none = || format!("{} has no key yet. Run {} first.", config.settings.name, config.command("sayso deploy"));
    Ok((keys.pop_last().with_context(none)?, keys.into_values().collect()))
}
