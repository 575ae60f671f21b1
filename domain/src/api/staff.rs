//! Staff and their tokens.

use super::auth::ConsoleLink;
use crate::{
    access::Role,
    ids::{Email, Language, StudyId},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::{IntoParams, ToSchema};

pub const MAX_STUDIES: usize = 100;
pub const MAX_NAME_CHARS: usize = 100;

/// The caller, with what they may do. A token may have less than the member who made it.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct SignedInStaff {
    pub id: String,
    #[schema(required)]
    pub email: Option<Email>,
    pub role: Role,
    /// False for staff who are limited to studies. They cannot merge, suspend, erase or import.
    pub whole_program: bool,
    /// Null for the whole program.
    #[schema(required)]
    pub studies: Option<Vec<StudyId>>,
    /// When their membership ends.
    #[schema(required)]
    pub expires_at: Option<DateTime<Utc>>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct StaffMember {
    pub id: String,
    /// Null for an owner who claimed the deployment without one.
    #[schema(required)]
    pub email: Option<Email>,
    pub role: Role,
    /// Null for the whole program.
    #[schema(required)]
    pub studies: Option<Vec<StudyId>>,
    /// From then on they are refused, and so are their tokens.
    #[schema(required)]
    pub expires_at: Option<DateTime<Utc>>,
    /// Null if they never have.
    #[schema(required)]
    pub signed_in_at: Option<DateTime<Utc>>,
    pub created_at: DateTime<Utc>,
    /// Whether the caller may change or remove them.
    pub can_manage: bool,
}

#[derive(Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewStaff {
    pub email: Email,
    pub role: Role,
    /// At most 100. The caller's own scope unless given.
    pub studies: Option<Vec<StudyId>>,
    /// When the caller's own membership ends, unless given.
    pub expires_at: Option<DateTime<Utc>>,
    /// Of the invitation. The program's first unless given.
    pub language: Option<Language>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct InvitedStaff {
    #[serde(flatten)]
    pub member: StaffMember,
    /// Whether they have been told by mail where the console is.
    pub mailed: bool,
    /// To pass on, if they were not mailed and the deployment allows links.
    #[schema(required)]
    pub link: Option<ConsoleLink>,
}

/// What is left out stays as it is. Whoever gains a role or a study must sign in again.
#[derive(Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct StaffChange {
    pub role: Option<Role>,
    /// Null for the whole program.
    #[serde(default, deserialize_with = "given")]
    #[schema(required = false, value_type = Option<Vec<StudyId>>)]
    pub studies: Option<Option<Vec<StudyId>>>,
    /// Null for no end. A time that has passed ends it now.
    #[serde(default, deserialize_with = "given")]
    #[schema(required = false, value_type = Option<DateTime<Utc>>)]
    pub expires_at: Option<Option<DateTime<Utc>>>,
    /// Only for the caller's own membership, and only while it has no address.
    pub email: Option<Email>,
}

/// Tells a null from a field that is left out.
fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(field: D) -> Result<Option<T>, D::Error> {
    T::deserialize(field).map(Some)
}

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct IdPath {
    pub id: String,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct NewToken {
    /// `viewer`, `reviewer` or `admin`.
    pub role: Role,
    /// At most 100. The caller's own scope unless given.
    pub studies: Option<Vec<StudyId>>,
    /// What it is for, in up to 100 characters.
    pub name: Option<String>,
    /// How long it lasts: at most, and unless given, the deployment's `token_days`. It never outlasts the caller's own token.
    pub days: Option<u16>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct TokenView {
    pub id: String,
    pub name: String,
    /// As it was made. It never has more than its maker has now.
    pub role: Role,
    /// Null for the whole program.
    #[schema(required)]
    pub studies: Option<Vec<StudyId>>,
    pub maker_id: String,
    #[schema(required)]
    pub maker_email: Option<Email>,
    pub created_at: DateTime<Utc>,
    pub expires_at: DateTime<Utc>,
    /// To within an hour. Null if it never was.
    #[schema(required)]
    pub used_at: Option<DateTime<Utc>>,
    /// Whether the caller may revoke it.
    pub can_manage: bool,
}
