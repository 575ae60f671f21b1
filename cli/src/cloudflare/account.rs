//! What Sayso asks of a Cloudflare account. Something is missing only if Cloudflare says so: any other failure, and
//! any answer that cannot be read, is an error.

use super::{
    Config,
    config::{Bucket, DATABASE, unless_blank},
    wrangler::Wrangler,
};
use crate::home;
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
};
use tempfile::NamedTempFile;

const NO_SUCH_BUCKET: &str = "[code: 10006]";

pub struct Account {
    wrangler: Wrangler,
    worker: String,
}

#[derive(Deserialize)]
pub struct StoredDatabase {
    pub uuid: String,
    pub name: String,
    #[serde(default, deserialize_with = "unless_blank")]
    pub jurisdiction: Option<String>,
}

pub enum BucketState {
    Missing,
    Private,
    /// With the command that closes it.
    Public {
        remedy: String,
    },
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

#[derive(Deserialize)]
struct Rows {
    results: Vec<Named>,
}

/// A line of the file that wrangler writes for other programs.
#[derive(Deserialize)]
struct Event {
    #[serde(rename = "type")]
    kind: String,
    version_id: Option<String>,
    #[serde(default)]
    targets: Vec<String>,
}

impl Account {
    pub fn new(config: &Config) -> Self {
        Self { wrangler: Wrangler::new(config), worker: config.settings.name.clone() }
    }

    pub fn databases(&self) -> Result<Vec<StoredDatabase>> {
        self.wrangler.ask(&["d1", "list", "--json"])?.list()
    }

    /// Gives its ID.
    pub fn create_database(&self, name: &str, jurisdiction: Option<&str>) -> Result<String> {
        let reply = self.wrangler.ask(&within(&["d1", "create", name], jurisdiction))?;
        let id = reply.text()?.lines().find_map(|line| line.strip_prefix("database_id = \"")?.strip_suffix('"'));
        Ok(id.with_context(|| reply.not_understood())?.to_owned())
    }

    pub fn tables(&self, database: &str) -> Result<Vec<String>> {
        let own = "name NOT GLOB '_cf_*' AND name NOT GLOB 'sqlite_*'";
        self.names(database, "sqlite_master", &format!("SELECT name FROM sqlite_master WHERE type = 'table' AND {own}"))
    }

    pub fn has_rows(&self, table: &str) -> Result<bool> {
        Ok(!self.names(DATABASE, table, &format!("SELECT 'row' AS name FROM {table} LIMIT 1"))?.is_empty())
    }

    /// Of the key that made the accounts, if there are any. It is empty if the database has not kept it.
    pub fn fingerprint(&self) -> Result<Option<String>> {
        let kept = "SELECT value FROM settings WHERE settings.name = 'identity_key'";
        let query = format!("SELECT coalesce(({kept}), '') AS name FROM accounts LIMIT 1");
        Ok(self.names(DATABASE, "accounts", &query)?.pop())
    }

    /// Not `wrangler d1 migrations list`, which writes to the database and answers with a drawing.
    pub fn applied_migrations(&self) -> Result<Vec<String>> {
        self.names(DATABASE, "d1_migrations", "SELECT name FROM d1_migrations")
    }

    pub fn migrate(&self) -> Result<()> {
        self.wrangler.ask(&["d1", "migrations", "apply", DATABASE, "--remote"])?.text().map(drop)
    }

    /// Not `wrangler r2 bucket info`, which also needs leave to read the account's analytics.
    pub fn bucket(&self, Bucket { name, jurisdiction, .. }: &Bucket) -> Result<BucketState> {
        let reply = self.wrangler.ask(&within(&["r2", "bucket", "dev-url", "get", name], jurisdiction.as_deref()))?;
        if reply.failed_with(NO_SUCH_BUCKET) {
            return Ok(BucketState::Missing);
        }
        let public = |words: &[&str]| {
            let remedy = format!("Run `npx wrangler r2 bucket {}`.", within(words, jurisdiction.as_deref()).join(" "));
            Ok(BucketState::Public { remedy })
        };
        if reply.text()?.contains("Public access is enabled") {
            return public(&["dev-url", "disable", name]);
        }
        ensure!(reply.text()?.contains("URL is disabled"), reply.not_understood());
        let reply = self.wrangler.ask(&within(&["r2", "bucket", "domain", "list", name], jurisdiction.as_deref()))?;
        match enabled_domains(reply.text()?).with_context(|| reply.not_understood())?.first() {
            Some(domain) => public(&["domain", "remove", name, "--domain", domain]),
            None => Ok(BucketState::Private),
        }
    }

