//! The database, the bucket and the secrets.

use super::{findings::Findings, folder, sign_in};
use crate::{
    cloudflare::{Account, COOKIE_KEY, Config, IDENTITY_KEY, account::BucketState, config::FILE, cookie_key_number},
    deploy::jurisdiction,
};
use anyhow::Result;
use sayso_domain::sign_in::SignIn;

pub fn check(config: &Config, methods: &SignIn, findings: &mut Findings) {
    let Some(id) = config.database().ok().and_then(|database| database.id) else {
        let remedy = format!("Run {}, and commit {FILE}.", config.command("sayso deploy"));
        return findings.warn("No database is recorded, so this has not been deployed yet.", remedy);
    };
    let account = Account::new(config);
    let asked = database(config, &account, &id, findings)
        .and_then(|()| bucket(config, &account, findings))
        .and_then(|()| secrets(config, &account, methods, findings));
    if let Err(error) = asked {
        findings.fail(error, "Check the connection, and what `npx wrangler whoami` says you may do.");
    }
}

fn database(config: &Config, account: &Account, id: &str, findings: &mut Findings) -> Result<()> {
    let Some(stored) = account.databases()?.into_iter().find(|stored| stored.uuid == id) else {
        findings.fail(format!("There is no database {id}."), "Check the account with `npx wrangler whoami`.");
        return Ok(());
    };
    if stored.jurisdiction != config.bucket()?.jurisdiction {
        let code = stored.jurisdiction.as_deref();
        let problem = format!("The database is {}, and the bucket that is bound is not.", jurisdiction::place(code));
        findings.fail(problem, jurisdiction::remedy(code));
    }
    let applied = account.applied_migrations()?;
    let pending: Vec<_> = folder::migrations()?.into_iter().filter(|name| !applied.contains(name)).collect();
    if pending.is_empty() {
        findings.ok(format!("The database {} has every migration.", stored.name));
    } else {
        let remedy = format!("Run {}.", config.command("sayso deploy"));
        findings.fail(format!("The database {} lacks {}.", stored.name, pending.join(", ")), remedy);
    }
    Ok(())
}

fn bucket(config: &Config, account: &Account, findings: &mut Findings) -> Result<()> {
    let bucket = config.bucket()?;
    let name = &bucket.name;
    match account.bucket(&bucket)? {
        BucketState::Private => findings.ok(format!("The bucket {name} has no public address.")),
        BucketState::Missing => {
            findings.fail(format!("There is no bucket {name}."), format!("Check its name and jurisdiction in {FILE}."));
        }
        BucketState::Public { remedy } => {
            findings.fail(format!("Anyone can fetch the recordings in the bucket {name}."), remedy);
        }
    }
    Ok(())
}

fn secrets(config: &Config, account: &Account, methods: &SignIn, findings: &mut Findings) -> Result<()> {
    let deploy = format!("Run {}.", config.command("sayso deploy"));
    let Some(secrets) = account.secrets()? else {
        findings.fail(format!("There is no Worker {}.", config.settings.name), deploy);
        return Ok(());
    };
    let cookie_keys = secrets.iter().filter(|name| cookie_key_number(name).is_some()).count();
    for (name, is_set) in [(IDENTITY_KEY, secrets.contains(IDENTITY_KEY)), (COOKIE_KEY, cookie_keys > 0)] {
        if is_set {
            findings.ok(format!("The Worker has its {name}."));
        } else {
            findings.fail(format!("The Worker has no {name}."), &deploy);
        }
    }
    sign_in::check_settings(config, methods, &secrets, findings);
    if cookie_keys > 1 {
        let remedy = format!("Once people have been back, run {}.", config.command("sayso rotate-key --retire"));
        findings.warn("Cookies under an older key are still accepted.", remedy);
    }
    Ok(())
}
