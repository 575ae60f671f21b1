//! The kinds of participant that a route can ask for.

use super::{
    Staff,
    cookies::{Cookie, CookieKind},
    role, store,
};
use crate::{
    erasure,
    http::{Access, Call, Caller, Error, Result},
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
        store::account(&call.db()?, cookie).await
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

impl Caller for Account {
    const ACCESS: Access = Access::Account;

    async fn admit(call: &Call) -> Result<Self> {
        let nobody = || Error::new(ErrorCode::Unauthenticated, "Sign in as a participant first.");
        let (db, cookie) = (call.db()?, CookieKind::Participant.read(call).ok_or_else(nobody)?);
        let id = cookie.holder.id.clone();
        match store::account(&db, cookie).await? {
            Some(account) => Ok(account),
            None if erasure::is_buried(&db, &id).await? && is_named_erased(call).await? != Some(false) => {
                Err(Error::new(ErrorCode::AccountErased, "This account has been erased."))
            }
            None => Err(nobody()),
        }
    }
}

/// Of the speaker whom the request names, if any. On a shared device, the cookie may be someone else's.
async fn is_named_erased(call: &Call) -> Result<Option<bool>> {
    let Some(speaker) = call.header(SPEAKER_HEADER) else { return Ok(None) };
    erasure::is_buried(&call.db()?, erasure::tombstone(&call.env, &speaker)?.as_str()).await.map(Some)
}

/// A participant who sends a take. Someone who was erased hears that the take can be dropped.
pub struct Uploader(pub Participant);

impl Caller for Uploader {
    const ACCESS: Access = Access::Participant;

    async fn admit(call: &Call) -> Result<Self> {
        let error = match Participant::admit(call).await {
            Ok(participant) => return Ok(Self(participant)),
            Err(error) => error,
        };
        let was_erased = is_named_erased(call).await?.unwrap_or(error.code() == ErrorCode::AccountErased);
        Err(if was_erased { Error::deleted() } else { error })
    }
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
        let not_enrolled = || Error::new(ErrorCode::NotEnrolled, "Enroll first, with POST /me/enrollment.");
        let account = Account::admit(call).await?;
        account.expect_named(call)?;
        let Account { cookie, participant, .. } = account;
        Ok(Self { account_id: cookie.holder.id, participant: participant.ok_or_else(not_enrolled)? })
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