    pub fn create_bucket(&self, Bucket { name, jurisdiction, .. }: &Bucket) -> Result<()> {
        self.wrangler.ask(&within(&["r2", "bucket", "create", name], jurisdiction.as_deref()))?.text().map(drop)
    }

    /// Their names, or nothing if there is no such Worker.
    pub fn secrets(&self) -> Result<Option<BTreeSet<String>>> {
        let reply = self.wrangler.ask(&["secret", "list", "--format", "json"])?;
        if reply.failed_with(&format!("Worker \"{}\"", self.worker)) && reply.failed_with("If this is a new Worker") {
            return Ok(None);
        }
        Ok(Some(reply.list::<Named>()?.into_iter().map(|secret| secret.name).collect()))
    }

    /// In one request, through a pipe. `None` deletes. If there is no Worker yet, wrangler makes an empty one.
    pub fn change_secrets(&self, secrets: &BTreeMap<&str, Option<String>>) -> Result<()> {
        let reply = self.wrangler.tell(&["secret", "bulk"], &serde_json::to_string(secrets)?)?;
        // It also exits with 0 when it has done nothing.
        let output = reply.text()?;
        let is_done = |name: &&str| output.lines().any(|line| line.ends_with(&format!("secret for key: {name}")));
        ensure!(secrets.keys().all(is_done), reply.not_understood());
        Ok(())
    }

    /// Gives the Worker's address, if it has a host to itself. Wrangler keeps the terminal, to ask its questions.
    pub fn deploy(&self) -> Result<Option<String>> {
        let record = NamedTempFile::new()?;
        let status = self.wrangler.command(&["deploy"])?.env("WRANGLER_OUTPUT_FILE_PATH", record.path()).status();
        ensure!(status.context(home::NO_NODE)?.success(), "`wrangler deploy` failed. See its message above.");
        let record = fs::read_to_string(record.path())?;
        let mut events = record.lines().filter_map(|line| serde_json::from_str::<Event>(line).ok());
        let done = events.find(|event| event.kind == "deploy" && event.version_id.is_some());
        let targets = done.context("`wrangler deploy` stopped without deploying.")?.targets;
        let domain = targets.iter().find_map(|target| Some(target.split_once(" (custom domain")?.0));
        let given = targets.iter().find(|target| target.starts_with("https://") && !target.contains(['*', ' ']));
        Ok(domain.map(|host| format!("https://{host}")).or(given.cloned()))
    }

    pub fn rehearse(&self) -> Result<()> {
        let status = self.wrangler.command(&["deploy", "--dry-run"])?.status().context(home::NO_NODE)?;
        ensure!(status.success(), "`wrangler deploy --dry-run` failed. See its message above.");
        Ok(())
    }

    /// A table that has not been made yet has no rows.
    fn names(&self, database: &str, table: &str, query: &str) -> Result<Vec<String>> {
        let reply = self.wrangler.ask(&["d1", "execute", database, "--remote", "--json", "--command", query])?;
        if reply.failed_with(&format!("no such table: {table}")) {
            return Ok(Vec::new());
        }
        let rows = reply.list::<Rows>()?.pop().with_context(|| reply.not_understood())?;
        Ok(rows.results.into_iter().map(|row| row.name).collect())
    }
}

fn within<'a>(words: &[&'a str], jurisdiction: Option<&'a str>) -> Vec<&'a str> {
    words.iter().copied().chain(jurisdiction.into_iter().flat_map(|code| ["--jurisdiction", code])).collect()
}

/// From `wrangler r2 bucket domain list`, which has no JSON. Nothing if it cannot be read.
fn enabled_domains(listing: &str) -> Option<Vec<&str>> {
    let values = |label: &'static str| listing.lines().filter_map(move |line| Some(line.strip_prefix(label)?.trim()));
    let domains: Vec<_> = values("domain:").zip(values("enabled:")).collect();
    let is_understood = !domains.is_empty() || listing.contains("There are no custom domains");
    is_understood.then(|| domains.into_iter().filter(|(_, enabled)| *enabled != "No").map(|(name, _)| name).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_enabled_domain_is_public_and_an_unknown_listing_proves_nothing() {
        let listing = "domain:   a.example\nenabled:  No\n\ndomain:   b.example\nenabled:  Yes\n";
        assert_eq!(enabled_domains(listing), Some(vec!["b.example"]));
        assert_eq!(enabled_domains("There are no custom domains connected to this bucket."), Some(vec![]));
        assert_eq!(enabled_domains("Listing custom domains connected to bucket 'study'..."), None);
    }
}
