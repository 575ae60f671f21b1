//! The program's own settings, its sign-up form, its rating scales, and the rest of `content/`.

use super::{
    Comparison, Effects,
    phrases::{counted, language, quoted},
    privacy,
};
use crate::read::journal::PATH as JOURNAL;
use sayso_domain::{
    catalog::{Catalog, Translated},
    form::{Labelled, Question},
    ids::{FieldId, Language},
    review::Scale,
    sign_in::SignIn,
};

const FORM: &str = "content/sign-up.toml";
const SCALES: &str = "content/review.toml";
const SETTINGS: &str = "content/program.toml";

pub fn compare(comparison: &mut Comparison<'_>) {
    let (before, after) = (&comparison.before.program, &comparison.after.program);
    let differing = before.tree.paths_that_differ(&after.tree);
    let mut effects = Effects(Vec::new());
    if before.tree.get(SETTINGS).is_none() {
        effects.say("There was no program here before, so everything is new.");
    } else {
        settings(comparison, &before.catalog, &after.catalog, &mut effects);
    }
    let is_explained = !effects.0.is_empty();
    comparison.add("Program".to_owned(), effects);

    let form = if differing.contains(FORM) { form(&before.catalog, &after.catalog) } else { Effects(Vec::new()) };
    if !form.0.is_empty() {
        comparison.headline("the sign-up form changes".to_owned());
    }
    comparison.add("Sign-up form".to_owned(), form);

    let scales = scales(&before.catalog.scales, &after.catalog.scales);
    let journal = privacy::journal(&before.catalog, &after.catalog);
    let [scales_path, journal_path] =
        [(&scales, SCALES), (&journal, JOURNAL)].map(|(effects, path)| (!effects.0.is_empty()).then_some(path));
    let explained = [Some(FORM), is_explained.then_some(SETTINGS), scales_path, journal_path];
    if !scales.0.is_empty() {
        comparison.headline("the rating scales change".to_owned());
    }
    comparison.add("Rating scales".to_owned(), scales);
    if !journal.0.is_empty() {
        comparison.headline("the journal changes".to_owned());
    }
    comparison.add("Journal".to_owned(), journal);

    let mut effects = Effects(Vec::new());
    let is_other = |path: &&str| {
        path.starts_with("content/")
            && !path.starts_with(crate::read::studies::FOLDER)
            && !explained.contains(&Some(*path))
    };
    for path in differing.into_iter().filter(is_other) {
        let what = match (before.tree.get(path), after.tree.get(path)) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        };
        effects.say(format!("{path} is {what}."));
    }
    if !effects.0.is_empty() {
        comparison.headline(format!("{} changed", counted(effects.0.len(), "other file")));
    }
    comparison.add("Other files".to_owned(), effects);
}

fn settings(comparison: &mut Comparison<'_>, old: &Catalog, new: &Catalog, effects: &mut Effects) {
    let only_in = |these: &Catalog, others: &Catalog| -> Vec<String> {
        let is_missing = |code: &&Language| !others.languages.is_empty() && !others.languages.contains(code);
        these.languages.iter().filter(is_missing).map(language).collect()
    };
    for name in only_in(new, old) {
        effects.say(format!("People can sign up in {name}."));
        comparison.headline(format!("{name} added"));
    }
    for name in only_in(old, new) {
        effects.say(format!("{name} is removed: its pages go, and its participants cannot record."));
        comparison.headline(format!("{name} removed"));
    }
    if old.name != new.name {
        effects.say(format!("Its name is now {}; it was {}.", quoted(&new.name), quoted(&old.name)));
        comparison.headline("the program is renamed".to_owned());
    }
    if old.sign_in != new.sign_in && !old.sign_in.methods.is_empty() {
        sign_in(&old.sign_in, &new.sign_in, effects);
        comparison.headline("signing in changes".to_owned());
    }
    privacy::limits(comparison, old.privacy, new.privacy, effects);
    let contacts = |catalog: &Catalog| -> Vec<String> {
        let mut texts: Vec<_> =
            catalog.contact.iter().flat_map(|all| all.0.values()).map(|text| quoted(text)).collect();
        texts.sort();
        texts.dedup();
        texts
    };
    if contacts(old) != contacts(new) {
        let whom = if new.contact.is_some() { contacts(new).join(", ") } else { "the team".to_owned() };
        effects.say(format!("Suspended participants are told to ask {whom}."));
        comparison.headline("the contact changes".to_owned());
    }
}

