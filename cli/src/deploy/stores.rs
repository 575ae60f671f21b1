//! The database and the bucket. A program that has lost sight of its own is never given empty ones.

use super::{
    jurisdiction::{self, place},
    key_copy,
};
use crate::cloudflare::{
    Account, Config, IDENTITY_KEY, Jurisdiction,
    account::BucketState,
    config::{Bucket, FILE},
};
use anyhow::{Context, Result, bail, ensure};

const WRANGLERS_TABLE: &str = "d1_migrations";
/// Enough to know a database of Sayso's by.
const OWN_TABLES: [&str; 3] = ["agreements", "participants", "recordings"];

/// Says whether the database is new: it has no table yet.
pub fn provide(config: &mut Config, account: &Account, choice: Option<Jurisdiction>, has_key: bool) -> Result<bool> {
    let Some(id) = config.database()?.id else { return create(config, account, choice, has_key).map(|()| true) };
    let stored = account.databases()?.into_iter().find(|stored| stored.uuid == id).with_context(|| {
        format!("This Cloudflare account has no database {id}, which {FILE} names. Check the account with `npx wrangler whoami`.")
    })?;
    let (name, code) = (config.database()?.name, stored.jurisdiction.as_deref());
    ensure!(
        stored.name == name,
        "{FILE} names the database {name}, but its `database_id` is that of {}. Nothing was deployed. \
         Find the right ID with `npx wrangler d1 list`.",
        stored.name
    );
    jurisdiction::expect_agreement(code, choice, config.bucket()?.jurisdiction.as_deref())?;
    let tables = account.tables(&id)?;
    if tables.iter().all(|table| table == WRANGLERS_TABLE) {
        expect_no_other_database(config, Some(&id), has_key)?;
    } else {
        ensure!(
            OWN_TABLES.iter().all(|own| tables.iter().any(|table| table == own)),
            "The database {name} holds tables that are not Sayso's. Nothing was deployed. Name another in {FILE}."
        );
    }
    provide_bucket(config, account, code, tables.is_empty())?;
    Ok(tables.is_empty())
}

/// Before an empty database is used. A key's copy for it shows that the key came from a run which stopped midway.
fn expect_no_other_database(config: &Config, empty: Option<&str>, has_key: bool) -> Result<()> {
    ensure!(
        !has_key || empty.and_then(key_copy::find).is_some(),
        "The account has a Worker {} with an {IDENTITY_KEY}, and this would point it at an empty database. Nothing was \
         changed. If it is this program's, find its database with `npx wrangler d1 list`, and put the `database_id` in \
         [[{}]] in {FILE}. If not, give this Worker another name there. If a first deploy stopped midway, finish it \
         on the machine where it began.",
        config.settings.name,
        config.key("d1_databases")
    );
    Ok(())
}

fn create(config: &mut Config, account: &Account, choice: Option<Jurisdiction>, has_key: bool) -> Result<()> {
    let (name, recorded) = (config.database()?.name, config.bucket()?.jurisdiction);
    let table = config.key("d1_databases");
    // An empty one is what a run leaves that stopped before it could record the ID.
    let found = account.databases()?.into_iter().find(|stored| stored.name == name);
    let (found_id, found_code) = found.map_or((None, None), |found| (Some(found.uuid), found.jurisdiction));
    let code = jurisdiction::for_new(choice, recorded.as_deref(), found_code.as_deref());
    if let Some(id) = &found_id {
        ensure!(
            account.tables(id)?.is_empty(),
            "The account has a database {name} that is in use. If it is this program's, add `database_id = \"{id}\"` \
             to [[{table}]] in {FILE}. If not, give the Worker, the database and the bucket other names there."
        );
        ensure!(
            found_code.as_deref() == code,
            "The account has an empty database {name} {}. To have it {}, run `npx wrangler d1 delete {name}` first.",
            place(found_code.as_deref()),
            place(code)
        );
    }
    expect_no_other_database(config, found_id.as_deref(), has_key)?;
    provide_bucket(config, account, code, true)?;
    let id = match found_id {
        Some(id) => id,
        None => {
            println!("Creating the database {name}, {}.", place(code));
            account.create_database(&name, code)?
        }
    };
    config.record_database(&id)?;
    println!("Recorded the database in {FILE}.");
    Ok(())
}

fn provide_bucket(config: &mut Config, account: &Account, code: Option<&str>, is_new: bool) -> Result<()> {
    let mut bucket: Bucket = config.bucket()?;
    let recorded = std::mem::replace(&mut bucket.jurisdiction, code.map(str::to_owned));
    let (name, place) = (&bucket.name, place(code));
    let state = account.bucket(&bucket)?;
    match &state {
        BucketState::Public { remedy } => bail!(
            "The bucket {name} is public, so anyone could fetch the recordings. Nothing was deployed. \
             {remedy} If the bucket serves something else, name another in {FILE} instead."
        ),
        BucketState::Missing => ensure!(
            is_new || !account.has_rows("accounts")?,
            "The database has participants, but there is no bucket {name} {place}, where the database is. \
             Restore its name in {FILE}."
        ),
        BucketState::Private if is_new => println!(
            "Using the bucket {name}, {place}, which exists already. If it is not this program's, name another in {FILE}."
        ),
        BucketState::Private => {}
    }
    // Before anything is made, so that a rerun without the flag keeps to it.
    if recorded != bucket.jurisdiction {
        config.record_jurisdiction(code)?;
        println!("Recorded the jurisdiction in {FILE}.");
    }
    if matches!(state, BucketState::Missing) {
        println!("Creating the bucket {name}, {place}.");
        account.create_bucket(&bucket)?;
    }
    Ok(())
}
