//! Reading and answering consents.

use super::{Order, stats::VersionState};
use crate::{
    consent::{Agreement, OnWithdrawal, Signer},
    ids::{Checksum, ConsentId, Language, StudyId, Tag, VersionId},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema, IntoParams)]
pub struct ConsentVersion {
    pub id: ConsentId,
    pub version: VersionId,
}

impl From<&Agreement> for ConsentVersion {
    fn from(agreement: &Agreement) -> Self {
        Self { id: agreement.consent.clone(), version: agreement.version.clone() }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ConsentText {
    pub id: ConsentId,
    pub version: VersionId,
    pub description: String,
    pub language: Language,
    /// Runs no script and loads nothing.
    pub html: String,
    /// Of the source file.
    pub sha256: Checksum,
    /// What withdrawing does to recordings. Null for an optional consent, whose withdrawal ends only its own use.
    #[schema(required)]
    pub on_withdrawal: Option<OnWithdrawal>,
    /// A yes joins this study, and withdrawing leaves it.
    #[schema(required)]
    pub joins: Option<StudyId>,
    /// That study's name, while git has it.
    #[schema(required)]
    pub joins_name: Option<String>,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct NewAgreement {
    pub consent: ConsentId,
    pub version: VersionId,
    /// A no after a yes withdraws.
    pub agreed: bool,
    /// If false, a no that would withdraw a yes is refused, so that a page can ask first.
    pub withdraw: Option<bool>,
    /// The typed name of whoever signs, up to 200 characters. A no needs none.
    pub signature: Option<String>,
    #[serde(default)]
    pub signer: Signer,
    /// The participant's name. Needed when someone else signs.
    pub signed_for: Option<String>,
    /// From the text that was shown. A yes is refused if the text has changed since.
    pub sha256: Option<Checksum>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct ConsentPath {
    pub id: ConsentId,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct ConsentSearch {
    /// `language` unless given.
    #[param(inline)]
    pub sort: Option<ConsentSort>,
    /// `asc` unless given.
    #[param(inline)]
    pub order: Option<Order>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ConsentSort {
    Description,
    Language,
    Audience,
    Agreed,
    Declined,
    Due,
}

/// Counts are of participants who have signed up.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ConsentView {
    pub id: ConsentId,
    pub description: String,
    pub language: Language,
    /// Any of these. Empty means everyone of the language.
    pub tags: Vec<Tag>,
    /// Members of any of these. Empty means members or not.
    pub studies: Vec<StudyId>,
    pub not_tags: Vec<Tag>,
    pub not_studies: Vec<StudyId>,
    /// The study that a yes to its last version joins.
    #[schema(required)]
    pub joins: Option<StudyId>,
    pub optional: bool,
    /// People to whom it applies.
    pub audience: u32,
    /// Those of `audience` whose yes counts today.
    pub agreed: u32,
    /// Those whose last answer was no.
    pub declined: u32,
    /// Those who will be asked on their next visit, without having said no.
    pub due: u32,
    /// Oldest first.
    pub versions: Vec<VersionView>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct VersionView {
    pub version: VersionId,
    pub live: DateTime<Utc>,
    pub allow_old: bool,
    pub state: VersionState,
    /// Its text was edited after people agreed to it, so nobody more can agree.
    pub changed: bool,
    /// People who agreed to it and have not withdrawn, whether or not they have agreed to a later one.
    pub agreed: u32,
    /// People whose last answer to this version was no.
    pub declined: u32,
    /// For the live version, the consent's `due`. For a scheduled one, what that would be on its first day if
    /// nobody answered before. 0 for a past one.
    pub due: u32,
}
