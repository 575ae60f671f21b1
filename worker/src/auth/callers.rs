//! The kinds of participant that a route can ask for.

use super::{
    Staff,
    cookies::{Cookie, CookieKind},
    role, store,
};
use crate::{
    erasure,
    http::{Access, Call, Caller, Error, Result},
    platform::{Query, Rows},
};
use sayso_domain::{
    access::Scope,
    api::{ErrorCode, auth::Invitation, preferences::Preferences},
    catalog::Traits,
    ids::SpeakerId,
};

const SPEAKER_HEADER: &str = "sayso-speaker";

pub struct Account {
    pub cookie: Cookie,
    pub invitation: Option<Invitation>,
    pub preferences: Preferences,
    /// Once enrolled.
    pub participant: Option<Participant>,
    /// It has spent the link of a participant whom staff added, and is yet to enroll as them.
    pub has_claimed: bool,
}

pub struct Participant {
    pub speaker_id: SpeakerId,
    /// Of duplicates that were merged into them.
    pub former_ids: Vec<SpeakerId>,
    pub traits: Traits,
    pub is_suspended: bool,
}

impl Participant {
    fn answers_to(&self, id: &str) -> bool {
        self.former_ids.iter().chain([&self.speaker_id]).any(|own| own.as_str() == id)
    }
}

impl Account {
    pub fn id(&self) -> &str {
        &self.cookie.holder.id
    }

    pub async fn find(call: &Call) -> Result<Option<Self>> {
        let Some(cookie) = CookieKind::Participant.read(call) else { return Ok(None) };
        Ok(store::account(call, cookie, Vec::new()).await?.0)
    }

    /// A browser's tabs share one cookie, so on a shared device a page can outlive the person who opened it.
    pub fn expect_named(&self, call: &Call) -> Result<()> {
        let is_signed_in = |id: &str| self.participant.as_ref().is_some_and(|participant| participant.answers_to(id));
        if call.header(SPEAKER_HEADER).is_some_and(|expected| !is_signed_in(&expected)) {
            return Err(Error::new(ErrorCode::Unauthenticated, "Someone other than `Sayso-Speaker` is signed in."));
        }
        Ok(())
    }
}

impl Account {
    async fn admit_with(call: &Call, also: ReadAhead<'_>) -> Result<(Self, Vec<Rows>)> {
        let nobody = || Error::new(ErrorCode::Unauthenticated, "Sign in as a participant first.");
        let cookie = CookieKind::Participant.read(call).ok_or_else(nobody)?;
        let id = cookie.holder.id.clone();
        match store::account(call, cookie, also(&id)).await? {
            (Some(account), results) => Ok((account, results)),
            _ if erasure::is_buried(&call.db()?, &id).await? && is_named_erased(call).await? != Some(false) => {
                Err(Error::new(ErrorCode::AccountErased, "This account has been erased."))
            }
            _ => Err(nobody()),
        }
    }

    fn enrolled(self, call: &Call) -> Result<Enrolled> {
        let not_enrolled = || Error::new(ErrorCode::NotEnrolled, "Enroll first, with POST /me/enrollment.");
        self.expect_named(call)?;
        Ok(Enrolled { account_id: self.cookie.holder.id, participant: self.participant.ok_or_else(not_enrolled)? })
    }
}

/// Gives, for an account's ID, queries to run in the trip to D1 that finds the account.
type ReadAhead<'a> = &'a dyn Fn(&str) -> Vec<Query>;

impl Caller for Account {
    const ACCESS: Access = Access::Account;

    async fn admit(call: &Call) -> Result<Self> {
        Ok(Self::admit_with(call, &|_| Vec::new()).await?.0)
    }
}

/// Of the speaker whom the request names, if any. On a shared device, the cookie may be someone else's.
async fn is_named_erased(call: &Call) -> Result<Option<bool>> {
    let Some(speaker) = call.header(SPEAKER_HEADER) else { return Ok(None) };
    erasure::is_buried(&call.db()?, erasure::tombstone(&call.env, &speaker)?.as_str()).await.map(Some)
}

/// Of a participant who sends a take. Someone who was erased hears that the take can be dropped.
pub async fn admit_uploader(call: &Call, also: ReadAhead<'_>) -> Result<(Participant, Vec<Rows>)> {
    let found = Account::admit_with(call, also).await;
    let error = match found.and_then(|(account, results)| Ok((account.enrolled(call)?.participant, results))) {
        Err(error) if error.code().status() < 500 => error,
        outcome => return outcome,
    };
    let was_erased = is_named_erased(call).await?.unwrap_or(error.code() == ErrorCode::AccountErased);
    Err(if was_erased { Error::deleted() } else { error })
}

/// A participant, with the account by which they are signed in.
pub struct Enrolled {
    pub account_id: String,
    pub participant: Participant,
}

impl Caller for Participant {
    const ACCESS: Access = Access::Participant;

    async fn admit(call: &Call) -> Result<Self> {
        Ok(Enrolled::admit(call).await?.participant)
    }
}

impl Caller for Enrolled {
    const ACCESS: Access = Access::Participant;

    async fn admit(call: &Call) -> Result<Self> {
        Account::admit(call).await?.enrolled(call)
    }
}

pub enum ParticipantOrStaff {
    Participant(Participant),
    Staff(Scope),
}

impl Caller for ParticipantOrStaff {
    const ACCESS: Access = Access::ParticipantOrStaff;

    async fn admit(call: &Call) -> Result<Self> {
        match Staff::<{ role::VIEWER }>::find(call).await? {
            Some(staff) => Ok(Self::Staff(staff.narrowed(call).await?.scope)),
            None => Participant::admit(call).await.map(Self::Participant),
        }
    }
}
