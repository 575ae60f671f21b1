//! Signing in.

use crate::ids::{Email, ExternalId, Language, MethodId, StudyId, Tag, hex_digits};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

pub const MAX_IDENTITIES: usize = 10;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Salt {
    /// The program's random ID, with which a browser stretches an account number.
    pub salt: String,
}

/// 64 hex digits. It has no `Debug`, and an error never repeats it, so it cannot reach a log.
#[derive(Clone, Deserialize, ToSchema)]
#[serde(try_from = "String")]
pub struct AccountSecret(String);

impl AccountSecret {
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for AccountSecret {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Self, &'static str> {
        hex_digits(&text, 64).map(Self).ok_or("the secret must be 64 hex digits")
    }
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct AccountNumberSignIn {
    /// Derived from the account number, which itself never leaves the browser.
    pub secret: AccountSecret,
    #[serde(default)]
    pub create: bool,
    /// Kept with a new account until it enrolls, so that sign-up can go on from another device.
    pub invitation: Option<Invitation>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct NumberCheck {
    /// The secret is that of one of the caller's account numbers.
    pub is_own: bool,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct SignedIn {
    /// Whether the account is new.
    pub created: bool,
    /// As it was given when the sign-in began, perhaps on another device.
    pub eligible: bool,
    /// Likewise.
    pub newcomer: bool,
    /// Likewise. Signing in joins no study.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub study: Option<StudyId>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub external_id: Option<ExternalId>,
    /// This account has not enrolled, and its address is also that of a participant who signs in another way.
    pub address_in_use: bool,
    /// Why the personal link with which the sign-in began was not spent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub link_problem: Option<LinkProblem>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum LinkProblem {
    /// It has been used, replaced or has expired, and the account has no participant.
    Gone,
    /// It still works, but the account belongs to another participant.
    OtherParticipant,
}

/// What an invitation link says.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Invitation {
    pub language: Language,
    pub tags: Vec<Tag>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub study: Option<StudyId>,
    /// As it was given. It is not claimed until enrollment.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub external_id: Option<ExternalId>,
}

/// How far sign-up has got. It waits on the server while someone is away at their mail or their provider.
#[derive(Clone, Default, Deserialize, ToSchema)]
pub struct SignUpSoFar {
    /// At most 20.
    pub tags: Option<Vec<Tag>>,
    pub study: Option<StudyId>,
    pub external_id: Option<ExternalId>,
    /// They have confirmed the eligibility statements.
    pub eligible: Option<bool>,
    /// They mean to make an account, so should be told if they reach one that is in use.
    pub newcomer: Option<bool>,
    /// The code of their personal link, which signing in then spends.
    pub claim: Option<String>,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct MailRequest {
    pub email: Email,
    /// Of the mail, and of the page that its link opens.
    pub language: Language,
    /// For a participant who is signing in.
    pub sign_up: Option<SignUpSoFar>,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct MailLink {
    /// From the end of a mailed link.
    pub token: String,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct MailedTo {
    pub email: Email,
}

/// Give `token`, or `code` with `email` or with the `external_id` for which the mail was asked.
#[derive(Clone, Deserialize, ToSchema)]
pub struct MailProof {
    /// From the end of a mailed link.
    pub token: Option<String>,
    pub email: Option<Email>,
    pub external_id: Option<ExternalId>,
    /// The mail's 8 digits. Spaces and dashes are ignored.
    pub code: Option<String>,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct ProviderRequest {
    pub provider: MethodId,
    /// Of the page to come back to.
    pub language: Language,
    /// For a participant who is signing in.
    pub sign_up: Option<SignUpSoFar>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct ProviderPage {
    /// Where to send the browser. It comes back to `/callback/`, with a `state` of the form `PURPOSE.LANGUAGE.RANDOM`.
    /// `PURPOSE` is `participant`, `identity` or `staff`.
    pub url: String,
}

/// From the query with which the provider sent the browser back.
#[derive(Clone, Deserialize, ToSchema)]
pub struct ProviderAnswer {
    pub state: String,
    pub code: String,
    pub iss: Option<String>,
}

/// One way to sign in to an account.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct Identity {
    pub id: String,
    /// `account-number`, `email` or a provider.
    pub method: MethodId,
    /// The address that it proved, if any.
    #[schema(required)]
    pub email: Option<Email>,
    /// False if the program no longer offers its method.
    pub works: bool,
    pub created_at: DateTime<Utc>,
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct IdentityPath {
    pub id: String,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct NewAccountNumber {
    pub secret: AccountSecret,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct OwnerClaim {
    /// The deployment's `OWNER_SECRET`. Each value works once.
    pub secret: String,
    /// With which the owner signs in from then on. A member of staff who has it becomes an owner.
    pub email: Option<Email>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct Token {
    /// By which it is listed and revoked.
    pub id: String,
    /// It is shown only now: the server keeps a hash of it.
    pub token: String,
    pub expires_at: DateTime<Utc>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct ConsoleLink {
    /// Signs in to the console, once.
    pub url: String,
    pub expires_at: DateTime<Utc>,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct ConsoleSignIn {
    /// From the end of a console link.
    pub code: String,
}

/// One way for staff to sign in.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Method {
    /// `link`, `email`, `access` or a provider.
    pub id: MethodId,
    /// A provider's. Null for the others.
    #[schema(required)]
    pub name: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Methods {
    pub methods: Vec<Method>,
}
