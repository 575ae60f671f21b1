//! A program's wrangler.toml, held to Sayso's own. After an upgrade, this is what names the lines to add.

use super::{findings::Findings, routes};
use crate::{
    cloudflare::{Config, IDENTITY_KEY, OWNER_SECRET, Target, config::FILE, cookie_key_number},
    home,
};
use anyhow::Result;
use toml::{Table, Value};

pub fn check(config: &Config, findings: &mut Findings) -> Result<()> {
    let before = findings.failures;
    needs(config, &model_for(config)?, findings);
    privacy(config, findings);
    separation(config, findings)?;
    if findings.failures == before {
        findings.ok(format!("{FILE} gives {} what it needs, and keeps the catalog private.", config.settings.name));
    }
    Ok(())
}

/// In a checkout the program's file is Sayso's own, so it is held to the one that `sayso new` writes.
fn model_for(config: &Config) -> Result<Config> {
    let home = home::folder()?.canonicalize()?;
    let dir = if config.dir.canonicalize()? == home { home.join("cli/template") } else { home };
    Config::read(&Target { dir, env: None })
}

fn needs(config: &Config, model: &Config, findings: &mut Findings) {
    let (own, model) = (&config.settings, &model.settings);
    if own.name.is_empty() {
        findings.fail(format!("{FILE} does not name the Worker."), "Add `name = \"my-study\"` at its top.");
    }
    for missing in [config.database().err(), config.bucket().err()].into_iter().flatten() {
        findings.fail(missing, "Restore it from git, or copy it from a folder that `sayso new` writes.");
    }
    if !own.build.contains_key("command") {
        findings.fail(
            "A deploy would not build the pages.",
            "Set `command = \"npx --no-install sayso build\"` in [build].",
        );
    }
    for key in ["directory", "binding"] {
        if let Some(wanted) = model.assets.get(key).filter(|wanted| own.assets.get(key) != Some(wanted)) {
            findings.fail("The Worker would not find its catalog.", format!("Set `{key} = {wanted}` in [assets]."));
        }
    }
    let objects = format!("`bindings` in [{}]", config.key("durable_objects"));
    let lists = [
        (
            "A Durable Object is not bound.",
            objects.as_str(),
            list(&own.durable_objects, "bindings"),
            list(&model.durable_objects, "bindings"),
        ),
        ("A Durable Object would not be created.", "[[migrations]]", &own.migrations, &model.migrations),
        (
            "Scheduled work would not run.",
            "`crons` in [triggers]",
            list(&own.triggers, "crons"),
            list(&model.triggers, "crons"),
        ),
    ];
    for (problem, place, own, model) in lists {
        for missing in model.iter().filter(|wanted| !own.contains(wanted)) {
            findings.fail(problem, format!("Add {missing} to {place}."));
        }
    }
    if own.compatibility_date < model.compatibility_date {
        let remedy = format!("Set `compatibility_date = \"{}\"`.", model.compatibility_date);
        findings.warn("The Worker was tested with a later runtime.", remedy);
    }
    if own.assets.get("run_worker_first") != Some(&Value::Boolean(true)) {
        let paths = list(&own.assets, "run_worker_first");
        for missing in list(&model.assets, "run_worker_first").iter().filter(|wanted| !paths.contains(wanted)) {
            let effect = if is_catalog(missing) { "would be public" } else { "would not reach the Worker" };
            findings
                .fail(format!("{missing} {effect}."), format!("Add it to `run_worker_first` in [assets] of {FILE}."));
        }
        // An exception wins over every other line.
        for exception in paths.iter().filter(|path| path.as_str().is_some_and(|path| path.starts_with('!'))) {
            findings.fail(format!("{exception} could make the catalog public."), "Remove it from `run_worker_first`.");
        }
    }
}

fn privacy(config: &Config, findings: &mut Findings) {
    let observability = &config.settings.observability;
    let logs = |key: &str| observability.get("logs")?.get(key)?.as_bool();
    if logs("enabled").or_else(|| observability.get("enabled")?.as_bool()) != Some(true) {
        findings.warn("No logs are kept.", "Set `enabled = true` in [observability].");
    } else if logs("invocation_logs") != Some(false) {
        let remedy = "Set `invocation_logs = false` in [observability.logs].";
        findings.fail("Cloudflare would log participants' IP addresses, and every URL.", remedy);
    }
    let is_secret =
        |name: &&String| [IDENTITY_KEY, OWNER_SECRET].contains(&name.as_str()) || cookie_key_number(name).is_some();
    for name in config.settings.vars.keys().filter(is_secret) {
        let remedy = format!("Remove it from [{}]. Secrets stay out of git.", config.key("vars"));
        findings.fail(format!("The variable {name} would replace the secret of that name."), remedy);
    }
    for name in config.settings.vars.keys().filter(|name| name.ends_with("_CLIENT_SECRET")) {
        let remedy = format!("Move it to {}.", config.command(&format!("wrangler secret put {name}")));
        findings.warn(format!("{name} can be read by anyone who can read the repository."), remedy);
    }
}

/// Staging's sweep of stray audio, its erasures and its test data must never reach production.
fn separation(config: &Config, findings: &mut Findings) -> Result<()> {
    let all = [None].into_iter().chain(config.environments.iter().cloned().map(Some));
    for env in all.filter(|env| *env != config.env) {
        let other = Config::read(&Target { dir: config.dir.clone(), env })?;
        let (own, theirs) = (&config.settings, &other.settings);
        let databases = config.database().ok().zip(other.database().ok());
        let buckets = config.bucket().ok().zip(other.bucket().ok());
        let shared = [
            ("Worker", own.name == theirs.name),
            ("database", databases.is_some_and(|(a, b)| a.name == b.name || (a.id.is_some() && a.id == b.id))),
            ("bucket", buckets.is_some_and(|(a, b)| a.name == b.name)),
            ("route's host", routes::share_a_host(own, theirs)),
        ];
        let [this, that] = [config, &other].map(|config| config.env.as_deref().unwrap_or("production"));
        for (thing, _) in shared.iter().filter(|(_, is_shared)| *is_shared) {
            findings.fail(format!("{this} and {that} share a {thing}."), format!("Give each its own in {FILE}."));
        }
    }
    Ok(())
}

fn list<'a>(table: &'a Table, key: &str) -> &'a [Value] {
    table.get(key).and_then(Value::as_array).map_or(&[], Vec::as_slice)
}

fn is_catalog(path: &Value) -> bool {
    path.as_str().is_some_and(|path| path.starts_with("/_catalog"))
}
