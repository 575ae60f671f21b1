//! `sayso deploy`. Each step looks before it acts, so a run that stopped anywhere can be run again.

pub mod cookie_keys;
pub mod jurisdiction;
mod key_copy;
mod keys;
pub mod owner;
mod stores;

use crate::{
    cloudflare::{Account, Config, IDENTITY_KEY, Jurisdiction, OWNER_SECRET, Target, config::FILE, is_ci},
    doctor,
};
use anyhow::{Result, ensure};

pub fn run(target: &Target, jurisdiction: Option<Jurisdiction>, dry_run: bool) -> Result<()> {
    let mut config = Config::read(target)?;
    let methods = doctor::require_sound(&config)?;
    check_choice(&config, jurisdiction)?;
    let account = Account::new(&config);
    if dry_run {
        account.rehearse()?;
        return describe(&config, jurisdiction);
    }
    ensure!(
        !is_ci() || config.database()?.id.is_some(),
        "The first deploy makes a key and a link that must not be left in CI. Run {} on your own machine, and commit {FILE}.",
        config.command("sayso deploy")
    );
    let secrets = account.secrets()?.unwrap_or_default();
    let is_new = stores::provide(&mut config, &account, jurisdiction, secrets.contains(IDENTITY_KEY))?;
    keys::provide(&config, &account, &secrets, is_new)?;
    // First, since the running Worker accepts a schema that is ahead, and the new one refuses one that is behind.
    println!("Applying the database's migrations.");
    account.migrate()?;
    println!("Deploying.");
    if let Some(url) = account.deploy()?.filter(|url| Some(url.as_str()) != config.address()) {
        config.record_address(&url)?;
        println!("Recorded the address in {FILE}. Commit it.");
    }
    println!("\nDeployed {} to {}.", config.settings.name, config.address().unwrap_or("its routes"));
    doctor::name_missing_settings(&config, &methods, &secrets);
    // Someone may have deleted the secret once it was spent.
    if !is_ci() && (is_new || (!secrets.contains(OWNER_SECRET) && !account.has_rows("staff")?)) {
        owner::print_new_link(&config, &account)?;
    } else {
        println!("If no owner can sign in, {} prints a link.", config.command("sayso owner-link"));
    }
    keys::name_copy(&config)
}

/// As far as the file can tell, which is all that a dry run has.
fn check_choice(config: &Config, choice: Option<Jurisdiction>) -> Result<()> {
    let (Some(_), Some(recorded)) = (config.database()?.id, config.bucket()?.jurisdiction) else { return Ok(()) };
    ensure!(
        choice.is_none_or(|choice| choice.code() == Some(&recorded)),
        "{FILE} has the data in the jurisdiction {recorded}, and Cloudflare cannot move it. Leave out --jurisdiction."
    );
    Ok(())
}

fn describe(config: &Config, choice: Option<Jurisdiction>) -> Result<()> {
    let (database, bucket) = (config.database()?, config.bucket()?);
    let place = match database.id {
        Some(_) => "in the database's jurisdiction".to_owned(),
        None => jurisdiction::place(jurisdiction::for_new(choice, bucket.jurisdiction.as_deref(), None)),
    };
    let verb = if database.id.is_some() { "Use" } else { "Create, unless they exist," };
    println!("\nNothing was sent to Cloudflare. Without --dry-run, this would:\n");
    println!("  1. {verb} the database {} and the bucket {}, {place}.", database.name, bucket.name);
    println!("  2. Generate the keys that the Worker lacks, and replace none.");
    println!("  3. Apply the database's pending migrations.");
    println!("  4. Deploy the pages, the catalog and the Worker {}.", config.settings.name);
    println!("  5. Print the owner's link, if this is the first time.");
    Ok(())
}
