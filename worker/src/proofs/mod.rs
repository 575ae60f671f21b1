//! How someone shows who they are: by mail, at an OpenID Connect provider, or through Cloudflare Access. What that
//! lets them do is for `auth` and `staff` to say.

pub mod access;
pub mod discovery;
pub mod mail;
pub mod provider;
mod signed;
mod store;

use crate::{
    deployment,
    http::{Call, Error, Result},
};
use sayso_domain::{
    api::{
        ErrorCode,
        auth::{Invitation, SignUpSoFar},
    },
    attempts::Attempt,
    enrollment::MAX_TAGS,
    ids::{Checksum, Email, ExternalId, Language},
};
use serde::{Deserialize, Serialize};

/// A proof that was asked for one purpose serves no other.
pub enum Purpose<'a> {
    Participant,
    /// To add it to this account.
    Identity(&'a str),
    Staff,
}

impl Purpose<'_> {
    fn name(&self) -> &'static str {
        match self {
            Self::Participant => "participant",
            Self::Identity(_) => "identity",
            Self::Staff => "staff",
        }
    }

    fn account_id(&self) -> Option<&str> {
        if let Self::Identity(account_id) = self { Some(account_id) } else { None }
    }

    fn attempt(&self) -> Attempt {
        if matches!(self, Self::Staff) { Attempt::StaffSignIn } else { Attempt::ParticipantSignIn }
    }
}

pub struct Proof {
    pub method: String,
    /// A keyed hash, the same each time for the same person and method.
    pub subject: String,
    /// Only if the method proves it.
    pub email: Option<Email>,
    pub sign_up: Option<SignUp>,
}

impl Proof {
    pub fn of(method: &str, subject: String) -> Self {
        Self { method: method.to_owned(), subject, email: None, sign_up: None }
    }
}

/// What waits in D1 while a participant is away at their mail or their provider.
#[derive(Serialize, Deserialize)]
pub struct SignUp {
    pub invitation: Invitation,
    pub eligible: bool,
    pub newcomer: bool,
    pub claim: Option<Checksum>,
    /// The mail was asked for with this, and opens only the account that has it.
    pub signs_in_by: Option<ExternalId>,
}

impl SignUp {
    async fn new(call: &Call, language: &Language, so_far: Option<SignUpSoFar>) -> Result<Self> {
        call.catalog().await?.expect_language(language).map_err(Error::bad_request)?;
        let SignUpSoFar { tags, study, external_id, eligible, newcomer, claim } = so_far.unwrap_or_default();
        let invitation = Invitation { language: language.clone(), tags: tags.unwrap_or_default(), study, external_id };
        check_invitation(&invitation)?;
        let [eligible, newcomer] = [eligible, newcomer].map(Option::unwrap_or_default);
        Ok(Self { invitation, eligible, newcomer, claim: claim.map(Checksum::of), signs_in_by: None })
    }
}

pub fn check_invitation(invitation: &Invitation) -> Result<()> {
    let too_many = || Error::bad_request(format!("An invitation can have at most {MAX_TAGS} tags."));
    (invitation.tags.len() <= MAX_TAGS).then_some(()).ok_or_else(too_many)
}

/// Git chooses the participants' methods, and the owners choose the staff's.
pub async fn expect_offered(call: &Call, purpose: &Purpose<'_>, method: &str) -> Result<()> {
    let (is_offered, to_whom) = match purpose {
        Purpose::Staff => (deployment::staff_may_use(call, method).await?, "staff"),
        _ => (call.catalog().await?.sign_in.offers(method), "participants"),
    };
    let off =
        || Error::new(ErrorCode::MethodOff, format!("This program does not let {to_whom} sign in with {method}."));
    is_offered.then_some(()).ok_or_else(off)
}

fn failed(message: impl Into<String>) -> Error {
    Error::new(ErrorCode::SignInFailed, message)
}
