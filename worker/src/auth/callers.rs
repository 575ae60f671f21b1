//! The kinds of caller that a route can ask for.

use super::{
    cookies::{Cookie, CookieKind},
    store,
};
use crate::http::{Access, Call, Caller, Error, Result};
use sayso_domain::{
    access::{Role, Scope},
    api::{ErrorCode, auth::Invitation, preferences::Preferences},
    catalog::Traits,
    ids::{Checksum, SpeakerId},
};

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
    async fn find(call: &Call) -> Result<Option<Self>> {
        let Some(cookie) = CookieKind::Participant.read(call)? else { return Ok(None) };
        store::account(&call.db()?, cookie).await
    }
}

impl Caller for Account {
    const ACCESS: Access = Access::Account;

    async fn admit(call: &Call) -> Result<Self> {
        let nobody = || Error::new(ErrorCode::Unauthenticated, "Sign in as a participant first.");
        Self::find(call).await?.ok_or_else(nobody)
    }
}

impl Caller for Participant {
    const ACCESS: Access = Access::Participant;

    async fn admit(call: &Call) -> Result<Self> {
        let not_enrolled = || Error::new(ErrorCode::NotEnrolled, "Enroll first, with POST /me/enrollment.");
        let participant = Account::admit(call).await?.participant;
        // A browser's tabs share one cookie, so on a shared device a page can outlive the person who opened it.
        let is_signed_in = |id: &str| participant.as_ref().is_some_and(|participant| participant.answers_to(id));
        if call.header("sayso-speaker").is_some_and(|expected| !is_signed_in(&expected)) {
            return Err(Error::new(ErrorCode::Unauthenticated, "Someone other than `Sayso-Speaker` is signed in."));
        }
        participant.ok_or_else(not_enrolled)
    }
}

/// The lowest role that a route admits, as in `Staff<{ role::VIEWER }>`.
pub mod role {
    use sayso_domain::access::Role;

    pub const VIEWER: usize = Role::Viewer as usize;
    pub const REVIEWER: usize = Role::Reviewer as usize;
    pub const ADMIN: usize = Role::Admin as usize;
    pub const OWNER: usize = Role::Owner as usize;
}

pub struct Staff<const AT_LEAST: usize> {
    pub id: String,
    pub role: Role,
    pub scope: Scope,
}

impl<const AT_LEAST: usize> Staff<AT_LEAST> {
    const LOWEST: Role = [Role::Viewer, Role::Reviewer, Role::Admin, Role::Owner][AT_LEAST];

    /// A token that is given and wrong is not made good by a cookie.
    async fn find(call: &Call) -> Result<Option<Self>> {
        let row = if let Some(header) = call.header("authorization") {
            let bearer = header.split_once(' ').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
            let Some((_, token)) = bearer else { return Ok(None) };
            store::staff_by_token(&call.db()?, &Checksum::of(token.trim()), call.now).await?
        } else {
            let Some(cookie) = CookieKind::Staff.read(call)? else { return Ok(None) };
            store::staff_by_cookie(&call.db()?, &cookie).await?
        };
        Ok(row.map(|row| Self { id: row.id, role: row.role, scope: row.scope }))
    }
}

impl<const AT_LEAST: usize> Caller for Staff<AT_LEAST> {
    const ACCESS: Access = Access::Staff(Self::LOWEST);

    async fn admit(call: &Call) -> Result<Self> {
        let forbidden = || {
            let message = format!("This is for staff with the role {} or a higher one.", Self::LOWEST.name());
            Error::new(ErrorCode::Forbidden, message)
        };
        match Self::find(call).await? {
            Some(staff) if staff.role >= Self::LOWEST => Ok(staff),
            Some(_) => Err(forbidden()),
            None if Account::find(call).await?.is_some() => Err(forbidden()),
            None => {
                let message =
                    "Sign in to the console, or send a token that is still valid as `Authorization: Bearer TOKEN`.";
                Err(Error::new(ErrorCode::Unauthenticated, message).with_header("www-authenticate", "Bearer"))
            }
        }
    }
}

/// For what no one study owns.
pub struct WholeProgram<const AT_LEAST: usize>(pub Staff<AT_LEAST>);

/// Who may change participants.
pub type Admin = WholeProgram<{ role::ADMIN }>;

impl<const AT_LEAST: usize> Caller for WholeProgram<AT_LEAST> {
    const ACCESS: Access = Access::WholeProgram(Staff::<AT_LEAST>::LOWEST);

    async fn admit(call: &Call) -> Result<Self> {
        let staff = Staff::admit(call).await?;
        let limited = || Error::new(ErrorCode::Forbidden, "This is not for staff who are limited to studies.");
        (staff.scope == Scope::Program).then_some(Self(staff)).ok_or_else(limited)
    }
}

pub enum ParticipantOrStaff {
    Participant(Participant),
    Staff,
}

impl Caller for ParticipantOrStaff {
    const ACCESS: Access = Access::ParticipantOrStaff;

    async fn admit(call: &Call) -> Result<Self> {
        match Staff::<{ role::VIEWER }>::find(call).await? {
            Some(_) => Ok(Self::Staff),
            None => Participant::admit(call).await.map(Self::Participant),
        }
    }
}
