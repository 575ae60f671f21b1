//! A version that has gone live is what people signed, and stays as it is.

use super::phrases::moment;
use crate::{
    Checked, Entry,
    faults::{Place, Report},
    read::consents::{Origin, settings_path},
};
use chrono::TimeDelta;
use sayso_domain::{
    Time,
    catalog::{Consent, Version},
    ids::ConsentId,
};

const NEW_VERSION: &str = "Undo this, and put the change in a new version: `sayso add version` starts one.";
/// A pull request can wait this long between its check and its deploy.
const SOON: TimeDelta = TimeDelta::days(14);

pub fn check(before: &Checked, after: &Checked, now: Time, report: &Report) {
    // Not by the catalog, which lacks a consent whose other settings have an error.
    for ((consent, _), was) in &before.program.origins {
        if let Some(version) = was.version.as_ref().filter(|version| version.live <= now + SOON) {
            Guard { before, after, report, consent, version, was, now }.check();
        }
    }
    refuse_edits_in_the_dark(before, after, report);
    for consent in &after.program.catalog.consents {
        let earlier = |new| origin(before, consent, new).and_then(|was| was.version.as_ref());
        for version in consent.published(now).iter().filter(|new| earlier(new).is_none_or(|old| old.live > now)) {
            let Some(origin) = origin(after, consent, version) else { continue };
            report.at(&settings_path(&consent.id), origin.live_line).warn(
                format!("`{}` is dated {}, which is past, and nobody saw it then.", version.id, moment(version.live)),
                "Give it a time after this change is to be deployed, unless it is to count at once.",
            );
        }
    }
}

/// Where `consent.toml` was too broken to say when a text went live, that text is taken to be live.
fn refuse_edits_in_the_dark(before: &Checked, after: &Checked, report: &Report) {
    let (tree, origins) = (&before.program.tree, &before.program.origins);
    let is_dated = |path: &str| origins.values().any(|origin| origin.path == path && origin.version.is_some());
    for name in tree.folders_in("consents") {
        let (settings, folder) = (settings_path(name), format!("consents/{name}"));
        if tree.get(&settings).is_none() || !before.has_error_in(&settings) {
            continue;
        }
        // Where some dates could be read, an undated file that goes away was a stray or a misnamed one.
        let has_dates = origins.iter().any(|((id, _), origin)| id.as_str() == name && origin.version.is_some());
        for path in tree.below(&folder).filter(|path| *path != settings && !is_dated(path)) {
            if after.program.tree.get(path).map_or(!has_dates, |now| Some(now) != tree.get(path)) {
                let problem = format!("This may have gone live, which cannot be told since {settings} had an error.");
                report.at(path, 1).error(problem, "Mend that error first, in a change of its own.");
            }
        }
    }
}

pub fn origin<'a>(checked: &'a Checked, consent: &Consent, version: &Version) -> Option<&'a Origin> {
    checked.program.origins.get(&(consent.id.clone(), version.id.clone()))
}

struct Guard<'a> {
    before: &'a Checked,
    after: &'a Checked,
    report: &'a Report,
    /// As they were before.
    consent: &'a ConsentId,
    version: &'a Version,
    was: &'a Origin,
    now: Time,
}

impl Guard<'_> {
    fn check(&self) -> Option<()> {
        let Self { before, after, consent, version, was, .. } = *self;
        let settings = settings_path(consent);
        let at = |line: usize| self.report.at(&settings, line);
        // What had an error could not be built, so it must be open to a fix.
        let errors = || before.errors_in(&settings);
        let is_sound = |line: usize| errors().all(|fault| fault.line != line);
        let own_lines = was.allow_old_line..=was.file_line.max(was.live_line) + 1;
        let is_misspelt =
            errors().any(|fault| own_lines.contains(&fault.line) && fault.remedy.contains("mean `allow_old`"));
        // That this check cannot read it, as when it is in Git LFS, does not mean that a build could not.
        let is_text_sound = matches!(before.program.tree.get(&was.path), Some(Entry::Unreadable(_)))
            || (was.text.is_some() && !before.has_error_in(&was.path));
        let kept = after.program.catalog.consent(consent);
        let Some(found) = kept.and_then(|kept| kept.versions.iter().find(|other| other.id == version.id)) else {
            let what = if kept.is_some() { "is removed or renamed" } else { "is removed with its consent" };
            let remedy = "Bring it back. To stop asking for a consent, give it a tag that nobody has.";
            if !after.has_error_in(&settings) || after.program.tree.get(&settings).is_none() {
                self.refuse(at(1), is_text_sound, &format!("{what} ({})", was.path), remedy);
            }
            return None;
        };
        let is = origin(after, kept?, found)?;
        if is.path != was.path {
            self.refuse(at(is.file_line), is_text_sound, &format!("is renamed from {}", was.path), NEW_VERSION);
        } else if is.text.is_none() {
            self.refuse(
                at(is.file_line),
                is_text_sound,
                &format!("has lost its text ({})", was.path),
                "Bring it back.",
            );
        } else if found.sha256 != version.sha256 {
            let [old, new] = [was, is].map(|origin| origin.text.as_deref().unwrap_or_default().lines());
            let line = old.zip(new).take_while(|(old, new)| old == new).count() + 1;
            self.refuse(self.report.at(&is.path, line), is_text_sound, "is edited", NEW_VERSION);
        }
        if found.live != version.live {
            self.refuse(at(is.live_line), is_sound(was.live_line), "is given another `live` time", NEW_VERSION);
        }
        if found.allow_old != version.allow_old {
            self.refuse(
                at(is.allow_old_line),
                is_sound(was.allow_old_line) && !is_misspelt,
                "has its `allow_old` changed",
                NEW_VERSION,
            );
        }
        if found.terms != version.terms {
            let what = "has its `on_withdrawal`, `journal_copy` or `joins` changed";
            self.refuse(at(is.terms_line), is_sound(was.terms_line), what, NEW_VERSION);
        }
        Some(())
    }

    fn refuse(&self, place: Place<'_>, was_sound: bool, what: &str, remedy: &str) {
        let (version, consent, when) = (&self.version.id, self.consent, moment(self.version.live));
        let problem = format!("`{version}` of `{consent}` went live on {when}, and {what}.");
        if self.version.live > self.now {
            let problem = format!("`{version}` of `{consent}` goes live on {when}, and {what}.");
            place.warn(problem, "Deploy this before then. After that, people may have agreed to it as it was.");
        } else if was_sound {
            place.error(problem, remedy);
        } else {
            place.warn(problem, "It had an error, so this passes as a fix. If anyone has agreed to it, undo this.");
        }
    }
}
