//! All that git says, checked and compiled. The generator writes it and the Worker reads it.

pub use crate::audience::{Audience, Traits};
use crate::{
    Time,
    consent::Terms,
    form::Form,
    ids::{Checksum, ConsentId, Language, RevisionId, StudyId, TasksetId, VersionId},
    journal::JournalSettings,
    media::Pack,
    privacy::Privacy,
    review::Scale,
    selection::Selection,
    sign_in::SignIn,
    sorting::distinct,
    study::Study,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use utoipa::ToSchema;

/// Where the catalog lies among the static assets. Only the Worker can read below `_catalog/`.
pub const CATALOG_PATH: &str = "_catalog/catalog.json";
pub const OPENAPI_PATH: &str = "_catalog/openapi.json";

pub fn private_path(key: &str) -> String {
    format!("_catalog/{key}")
}

pub fn consent_text_path(sha256: &Checksum) -> String {
    private_path(&format!("consents/{sha256}.txt"))
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Catalog {
    pub name: String,
    pub languages: Vec<Language>,
    /// Whom a suspended participant is told to ask.
    pub contact: Option<Translated>,
    pub sign_in: SignIn,
    pub form: Form,
    pub scales: Vec<Scale>,
    pub privacy: Privacy,
    /// None unless it is switched on.
    pub journal: Option<JournalSettings>,
    pub studies: Vec<Study>,
    pub consents: Vec<Consent>,
    pub tasksets: Vec<Taskset>,
}

impl Catalog {
    pub fn consent(&self, id: &ConsentId) -> Option<&Consent> {
        self.consents.iter().find(|consent| &consent.id == id)
    }

    /// The consents of every other language.
    pub fn consents_abroad<'a>(&'a self, language: &'a Language) -> impl Iterator<Item = &'a Consent> {
        self.consents.iter().filter(move |other| &other.audience.language != language)
    }

    pub fn taskset(&self, id: &TasksetId) -> Option<&Taskset> {
        self.tasksets.iter().find(|taskset| &taskset.id == id)
    }

    /// The tasksets that are not archived.
    pub fn offered(&self) -> impl Iterator<Item = &Taskset> {
        self.tasksets.iter().filter(|taskset| !taskset.archived)
    }

    /// Changes whenever the tasks on offer do, and with them what people have left to record.
    pub fn offer_mark(&self) -> String {
        let revisions: String = self.offered().map(|taskset| taskset.revision.as_str()).collect();
        let pairs = self.studies.iter().flat_map(|study| self.languages.iter().map(|language| (&study.id, language)));
        let heard = pairs
            .filter(|(study, language)| self.hears(study, language))
            .map(|(study, language)| format!(" {study} {language}"));
        format!("{:.16}", Checksum::of(revisions + &String::from_iter(heard)).as_str())
    }

    pub fn expect_language(&self, language: &Language) -> Result<(), UnknownLanguage> {
        let offered = || self.languages.iter().map(Language::as_str).collect::<Vec<_>>().join(", ");
        if self.languages.contains(language) { Ok(()) } else { Err(UnknownLanguage(offered(), language.clone())) }
    }

    /// The consents that these people meet, each with its live version.
    pub fn applying<'a>(&'a self, who: &Traits, now: Time) -> impl Iterator<Item = (&'a Consent, &'a Version)> {
        let meant = self.consents.iter().filter(move |Consent { audience, .. }| {
            let asks = |study| who.studies.contains(study) && self.running(study).is_some();
            audience.includes(who) && (audience.studies.is_empty() || audience.studies.iter().any(asks))
        });
        let is_pointless = |(consent, live): &(&Consent, &Version)| {
            consent.optional && live.terms.joins.as_ref().is_some_and(|study| self.running(study).is_none())
        };
        meant.filter_map(move |consent| Some((consent, consent.live(now)?))).filter(move |met| !is_pointless(met))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("The program's languages are {0}, not {1}.")]
pub struct UnknownLanguage(String, Language);

/// One text in each of the program's languages.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(value_type = BTreeMap<String, String>)]
pub struct Translated(pub BTreeMap<Language, String>);

impl Translated {
    pub fn get(&self, language: &Language) -> &str {
        self.0.get(language).map_or("", String::as_str)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Consent {
    pub id: ConsentId,
    pub description: String,
    pub audience: Audience,
    pub optional: bool,
    /// In the order in which they go live. No two share an instant.
    pub versions: Vec<Version>,
}

impl Consent {
    /// Those that it belongs to. An answer to one that joins a study tells of that study, whoever is asked.
    pub fn studies(&self) -> Vec<StudyId> {
        let joined = distinct(self.versions.iter().filter_map(|version| version.terms.joins.clone()));
        if joined.is_empty() { self.audience.studies.clone() } else { joined }
    }

    /// The versions whose time has passed, oldest first.
    pub fn published(&self, now: Time) -> &[Version] {
        &self.versions[..self.versions.partition_point(|version| version.live <= now)]
    }

    pub fn live(&self, now: Time) -> Option<&Version> {
        self.published(now).last()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Version {
    pub id: VersionId,
    pub live: Time,
    pub allow_old: bool,
    pub terms: Terms,
    /// Of the source file as UTF-8 with line ends normalised.
    pub sha256: Checksum,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Taskset {
    pub id: TasksetId,
    pub name: String,
    pub language: Language,
    /// Shown beside each of its tasks.
    pub instructions: Option<String>,
    /// None of its tasks is offered or given out. Their recordings stay.
    pub archived: bool,
    /// Those that it belongs to. With none it is a main taskset.
    pub studies: Vec<StudyId>,
    /// A task that is not in this revision is archived.
    pub revision: RevisionId,
    /// What holds the revision's pictures and clips.
    pub packs: Vec<Pack>,
    pub tasks: u32,
    pub rules: Vec<Rule>,
}

/// Which of a taskset's tasks a new participant gets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Rule {
    pub priority: i64,
    pub audience: Audience,
    pub pick: Pick,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Pick {
    All,
    Random(u32),
    LeastRecorded(u32),
    Listed(Selection),
}

impl Pick {
    /// Draws this many fewer. One that names its tasks stays as it is.
    pub fn less(&self, fewer: u32) -> Self {
        match self {
            Self::Random(count) => Self::Random(count.saturating_sub(fewer)),
            Self::LeastRecorded(count) => Self::LeastRecorded(count.saturating_sub(fewer)),
            Self::All | Self::Listed(_) => self.clone(),
        }
    }

    /// The most tasks that it gives, unless that is all of them.
    pub fn count(&self) -> Option<u32> {
        match self {
            Self::All => None,
            Self::Random(count) | Self::LeastRecorded(count) => Some(*count),
            Self::Listed(listed) => Some(listed.len()),
        }
    }
}
