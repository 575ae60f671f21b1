//! Reading and answering consents.

use crate::{
    consent::{Agreement, Signer},
    ids::{Checksum, ConsentId, Language, VersionId},
};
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
