//! What the running Worker can tell of its own configuration, for `sayso doctor` and the console.

use super::{staff_methods_on, store};
use crate::{
    auth::secrets,
    counters, erasure,
    http::{Call, Error, Result},
    platform::{self, mail::Mailer},
    proofs::{
        access::Application,
        discovery::{self, Client},
    },
    staff,
};
use chrono::TimeDelta;
use sayso_domain::{
    access::Scope,
    api::deployment::{Check, CheckState},
    catalog::CATALOG_PATH,
    sign_in::{EMAIL, LINK, Provider},
};

type Finding = Result<(CheckState, String)>;

pub async fn touch_stores(call: &Call) -> Result<()> {
    let bucket = platform::bucket(&call.env)
        .map_err(|_| Error::misconfigured("wrangler.toml needs an R2 bucket bound as FILES."))?;
    let unwell = |what: &str| Error::misconfigured(format!("{what} did not answer."));
    store::last_cron(&call.db()?).await.map_err(|_| unwell("D1"))?;
    bucket.head(CATALOG_PATH).await.map_err(|_| unwell("R2"))?;
    call.catalog().await.map(drop)
}

pub async fn run(call: &Call) -> Result<Vec<Check>> {
    let mut findings = vec![
        ("Storage".to_owned(), storage(call).await),
        ("Signing keys".to_owned(), keys(call)),
        ("Scheduled work".to_owned(), cron(call).await),
        ("Stray files".to_owned(), strays(call).await),
        ("Owners".to_owned(), owners(call).await),
        ("Staff sign-in".to_owned(), staff_sign_in(call).await),
        ("Mail".to_owned(), mail(call).await),
    ];
    for provider in &call.catalog().await?.sign_in.providers {
        findings.push((provider.name.clone(), reach(call, provider).await));
    }
    if let Some(application) = Application::of(&call.env).transpose() {
        findings.push(("Cloudflare Access".to_owned(), access(application).await));
    }
    let check = |(name, finding): (String, Finding)| {
        let (state, message) = finding.unwrap_or_else(|error| (CheckState::Failed, error.to_string()));
        Check { name, state, message }
    };
    Ok(findings.into_iter().map(check).collect())
}

fn ok(message: impl Into<String>) -> Finding {
    Ok((CheckState::Ok, message.into()))
}

fn warn(message: impl Into<String>) -> Finding {
    Ok((CheckState::Warning, message.into()))
}

async fn storage(call: &Call) -> Finding {
    touch_stores(call).await?;
    counters::totals(&call.env, &Scope::Program).await?;
    ok("D1, R2, the counters and the catalog answer, and the schema is up to date.")
}

fn keys(call: &Call) -> Finding {
    let mut older = secrets::cookie_keys(&call.env);
    older.iter().try_for_each(|name| secrets::read(&call.env, name).map(drop))?;
    let newest = older.pop().unwrap_or_default();
    let also =
        if older.is_empty() { String::new() } else { format!(" Those signed with {} still work.", older.join(", ")) };
    ok(format!("{newest} signs cookies.{also}"))
}

async fn cron(call: &Call) -> Finding {
    match store::last_cron(&call.db()?).await? {
        Some(ran) if call.now - ran < TimeDelta::minutes(20) => ok("It has run in the last 20 minutes."),
        Some(ran) => {
            warn(format!("It last ran at {}. Check [triggers] in wrangler.toml.", ran.format("%Y-%m-%d %H:%M UTC")))
        }
        None => warn("It has not run yet. After a first deploy that can take 20 minutes; `sayso dev` never runs it."),
    }
}

async fn strays(call: &Call) -> Finding {
    let Some(strays) = erasure::halting_strays(&call.db()?).await? else {
        return ok("Files that failed uploads leave are removed after a week.");
    };
    let message = format!(
        "R2 has files that no row in D1 names ({strays}), so none is being removed. If D1 was put back or restored, they are recordings that it has lost. `sayso verify` lists them, and `--remove-strays` removes them."
    );
    Ok((CheckState::Failed, message))
}

async fn owners(call: &Call) -> Finding {
    match staff::count_reachable_owners(&call.db()?).await? {
        0 => warn("No owner has an email address. Add yours under Staff in the console."),
        1 => warn("There is one owner. With a second, losing a mailbox does not need a new OWNER_SECRET."),
        owners => ok(format!("There are {owners} owners.")),
    }
}

async fn staff_sign_in(call: &Call) -> Finding {
    let methods = staff_methods_on(call).await?;
    let names: Vec<_> = methods.iter().map(|method| method.id.as_str()).collect();
    if names.iter().all(|&name| name == LINK) {
        return warn("Staff need a new link each time. Set up mail, a provider or Cloudflare Access.");
    }
    ok(format!("Staff can use: {}.", names.join(", ")))
}

async fn mail(call: &Call) -> Finding {
    let is_needed = call.catalog().await?.sign_in.offers(EMAIL) || platform::setting(&call.env, "MAIL_FROM").is_some();
    match Mailer::new(&call.env) {
        Ok(mailer) => ok(format!("It comes from {}. Only a sign-in shows whether it arrives.", mailer.from)),
        Err(error) if is_needed => Err(error),
        Err(_) => ok("None is sent, and participants need none."),
    }
}

async fn reach(call: &Call, provider: &Provider) -> Finding {
    Client::at(&call.env, provider)?;
    discovery::endpoints(provider).await?;
    let found = format!("{} answers. It must allow the redirect URI {}/callback/.", provider.issuer, call.origin());
    if provider.can_prove_addresses() {
        return ok(found);
    }
    warn(format!("{found} Without `email_domains` it proves no address, so staff cannot use it."))
}

async fn access(application: Result<Application>) -> Finding {
    let application = application?;
    ok(format!("{} publishes its keys ({}).", application.team, application.count_keys().await?))
}
