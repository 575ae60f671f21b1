//! A member of staff, as stored and as shown.

use crate::{
    audit::{Actor, Entry},
    auth::Staff,
    http::{Call, Error, Result},
    platform::column,
    studies,
};
use sayso_domain::{
    Time,
    access::{Grant, Role, Scope},
    api::{
        ErrorCode,
        audit::AuditAction,
        staff::{MAX_STUDIES, StaffMember},
    },
    ids::{Email, StudyId},
};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Clone, Deserialize)]
pub struct Member {
    pub id: String,
    pub email: Option<Email>,
    pub role: Role,
    #[serde(deserialize_with = "column::json")]
    pub scope: Scope,
    #[serde(deserialize_with = "column::maybe_time")]
    pub expires_at: Option<Time>,
    pub epoch: u32,
    #[serde(deserialize_with = "column::maybe_time")]
    pub signed_in_at: Option<Time>,
    #[serde(deserialize_with = "column::time")]
    pub created_at: Time,
    #[serde(deserialize_with = "column::maybe_time")]
    pub removed_at: Option<Time>,
}

impl Member {
    pub fn new(id: String, email: Option<Email>, Grant { role, scope, until }: Grant, now: Time) -> Self {
        Self {
            id,
            email,
            role,
            scope,
            expires_at: until,
            epoch: 0,
            signed_in_at: None,
            created_at: now,
            removed_at: None,
        }
    }

    pub fn is_active(&self, now: Time) -> bool {
        self.removed_at.is_none() && self.expires_at.is_none_or(|end| now < end)
    }

    pub fn grant(&self) -> Grant {
        Grant { role: self.role, scope: self.scope.clone(), until: self.expires_at }
    }

    /// Staff who are limited to studies know of themselves, and of those who share one.
    pub fn is_known_to<const ROLE: usize>(&self, caller: &Staff<ROLE>) -> bool {
        (self.id == caller.id && caller.scope.covers(&self.scope))
            || caller.scope.meets(self.scope.limit().unwrap_or_default())
    }

    /// Without their other studies.
    pub fn seen_by(&self, scope: &Scope) -> Self {
        Self { scope: self.scope.clone().within(scope), ..self.clone() }
    }

    pub fn studies_beyond(&self, scope: &Scope) -> Vec<StudyId> {
        self.scope.limit().unwrap_or_default().iter().filter(|study| !scope.includes(Some(study))).cloned().collect()
    }

    /// A role, an end date and a sign-in hold for all of a member's studies.
    pub fn expect_only_within(&self, scope: &Scope) -> Result<()> {
        let beyond =
            || Error::new(ErrorCode::Forbidden, "For this member, only staff of the whole program can do that.");
        scope.covers(&self.scope).then_some(()).ok_or_else(beyond)
    }

    pub fn view(self, caller: &Grant) -> StaffMember {
        let seen = self.seen_by(&caller.scope);
        let (can_manage, studies) = (caller.manages(&seen.grant()), seen.scope.limit().map(Vec::from));
        let Self { id, email, role, expires_at, signed_in_at, created_at, .. } = self;
        StaffMember { id, email, role, studies, expires_at, signed_in_at, created_at, can_manage }
    }

    pub fn entry(&self, actor: &Actor, action: AuditAction) -> Entry {
        actor.does(action).target(&self.id).detail(json!({ "staff_email": self.email }))
    }

    /// For the audit trail. Null once they are removed.
    pub fn values(&self) -> Value {
        let values = json!({ "email": self.email, "role": self.role, "studies": self.scope.limit(), "expires_at": self.expires_at });
        if self.removed_at.is_some() { Value::Null } else { values }
    }
}

/// What `giver` names for a member or a token. A study need not be in git yet.
pub async fn scope_of(call: &Call, giver: &Scope, studies: Option<Vec<StudyId>>) -> Result<Scope> {
    if studies.as_ref().is_some_and(|studies| studies.len() > MAX_STUDIES) {
        return Err(Error::bad_request(format!("`studies` can list at most {MAX_STUDIES}.")));
    }
    let own = giver.share_of(studies.as_deref().unwrap_or_default()).unwrap_or_default();
    match studies::first_purged(&call.db()?, &own).await? {
        Some(study) => Err(Error::bad_request(format!("The study `{study}` has been purged."))),
        None => Ok(studies.into()),
    }
}
