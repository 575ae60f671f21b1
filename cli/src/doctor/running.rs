//! A deployment, as it answers from outside.

use super::findings::Findings;
use crate::client::{Client, code_of};
use sayso_domain::{
    api::{
        ErrorCode,
        deployment::{CheckState, Deployment, Health},
    },
    catalog::CATALOG_PATH,
};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn check(url: &str, token: Option<&str>, findings: &mut Findings) {
    findings.section(url);
    let client = Client::new(url, token.unwrap_or_default());
    let health = client.visit("/api/v1/health").and_then(|mut body| Ok(body.read_json::<Health>()?));
    match &health {
        Ok(Health { version, .. }) if version == VERSION => findings.ok(format!("Sayso {version} is healthy.")),
        Ok(Health { version, .. }) => {
            let remedy = "Deploy to bring it up to date, or run `git pull` and `npm install`.";
            findings.warn(format!("It is healthy, but runs Sayso {version}, and this is {VERSION}."), remedy);
        }
        Err(error) => findings.fail(error, "Mend what it names, and check the address. A new one can take minutes."),
    }
    // A Worker that is down can leave its files public all the same.
    if client.visit(&format!("/{CATALOG_PATH}")).is_ok_and(|body| body.mime_type() == Some("application/json")) {
        let remedy = "Add \"/_catalog/*\" to `run_worker_first` in wrangler.toml, and deploy.";
        findings.fail("Anyone can read the catalog, with the consents that are not live yet.", remedy);
    } else if health.is_ok() {
        findings.ok("The catalog is private.");
    }
    match token {
        _ if health.is_err() => {}
        Some(_) => own_checks(&client, findings),
        None => findings.warn(
            "It was not asked to check its ways to sign in.",
            "Set SAYSO_TOKEN to an admin's token, from Staff and Tokens in the console.",
        ),
    }
}

fn own_checks(client: &Client, findings: &mut Findings) {
    let checks = match client.read::<Deployment>("/deployment") {
        Ok(deployment) => deployment.checks,
        Err(error) if code_of(&error) == Some(ErrorCode::Restoring) => {
            return findings.fail(error, "If the restore was interrupted, run it again with the same backup.");
        }
        Err(error) => return findings.fail(error, "Set SAYSO_TOKEN to the token of an admin of the whole program."),
    };
    for check in checks {
        // Its message includes the remedy.
        let finding = format!("{}: {}", check.name, check.message);
        match check.state {
            CheckState::Ok => findings.ok(finding),
            CheckState::Warning => findings.warn(finding, ""),
            CheckState::Failed => findings.fail(finding, ""),
        }
    }
}
