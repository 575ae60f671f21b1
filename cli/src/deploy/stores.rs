//! The database and the bucket. A program that has lost sight of its own is never given empty ones.

use crate::cloudflare::{Account, Config, Jurisdiction, account::BucketState, config::FILE};
use anyhow::{Result, bail, ensure};

pub fn place(jurisdiction: Option<&str>) -> String {
    jurisdiction.map_or("in no jurisdiction".to_owned(), |code| format!("in the jurisdiction {code}"))
}

pub fn check_choice(config: &Config, choice: Option<Jurisdiction>) -> Result<()> {
    let recorded = config.bucket()?.jurisdiction;
    ensure!(
        config.database()?.id.is_none() || choice.is_none_or(|choice| choice.code() == recorded.as_deref()),
        "This program's data is {}, and Cloudflare cannot move it. Leave out --jurisdiction.",
        place(recorded.as_deref())
    );
    Ok(())
}

/// Says whether the database is known to be empty.
pub fn provide(config: &mut Config, account: &Account, choice: Option<Jurisdiction>) -> Result<bool> {
    let Some(id) = config.database()?.id else { return create(config, account, choice).map(|()| true) };
    ensure!(
        account.databases()?.iter().any(|stored| stored.uuid == id),
        "This Cloudflare account has no database {id}, which {FILE} names. Check the account with `npx wrangler whoami`."
    );
    let bucket = config.bucket()?;
    if account.bucket(&bucket)? == BucketState::Missing {
        ensure!(
            !account.has_rows("accounts")?,
            "The database has participants, but there is no bucket {} {}. Restore its name and jurisdiction in {FILE}.",
            bucket.name,
            place(bucket.jurisdiction.as_deref())
        );
        create_bucket(config, account)?;
    }
    Ok(false)
}

fn create(config: &mut Config, account: &Account, choice: Option<Jurisdiction>) -> Result<()> {
    let (name, recorded) = (config.database()?.name, config.bucket()?.jurisdiction);
    let jurisdiction = choice.map_or(recorded.as_deref(), |choice| choice.code());
    // An empty one is what a run leaves that stopped before it could record the ID.
    let found = account.databases()?.into_iter().find(|stored| stored.name == name);
    if let Some(found) = &found {
        if account.has_tables(&name)? {
            bail!(
                "The account has a database {name} that is in use. If it is this program's, add `database_id = \"{}\"` \
                 to [[{}]] in {FILE}. If not, give the Worker, the database and the bucket other names there.",
                found.uuid,
                config.key("d1_databases")
            );
        }
        ensure!(
            found.jurisdiction.as_deref() == jurisdiction,
            "The account has an empty database {name} {}. To have it {}, run `npx wrangler d1 delete {name}` first.",
            place(found.jurisdiction.as_deref()),
            place(jurisdiction)
        );
    }
    // Before anything is made, so that a rerun without the flag keeps to it.
    if jurisdiction != recorded.as_deref() {
        config.record_jurisdiction(jurisdiction)?;
    }
    if account.bucket(&config.bucket()?)? == BucketState::Missing {
        create_bucket(config, account)?;
    }
    let id = match found {
        Some(found) => found.uuid,
        None => {
            println!("Creating the database {name}, {}.", place(jurisdiction));
            account.create_database(&name, jurisdiction)?
        }
    };
    config.record_database(&id)?;
    println!("Recorded the database in {FILE}.");
    Ok(())
}

fn create_bucket(config: &Config, account: &Account) -> Result<()> {
    let bucket = config.bucket()?;
    println!("Creating the bucket {}, {}.", bucket.name, place(bucket.jurisdiction.as_deref()));
    account.create_bucket(&bucket)
}
