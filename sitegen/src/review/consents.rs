//! Who must answer what, and from when.

use super::{
    Comparison, Effects,
    live_versions::origin,
    phrases::{from, moment, people, quoted, quoted_up_to},
    privacy,
};
use crate::{
    Checked,
    read::consents::{is_draft, settings_path},
};
use ego_tree::iter::Edge;
use sayso_domain::catalog::{Consent, Version};
use scraper::{Html, Node};
use std::collections::HashSet;

/// A paragraph's last word can be the one that changed.
const MAX_PARAGRAPH_CHARS: usize = 10_000;

pub fn compare(comparison: &mut Comparison<'_>) {
    let (before, after) = (&comparison.before.program, &comparison.after.program);
    let title = |consent: &Consent| format!("Consent {} ({})", quoted(&consent.description), consent.id);
    for consent in &after.catalog.consents {
        let (old, mut effects) = (before.catalog.consent(&consent.id), Effects(Vec::new()));
        match old {
            Some(old) => terms(comparison, old, consent, &mut effects),
            None => effects.say(format!("A new {} consent for {}.", kind(consent), people(&consent.audience))),
        }
        for at in 0..consent.versions.len() {
            version(comparison, old, consent, at, &mut effects);
        }
        let is_gone = |old: &&Version| consent.versions.iter().all(|version| version.id != old.id);
        for gone in old.iter().flat_map(|old| &old.versions).filter(is_gone) {
            effects.say(format!("Version {}, dated {}, is removed.", gone.id, moment(gone.live)));
            comparison.headline(format!("version {} of {} removed", gone.id, consent.id));
        }
        comparison.add(title(consent), effects);
    }
    for gone in before.catalog.consents.iter().filter(|old| after.tree.get(&settings_path(&old.id)).is_none()) {
        let mut effects = Effects(Vec::new());
        effects.say(format!("It is removed, so {} are not asked.", people(&gone.audience)));
        comparison.headline(format!("consent {} removed", gone.id));
        comparison.add(title(gone), effects);
    }
}

fn kind(consent: &Consent) -> &'static str {
    if consent.optional { "optional" } else { "required" }
}

fn terms(comparison: &mut Comparison<'_>, old: &Consent, new: &Consent, effects: &mut Effects) {
    let (id, were, are) = (&new.id, people(&old.audience), people(&new.audience));
    if were != are {
        effects.say(format!("It is now for {are}; it was for {were}. Those who are new to it are asked."));
        comparison.headline(format!("consent {id} is now for {are}"));
    }
    if old.optional != new.optional {
        let result = if new.optional { "can record without it" } else { "who have not agreed to it cannot record" };
        effects.say(format!("It becomes {}: {are} {result}.", kind(new)));
        comparison.headline(format!("consent {id} becomes {}", kind(new)));
    }
    if old.description != new.description {
        effects.say(format!("Its heading was {}.", quoted(&old.description)));
        comparison.headline(format!("consent {id} has a new heading"));
    }
}

fn version(
    comparison: &mut Comparison<'_>,
    old: Option<&Consent>,
    consent: &Consent,
    at: usize,
    effects: &mut Effects,
) {
    let (new, now) = (&consent.versions[at], comparison.now);
    let (name, was) = (&new.id, old.and_then(|old| old.versions.iter().find(|version| version.id == new.id)));
    if was.is_none_or(|was| (was.live, was.allow_old) != (new.live, new.allow_old)) {
        let (headline, result) = consequence(consent, at, old.is_some_and(|old| old.live(now).is_some()), comparison);
        let what = match was {
            None => "is new".to_owned(),
            Some(was) if is_draft(was.live) => "was a draft".to_owned(),
            Some(was) if was.live != new.live => format!("was dated {}", moment(was.live)),
            Some(_) => format!("now has allow_old = {}", new.allow_old),
        };
        effects.say(format!("Version {name} {what}. {result}"));
        headline.into_iter().for_each(|headline| comparison.headline(headline));
    }
    let earlier = was.or(at.checked_sub(1).map(|at| &consent.versions[at]));
    privacy::terms(
        comparison,
        consent,
        new,
        &earlier.map(|earlier| earlier.terms.clone()).unwrap_or_default(),
        effects,
    );
    let text = paragraphs(comparison.after, new);
    if let Some(was) = was.filter(|was| was.sha256 != new.sha256) {
        let state = if was.live <= now { "live" } else { "scheduled" };
        effects.say(format!("The text of the {state} version {name} is edited."));
        comparison.headline(format!("the {state} version {name} of {} is edited", consent.id));
        differences(&paragraphs(comparison.before, was), &text, "its earlier text", effects);
    } else if let Some(previous) = at.checked_sub(1).map(|at| &consent.versions[at]).filter(|_| was.is_none()) {
        differences(&paragraphs(comparison.after, previous), &text, previous.id.as_str(), effects);
    } else if let Some(origin) = origin(comparison.after, consent, new).filter(|_| was.is_none()) {
        effects.say(format!("Read its text in {}.", origin.path));
    }
}

