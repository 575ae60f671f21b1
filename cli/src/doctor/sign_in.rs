//! The settings that a program's ways to sign in need, each of which may be a variable or a secret.

use super::findings::Findings;
use crate::cloudflare::{Config, config::FILE};
use sayso_domain::sign_in::{EMAIL, SignIn};
use std::collections::BTreeSet;

const SENDER: &str = "MAIL_FROM";

pub fn check_binding(config: &Config, findings: &mut Findings) {
    let mut names = config.settings.send_email.iter().filter_map(|binding| binding.get("name")?.as_str());
    if config.settings.vars.contains_key(SENDER) && !names.any(|name| name == "EMAIL") {
        let remedy = format!("Add [[{}]] with `name = \"EMAIL\"` to {FILE}.", config.key("send_email"));
        findings.fail(format!("{SENDER} is set, but the Worker could not send mail."), remedy);
    }
}

pub fn check_settings(config: &Config, sign_in: &SignIn, secrets: &BTreeSet<String>, findings: &mut Findings) {
    let mail = sign_in.offers(EMAIL).then(|| (EMAIL, SENDER.to_owned()));
    let providers = sign_in.providers.iter().flat_map(|provider| {
        ["CLIENT_ID", "CLIENT_SECRET"].map(|ending| (provider.id.as_str(), provider.setting(ending)))
    });
    let is_set = |name: &String| secrets.contains(name) || config.settings.vars.contains_key(name);
    for (method, name) in mail.into_iter().chain(providers).filter(|(_, name)| !is_set(name)) {
        let problem = format!("Nobody can sign in with {method}, since {name} is not set.");
        let remedy = match name.ends_with("_SECRET") {
            true => format!("Run {}.", config.command(&format!("wrangler secret put {name}"))),
            false => format!("Add it to [{}] in {FILE}, and deploy.", config.key("vars")),
        };
        // Otherwise it is one of several that staff have.
        if sign_in.offers(method) { findings.fail(problem, remedy) } else { findings.warn(problem, remedy) }
    }
}
