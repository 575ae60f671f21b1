//! `sayso doctor`. It changes nothing.

mod account;
mod bindings;
mod findings;
mod folder;
mod routes;
mod running;
mod sign_in;

use crate::{
    client::setting,
    cloudflare::{Config, Target, config::FILE},
    dev::Address,
};
use anyhow::{Result, ensure};
use findings::Findings;
use sayso_domain::sign_in::SignIn;
use std::collections::BTreeSet;

pub const HELP: &str = "Without --env or SAYSO_URL, it checks the folder's running `sayso dev` if there is one, and \
    asks nothing of Cloudflare. With an admin's token in SAYSO_TOKEN, a deployment also checks itself.";

pub fn run(target: &Target) -> Result<()> {
    ensure!(target.dir.is_dir(), "There is no folder {}.", target.dir.display());
    let (url, token) = (setting("SAYSO_URL"), setting("SAYSO_TOKEN"));
    let local = Address::read(&target.dir).filter(|_| target.env.is_none() && url.is_none());
    let can_do_without = target.env.is_none() && (local.is_some() || url.is_some());
    let config = (target.dir.join(FILE).exists() || !can_do_without).then(|| Config::read(target)).transpose()?;

    let mut findings = Findings::default();
    findings.section("This folder");
    if let Some(config) = &config {
        let methods = check_folder(config, &mut findings)?;
        if local.is_none() {
            findings.section("The Cloudflare account");
            account::check(config, &methods, &mut findings);
        }
    } else {
        findings
            .warn(format!("There is no {FILE} here."), "To deploy, copy one from a folder that `sayso new` writes.");
    }
    let recorded = || config.as_ref()?.address().map(str::to_owned);
    let (url, token) =
        local.map_or_else(|| (url.or_else(recorded), token), |dev| (Some(dev.url), Some(dev.owner_token)));
    match url {
        Some(url) => running::check(&url, token.as_deref(), &mut findings),
        None => findings.warn("No address is recorded, so nothing running was checked.", "Deploy, or set SAYSO_URL."),
    }
    findings.conclude()
}

/// For a deploy: prints only what is wrong with the folder.
pub fn require_sound(config: &Config) -> Result<SignIn> {
    let mut findings = Findings::only_faults();
    let methods = check_folder(config, &mut findings)?;
    ensure!(!findings.has_failures(), "Nothing was deployed.");
    Ok(methods)
}

/// These stop no deploy, since a provider wants the program's address before it gives them out.
pub fn name_missing_settings(config: &Config, methods: &SignIn, secrets: &BTreeSet<String>) {
    sign_in::check_settings(config, methods, secrets, &mut Findings::only_faults());
}

fn check_folder(config: &Config, findings: &mut Findings) -> Result<SignIn> {
    bindings::check(config, findings)?;
    sign_in::check_binding(config, findings);
    folder::check(config, findings)
}
