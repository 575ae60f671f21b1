//! The kinds of staff that a route can ask for. Each request reads them afresh, so a change holds from the next.

use super::{Account, CookieKind, store};
use crate::{
    catalog,
    http::{Access, Call, Caller, Error, Input, Params, Result},
    studies,
};
use sayso_domain::{
    Time,
    access::{Grant, Role, Scope},
    api::{ErrorCode, studies::StudyView},
    catalog::Catalog,
    ids::{Checksum, Email, StudyId},
};
use std::rc::Rc;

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
    pub email: Option<Email>,
    /// With a token, these are what both it and its maker have.
    pub role: Role,
    pub scope: Scope,
    /// The request has named one study, and `scope` is that alone.
    pub is_narrowed: bool,
    /// When their membership ends.
    pub until: Option<Time>,
    pub token: Option<TokenInUse>,
}

pub struct TokenInUse {
    pub id: String,
    pub expires_at: Time,
}

impl<const AT_LEAST: usize> Staff<AT_LEAST> {
    const LOWEST: Role = [Role::Viewer, Role::Reviewer, Role::Admin, Role::Owner][AT_LEAST];

    pub fn grant(&self) -> Grant {
        Grant { role: self.role, scope: self.scope.clone(), until: self.until }
    }

    pub fn token_id(&self) -> Option<&str> {
        self.token.as_ref().map(|token| token.id.as_str())
    }

    /// A study that is not theirs is like one that does not exist.
    pub async fn expect_study(&self, call: &Call, study: &StudyId) -> Result<()> {
        let is_theirs =
            self.scope.includes(Some(study)) && (self.scope != Scope::Program || studies::exists(call, study).await?);
        is_theirs.then_some(()).ok_or_else(|| Error::not_found("study"))
    }

    /// To the study that `?study=` names, if any.
    pub(super) async fn narrowed(self, call: &Call) -> Result<Self> {
        let Some(study) = Params::<StudyView>::read(call).await?.0.study else { return Ok(self) };
        self.expect_study(call, &study).await?;
        Ok(Self { scope: Scope::Studies(vec![study]), is_narrowed: true, ..self })
    }

    /// As far as they may know it.
    pub async fn catalog(&self, call: &Call) -> Result<Rc<Catalog>> {
        Ok(catalog::seen_by(call.catalog().await?, &self.scope))
    }

    /// A token that is given and wrong is not made good by a cookie.
    pub(super) async fn find(call: &Call) -> Result<Option<Self>> {
        let found = if let Some(header) = call.header("authorization") {
            let bearer = header.split_once(' ').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
            let Some((_, token)) = bearer else { return Ok(None) };
            store::staff_by_token(call, &Checksum::of(token.trim())).await?
        } else {
            let Some(cookie) = CookieKind::Staff.read(call) else { return Ok(None) };
            store::staff_by_cookie(call, &cookie).await?.map(|member| (member, None))
        };
        Ok(found.map(|(member, token)| {
            let own = member.grant();
            let (Grant { role, scope, .. }, token) = match token {
                Some((token, given)) => (given.within(&own), Some(token)),
                None => (own, None),
            };
            Self {
                id: member.id,
                email: member.email,
                role,
                scope,
                is_narrowed: false,
                until: member.expires_at,
                token,
            }
        }))
    }
}

impl<const AT_LEAST: usize> Caller for Staff<AT_LEAST> {
    const ACCESS: Access = Access::Staff(Self::LOWEST);

    async fn admit(call: &Call) -> Result<Self> {
        Self::whole(call).await?.narrowed(call).await
    }
}

/// With all of their studies, whatever `?study=` says.
pub struct AllStudies<const AT_LEAST: usize>(pub Staff<AT_LEAST>);

impl<const AT_LEAST: usize> Caller for AllStudies<AT_LEAST> {
    const ACCESS: Access = Access::AllStudies(Staff::<AT_LEAST>::LOWEST);

    async fn admit(call: &Call) -> Result<Self> {
        Staff::whole(call).await.map(Self)
    }
}

impl<const AT_LEAST: usize> Staff<AT_LEAST> {
    async fn whole(call: &Call) -> Result<Self> {
        let forbidden = || {
            let message = format!("This is for staff with the role {} or a higher one.", Self::LOWEST.name());
            Error::new(ErrorCode::Forbidden, message)
        };
        match Self::find(call).await? {
            Some(staff) if staff.role >= Self::LOWEST => Ok(staff),
            Some(_) => Err(forbidden()),
            // With a console's cookie that has been revoked, the console must learn to sign in again.
            None if call.cookie(CookieKind::Staff.name()).is_none() && Account::find(call).await?.is_some() => {
                Err(forbidden())
            }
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

/// Who may do what reaches beyond a study.
pub type Admin = WholeProgram<{ role::ADMIN }>;

impl<const AT_LEAST: usize> Caller for WholeProgram<AT_LEAST> {
    const ACCESS: Access = Access::WholeProgram(Staff::<AT_LEAST>::LOWEST);

    async fn admit(call: &Call) -> Result<Self> {
        let staff = Staff::whole(call).await?;
        let limited = || Error::new(ErrorCode::Forbidden, "This is not for staff who are limited to studies.");
        (staff.scope == Scope::Program).then_some(Self(staff)).ok_or_else(limited)
    }
}