/// For the summary, and in full.
fn consequence(consent: &Consent, at: usize, was_live: bool, comparison: &Comparison<'_>) -> (Option<String>, String) {
    let (version, now, id) = (&consent.versions[at], comparison.now, &consent.id);
    let (who, when) = (people(&consent.audience), from(version.live, now));
    let is_first = at == 0 || (!was_live && version.live <= now);
    let (headline, detail) = if is_draft(version.live) {
        return (Some(format!("a draft of {id}, which nobody is asked yet")), "It is a draft: nobody is asked.".into());
    } else if consent.versions.get(at + 1).is_some_and(|next| next.live <= now) {
        if was_live
            && at > 0
            && !version.allow_old
            && consent.published(now)[at + 1..].iter().all(|later| later.allow_old)
        {
            let headline = format!("{who} who agreed to an older version must consent again {when}");
            return (Some(headline.clone()), format!("{headline}, since this one ends what later ones allowed."));
        }
        let result =
            "A later version is live, so nobody is asked this one. Earlier agreements count only if it allows.";
        return (was_live.then(|| format!("a past version added to {id}")), result.to_owned());
    } else if is_first && consent.optional {
        (format!("{who} are asked a new optional consent {when}"), "They can record whatever they answer.")
    } else if is_first {
        (format!("{who} must give a new consent {when}"), "They cannot record until they agree.")
    } else if version.allow_old {
        (format!("{who} who have yet to agree get a new text {when}"), "Earlier agreements still count.")
    } else if consent.optional {
        (format!("{who} are asked an optional consent again {when}"), "Those who said no are not asked again.")
    } else {
        (format!("{who} must consent again {when}"), "They cannot record until they agree.")
    };
    let result = format!("{headline}. {detail}");
    (Some(headline), result)
}

fn differences(old: &[String], new: &[String], than: &str, effects: &mut Effects) {
    let only_in = |these: &[String], others: &[String]| -> Vec<String> {
        let others: HashSet<_> = others.iter().collect();
        these
            .iter()
            .filter(|paragraph| !others.contains(paragraph))
            .map(|paragraph| quoted_up_to(paragraph, MAX_PARAGRAPH_CHARS))
            .collect()
    };
    if old == new {
        effects.say(format!("Its words are the same as those of {than}."));
    }
    effects.show(format!("Paragraphs that {than} does not have:"), only_in(new, old));
    effects.show(format!("Paragraphs of {than} that are gone:"), only_in(old, new));
}

/// The words as participants see them. Git shows a new version as a whole new file, and Word's HTML as noise.
fn paragraphs(checked: &Checked, version: &Version) -> Vec<String> {
    const BLOCKS: [&str; 11] = ["p", "li", "tr", "div", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"];
    let page = Html::parse_fragment(checked.program.consent_texts.get(&version.sha256).map_or("", String::as_str));
    let mut text = String::new();
    for edge in page.tree.root().traverse() {
        let (Edge::Open(node) | Edge::Close(node)) = edge;
        match (node.value(), matches!(edge, Edge::Open(_))) {
            (Node::Text(words), true) => text.push_str(words),
            (Node::Element(element), opens) => match (element.name(), element.attr("href")) {
                ("s" | "del" | "strike", _) => text.push_str(if opens { "[struck out: " } else { "]" }),
                (_, Some(address)) if !opens => text.extend([" [link to ", address, "]"]),
                ("br" | "td" | "th", _) => text.push(' '),
                (name, _) => text.extend(BLOCKS.contains(&name).then_some('\0')),
            },
            _ => {}
        }
    }
    let spaced = text.split('\0').map(|paragraph| paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
    spaced.filter(|paragraph| !paragraph.is_empty()).collect()
}
