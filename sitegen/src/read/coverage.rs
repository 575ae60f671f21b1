//! Finds the people for whom sign-up would be a dead end.

use super::program::Languages;
use crate::faults::Place;
use sayso_domain::{
    Time,
    catalog::{Audience, Catalog, Traits},
    ids::StudyId,
};

/// While a consent cannot be read, it is not known whom it covers, so a gap is only a warning.
pub fn check(
    catalog: &Catalog,
    languages: &Languages<'_>,
    rules: &[(Audience, Place<'_>)],
    all_consents_read: bool,
    now: Time,
) {
    let applying = |who: Traits| catalog.consents.iter().filter(move |consent| consent.audience.includes(&who));
    for language in &languages.codes {
        let untagged = Traits::new(language.clone(), Vec::new());
        let add_consent = format!("Add a consent with `language = \"{language}\"` and no tags");
        if !catalog.consents.iter().any(|consent| &consent.audience.language == language) {
            let report = if all_consents_read { Place::error } else { Place::warn };
            let problem = format!("No consent covers the language `{language}`, so nobody can record in it.");
            report(&languages.place, problem, format!("{add_consent}, or remove the language."));
        } else if applying(untagged.clone()).next().is_none() {
            languages.place.warn(
                format!(
                    "Every consent in `{language}` is for a tag or a study, so people without one of those cannot record."
                ),
                format!("{add_consent}, unless that is meant."),
            );
        } else if applying(untagged).all(|consent| !consent.versions.is_empty() && consent.live(now).is_none()) {
            languages.place.warn(
                format!("No consent for everyone in `{language}` is live yet, so they cannot record until one is."),
                "Give a version an earlier `live` time, unless that is meant.",
            );
        }
        if !rules.iter().any(|(audience, _)| &audience.language == language) {
            languages.place.warn(
                format!("No enrollment rule gives out tasks in `{language}`."),
                format!("Add an `[[enroll]]` rule to a taskset with `language = \"{language}\"`."),
            );
        }
    }
    for (Audience { language, tags, studies, .. }, place) in rules {
        let is_covered = |study, tags| applying(Traits::through(study, language.clone(), tags)).next().is_some();
        for study in studies.iter().filter(|&study| tags.is_empty() && !is_covered(Some(study), Vec::new())) {
            let problem = format!("No consent in `{language}` covers the members of `{study}`, so they cannot record.");
            place.warn(problem, "Add the study to a consent, or correct it here.");
        }
        let is_unasked = |study: &&StudyId| catalog.running(study).is_some() && !catalog.hears(study, language);
        for study in studies.iter().filter(is_unasked) {
            place.warn(
                format!(
                    "The consent that `{study}` requires is not in `{language}`, so these tasks are offered to nobody."
                ),
                format!("Add a consent for the study with `language = \"{language}\"`."),
            );
        }
        for tag in tags {
            if !is_covered(studies.first(), vec![tag.clone()]) {
                place.warn(
                    format!(
                        "No consent in `{language}` covers the tag `{tag}`, so people with only that tag cannot record."
                    ),
                    "Add the tag to a consent, or correct it here.",
                );
            }
        }
    }
}
