//! Whether a recording from another collection may come in, and under which agreements.

use crate::{
    Time,
    api::{datasets::Agreed, imports::ImportedRecording},
    catalog::{Catalog, Consent, Traits, Version},
    consent::{Evidence, was_changed},
    ids::{ConsentId, Language, RecordingId, VersionId},
    review::{BadReview, MAX_TRANSCRIPT_CHARS, written},
    sorting::distinct,
    task::{Task, TaskId},
};
use chrono::TimeDelta;
use serde::Deserialize;

const MAX_NAME_CHARS: usize = 300;
/// Of consents, and of tags.
const MAX_LISTED: usize = 20;
/// A clock in another zone, or one that is a little ahead.
const CLOCK_SLACK: TimeDelta = TimeDelta::days(1);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BadImport {
    #[error("Its name must have from 1 to {MAX_NAME_CHARS} characters.")]
    Name,
    #[error("It must name from 1 to {MAX_LISTED} consents, each once.")]
    Consents,
    #[error("It can have at most {MAX_LISTED} tags.")]
    Tags,
    #[error("The catalog has no version `{1}` of a consent `{0}` that has gone live.")]
    NoVersion(ConsentId, VersionId),
    #[error("The text of `{0}/{1}` is no longer the one that people agreed to under that name.")]
    TextChanged(ConsentId, VersionId),
    #[error("Its times must lie between 1970 and now.")]
    Time,
    #[error("It was spoken before `{0}` was agreed to.")]
    SpokenFirst(ConsentId),
    #[error("A task that was to be read or repeated needs its words.")]
    NoPrompt,
    #[error(transparent)]
    Text(#[from] BadReview),
    #[error("The speaker has withdrawn or declined here since they agreed.")]
    Withdrawn,
    #[error("An earlier import stored it under `{0}/{1}`, which it no longer names. That cannot be changed.")]
    StoredUnder(ConsentId, VersionId),
    #[error("It holds personal information, but is stored without that mark. Mark it in review.")]
    StoredUnmarked,
}

/// A no that the speaker gave in this program, or a yes that was ended.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Refusal {
    pub consent: ConsentId,
    pub optional: bool,
}

#[derive(Debug, Clone)]
pub struct Admitted<'a> {
    pub task: Task,
    /// None if it only repeats the words that were to be said.
    pub transcript: Option<String>,
    pub stamp: Vec<(&'a Consent, &'a Version, Time)>,
}

impl ImportedRecording {
    pub fn id(&self) -> RecordingId {
        RecordingId::imported(&self.speaker_id, &self.name, &self.sha256)
    }

    /// Of a speaker who is new. Their pages must be in one of the program's languages.
    pub fn traits(&self, catalog: &Catalog) -> Traits {
        let related = |language: &&Language| language.primary() == self.language.primary();
        let offered = || catalog.languages.iter();
        let language = offered().find(|language| **language == self.language).or(offered().find(related));
        let tags = distinct(self.tags.clone());
        Traits::new(language.or(offered().next()).unwrap_or(&self.language).clone(), tags)
    }

    /// An old yes never outweighs a no that was given here, whatever time the collection claims for it.
    pub fn admit<'a>(
        &self,
        catalog: &'a Catalog,
        evidence: &[Evidence],
        refusals: &[Refusal],
        now: Time,
    ) -> Result<Admitted<'a>, BadImport> {
        self.check_limits(now)?;
        let find = |Agreed { id, version, agreed_at }: &Agreed| {
            let live = |consent: &'a Consent| consent.published(now).iter().find(|live| &live.id == version);
            let found = catalog.consent(id).and_then(|consent| Some((consent, live(consent)?, *agreed_at)));
            match found {
                None => Err(BadImport::NoVersion(id.clone(), version.clone())),
                Some((consent, live, _)) if was_changed(consent, live, evidence) => {
                    Err(BadImport::TextChanged(id.clone(), version.clone()))
                }
                Some(_) if *agreed_at > self.recorded_at + CLOCK_SLACK => Err(BadImport::SpokenFirst(id.clone())),
                Some(found) => Ok(found),
            }
        };
        let mut stamp = self.consents.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        let prompt = written(&self.prompt, "prompt", MAX_TRANSCRIPT_CHARS)?.unwrap_or_default();
        if prompt.is_empty() && self.kind.is_scripted() {
            return Err(BadImport::NoPrompt);
        }
        let transcript = written(self.transcript.as_deref().unwrap_or_default(), "transcript", MAX_TRANSCRIPT_CHARS)?;

        let is_refused = |consent: &Consent| refusals.iter().any(|no| no.consent == consent.id);
        let lost_required = stamp.iter().any(|(consent, ..)| !consent.optional && is_refused(consent));
        stamp.retain(|(consent, ..)| !is_refused(consent));
        if lost_required || stamp.is_empty() || refusals.iter().any(|no| !no.optional) {
            return Err(BadImport::Withdrawn);
        }
        let id = TaskId::of(&self.taskset, self.kind, &prompt, None, "");
        Ok(Admitted {
            transcript: transcript.filter(|said| !self.kind.is_scripted() || *said != prompt),
            task: Task { id, kind: self.kind, text: prompt, media: None, alt: None, seconds: None },
            stamp,
        })
    }

    /// With how it is already stored. A rerun changes nothing, so it must not seem to have narrowed the terms.
    pub fn conflict(&self, consents: &[(ConsentId, VersionId)], personal: bool) -> Option<BadImport> {
        let is_named = |id: &ConsentId, version: &VersionId| {
            self.consents.iter().any(|one| (&one.id, &one.version) == (id, version))
        };
        let other = consents.iter().find(|(id, version)| !is_named(id, version)).cloned();
        let other = other.map(|(id, version)| BadImport::StoredUnder(id, version));
        other.or((self.personal && !personal).then_some(BadImport::StoredUnmarked))
    }

    fn check_limits(&self, now: Time) -> Result<(), BadImport> {
        let is_repeated = |(at, one): (usize, &Agreed)| self.consents[..at].iter().any(|other| other.id == one.id);
        let mut times = self.consents.iter().map(|agreed| agreed.agreed_at).chain([self.recorded_at]);
        if !(1..=MAX_NAME_CHARS).contains(&self.name.chars().count()) {
            Err(BadImport::Name)
        } else if !(1..=MAX_LISTED).contains(&self.consents.len()) || self.consents.iter().enumerate().any(is_repeated)
        {
            Err(BadImport::Consents)
        } else if self.tags.len() > MAX_LISTED {
            Err(BadImport::Tags)
        } else if times.any(|time| time <= Time::UNIX_EPOCH || time > now + CLOCK_SLACK) {
            Err(BadImport::Time)
        } else {
            Ok(())
        }
    }
}