fn sign_in(old: &SignIn, new: &SignIn, effects: &mut Effects) {
    let before = effects.0.len();
    for method in new.methods.iter().filter(|method| !old.methods.contains(method)) {
        effects.say(format!("Participants can sign in with {method}."));
    }
    for method in old.methods.iter().filter(|method| !new.methods.contains(method)) {
        effects.say(format!("Signing in with {method} ends. Participants who have no other way are locked out."));
    }
    for provider in new.providers.iter().filter(|provider| !old.providers.contains(provider)) {
        let (id, issuer) = (&provider.id, quoted(&provider.issuer));
        effects.say(format!("The provider {id} is {issuer}, shown as {}.", quoted(&provider.name)));
        if old.provider(id.as_str()).is_some_and(|was| was.issuer != provider.issuer) {
            effects.say(format!("That is another issuer, so everyone who used {id} is a stranger to it."));
        }
        if !provider.email_domains.is_empty() {
            let domains = quoted(&provider.email_domains.join(", "));
            effects.say(format!("Whoever runs it can sign in as any member of staff with an address at {domains}."));
        }
    }
    for provider in old.providers.iter().filter(|provider| new.provider(provider.id.as_str()).is_none()) {
        effects.say(format!("The provider {} is removed, for staff too.", provider.id));
    }
    if effects.0.len() == before {
        effects.say("The ways to sign in are offered in another order.");
    }
}

fn scales(old: &[Scale], new: &[Scale]) -> Effects {
    let mut effects = Effects(Vec::new());
    for Scale { id, name, min, max, labels } in new.iter().filter(|scale| !old.contains(scale)) {
        let was = old.iter().find(|was| was.id == *id);
        let what = if was.is_some() { "changed" } else { "added" };
        effects.say(format!("Scale {id} is {what}: {}, from {min} to {max}.", quoted(name)));
        if was.is_some_and(|was| (&was.min, &was.max, &was.labels) != (min, max, labels)) {
            effects.say(format!(
                "Earlier ratings of {id} keep their numbers, though its steps or labels differ. To keep them apart, give it a new id."
            ));
        }
    }
    for Scale { id, .. } in old.iter().filter(|was| !new.iter().any(|scale| scale.id == was.id)) {
        effects.say(format!("Scale {id} is removed. Recordings keep their ratings of it."));
    }
    effects
}

fn form(old: &Catalog, new: &Catalog) -> Effects {
    let mut effects = Effects(Vec::new());
    fn statement(item: &Labelled) -> (&FieldId, &Translated) {
        (&item.id, &item.label)
    }
    fn question(item: &Question) -> (&FieldId, &Translated) {
        (&item.id, &item.label)
    }
    fields("Eligibility statement", &old.form.eligibility, &new.form.eligibility, statement, &mut effects);
    fields("Question", &old.form.questions, &new.form.questions, question, &mut effects);
    for is in &new.form.questions {
        let was = old.form.questions.iter().find(|was| was.id == is.id);
        if was.is_some_and(|was| was.identifying) && !is.identifying {
            effects.say(format!("Answers to {} no longer count as identifying, so they become research data.", is.id));
        }
        if is.required && was.is_none_or(|was| !was.required) {
            effects.say(format!("An answer to {} is now required.", is.id));
        }
    }
    if effects.0.is_empty() && old.form != new.form {
        effects.say("Its parts are in another order.");
    }
    effects
}

fn fields<T: PartialEq>(
    noun: &str,
    old: &[T],
    new: &[T],
    parts: fn(&T) -> (&FieldId, &Translated),
    effects: &mut Effects,
) {
    let mut say = |item: &T, what: &str| {
        let (id, Translated(labels)) = parts(item);
        let label = labels.iter().find(|(code, _)| code.primary() == "en").or(labels.first_key_value());
        effects.say(format!("{noun} {id} is {what}: {}", quoted(label.map_or("", |(_, label)| label))));
    };
    let is_in = |items: &[T], item: &T| items.iter().any(|other| parts(other).0 == parts(item).0);
    for item in new.iter().filter(|item| !old.contains(item)) {
        say(item, if is_in(old, item) { "changed" } else { "added" });
    }
    old.iter().filter(|item| !is_in(new, item)).for_each(|item| say(item, "removed"));
}
