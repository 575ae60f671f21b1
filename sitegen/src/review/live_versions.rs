//! A version that has gone live is what people signed, and stays as it is.

use super::phrases::moment;
use crate::{
    Checked,
    faults::{Place, Report},
    read::consents::{Origin, settings_path},
};
use sayso_domain::{
    Time,
    catalog::{Consent, Version},
};

const NEW_VERSION: &str = "Undo this, and put the change in a new version: `sayso add version` starts one.";

pub fn check(before: &Checked, after: &Checked, now: Time, report: &Report) {
    for consent in &before.program.catalog.consents {
        for version in consent.published(now) {
            Guard { before, after, report, consent, version }.check();
        }
    }
    for consent in &after.program.catalog.consents {
        let earlier = before.program.catalog.consent(&consent.id).map_or(&[][..], |old| old.published(now));
        for version in consent.published(now).iter().filter(|new| earlier.iter().all(|old| old.id != new.id)) {
            let Some(origin) = origin(after, consent, version) else { continue };
            report.at(&settings_path(&consent.id), origin.live_line).warn(
                format!("`{}` is dated {}, which is past, and nobody saw it then.", version.id, moment(version.live)),
                "Give it a time after this change is to be deployed, unless it is to count at once.",
            );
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
    consent: &'a Consent,
    version: &'a Version,
}

impl Guard<'_> {
    fn check(&self) -> Option<()> {
        let Self { before, after, consent, version, .. } = *self;
        let (settings, was) = (settings_path(&consent.id), origin(before, consent, version)?);
        let at = |line: usize| self.report.at(&settings, line);
        // What had an error could not be built, so it must be open to a fix.
        let are_settings_sound = !before.has_error_in(&settings);
        let is_text_sound = was.text.is_some() && !before.has_error_in(&was.path);
        let kept = after.program.catalog.consent(&consent.id);
        let Some(found) = kept.and_then(|kept| kept.versions.iter().find(|other| other.id == version.id)) else {
            let what = if kept.is_some() { "is removed or renamed" } else { "is removed with its consent" };
            let remedy = "Bring it back. To stop asking for a consent, give it a tag that nobody has.";
            if !after.has_error_in(&settings) || after.program.tree.get(&settings).is_none() {
                self.refuse(at(1), is_text_sound, &format!("{what} ({})", was.path), remedy);
            }
            return None;
        };
        let is = origin(after, consent, found)?;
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
            self.refuse(at(is.live_line), are_settings_sound, "is given another `live` time", NEW_VERSION);
        }
        if found.allow_old != version.allow_old {
            self.refuse(at(is.allow_old_line), are_settings_sound, "has its `allow_old` changed", NEW_VERSION);
        }
        Some(())
    }

    fn refuse(&self, place: Place<'_>, was_sound: bool, what: &str, remedy: &str) {
        let (version, consent, when) = (&self.version.id, &self.consent.id, moment(self.version.live));
        let problem = format!("`{version}` of `{consent}` went live on {when}, and {what}.");
        if was_sound {
            place.error(problem, remedy);
        } else {
            place.warn(problem, "It had an error, so this passes as a fix. If anyone has agreed to it, undo this.");
        }
    }
}
