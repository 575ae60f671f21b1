//! The link that makes its holder an owner. Whoever can set a Worker's secrets can have one.

use crate::{
    cloudflare::{Account, Config, OWNER_SECRET, Target, is_ci},
    dev::new_secret,
};
use anyhow::{Result, ensure};
use std::collections::BTreeMap;

pub fn renew(target: &Target) -> Result<()> {
    ensure!(!is_ci(), "Anyone who can read CI's log could use the link. Run this on your own machine.");
    let config = Config::read(target)?;
    let account = Account::new(&config);
    let (name, deploy) = (&config.settings.name, config.command("sayso deploy"));
    ensure!(account.secrets()?.is_some(), "This account has no Worker {name}. Run {deploy} first.");
    print_new_link(&config, &account)
}

pub fn print_new_link(config: &Config, account: &Account) -> Result<()> {
    let secret = new_secret();
    account.change_secrets(&BTreeMap::from([(OWNER_SECRET, Some(secret.clone()))]))?;
    println!("\n  Owner's link:  {}/admin/#owner={secret}\n", config.address().unwrap_or("https://YOUR-DOMAIN"));
    println!("It works once, for whoever opens it first. An earlier link no longer does.");
    Ok(())
}
