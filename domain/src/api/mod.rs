//! The bodies and parameters of `/api/v1`. The OpenAPI document and the browser's types come from these.

pub mod audit;
pub mod auth;
pub mod backup;
pub mod choice;
pub mod consents;
pub mod datasets;
pub mod deployment;
pub mod imports;
pub mod invitations;
pub mod jobs;
pub mod journal;
pub mod overview;
pub mod own_data;
pub mod participant_file;
pub mod participants;
pub mod preferences;
pub mod recordings;
pub mod review;
pub mod sources;
pub mod staff;
pub mod stats;
pub mod stored;
pub mod studies;
pub mod tasks;
pub mod tasksets;

use crate::{answers::FieldFlaw, sorting::sort_by};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

pub const MAX_JSON_BYTES: usize = 262_144;

/// Free-form details that a device reports about itself.
pub type Details = std::collections::BTreeMap<String, serde_json::Value>;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// The `cursor` of the next page, or null on the last.
    pub next: Option<String>,
    /// How many items all the pages hold, where the list knows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub total: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Order {
    Asc,
    Desc,
}

impl Order {
    /// Equal items keep their order either way.
    pub fn sort<T, K: Ord>(self, items: &mut [T], key: impl Fn(&T) -> K) {
        sort_by(
            items,
            |one, other| if self == Self::Asc { key(one).cmp(&key(other)) } else { key(other).cmp(&key(one)) },
        );
    }
}

impl<T> Page<T> {
    pub fn with_items<U>(&self, items: Vec<U>) -> Page<U> {
        Page { items, next: self.next.clone(), total: self.total }
    }
}

#[derive(Debug, Clone, Default, Deserialize, IntoParams)]
pub struct Paging {
    /// 100 unless given. More than 1,000 counts as 1,000.
    #[param(value_type = Option<u32>, minimum = 1)]
    limit: Option<std::num::NonZeroU32>,
    /// `next` from the page before.
    pub cursor: Option<String>,
}

impl Paging {
    pub fn limit(&self) -> usize {
        self.limit.map_or(100, |limit| limit.get().min(1000) as usize)
    }

    /// For a list whose items are large.
    pub fn at_most(self, most: u32) -> Self {
        Self { limit: std::num::NonZeroU32::new(most.min(self.limit() as u32)), ..self }
    }

    /// One more than the page holds, which shows whether another follows.
    pub fn to_fetch(&self) -> usize {
        self.limit() + 1
    }

    /// `rows` are up to [`Self::to_fetch`] items, each with the cursor that leads on from it.
    pub fn page<C: ToString, T>(&self, rows: impl IntoIterator<Item = (C, T)>) -> Page<T> {
        let mut rows = rows.into_iter();
        let (cursors, items): (Vec<C>, Vec<T>) = rows.by_ref().take(self.limit()).unzip();
        Page { items, next: rows.next().and(cursors.last()).map(C::to_string), total: None }
    }

    /// For a list that is whole in memory. Its cursor is how many items came before.
    pub fn slice<T>(&self, start: usize, all: Vec<T>) -> Page<T> {
        let total = Some(all.len());
        Page { total, ..self.page((1_usize..).zip(all).skip(start)) }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ErrorBody {
    pub error: ErrorDetail,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ErrorDetail {
    pub code: ErrorCode,
    /// In English, for a developer or for staff. Pages word `code` in the participant's language.
    pub message: String,
    /// With `invalid_answers` and `country_excluded`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<FieldFlaw>,
    /// With `invalid_filter`: the term at fault, as it was written. With `taken`: the first external ID that is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub term: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ErrorCode {
    BadRequest,
    Interrupted,
    InvalidAnswers,
    InvalidFilter,
    InvalidSignature,
    InvalidWav,
    TooLong,
    ChecksumMismatch,
    NotEligible,
    /// The study takes nobody without an external ID.
    ExternalIdNeeded,
    /// What is made must be for one study. Name it with `?study=`.
    ChooseStudy,
    Unauthenticated,
    /// The cookie's account has been erased. A device drops all that it holds for them.
    AccountErased,
    /// A mailed code or link is wrong, spent or too old.
    InvalidCode,
    /// What came back from a provider or from Cloudflare Access cannot be trusted, or came too late.
    SignInFailed,
    MethodOff,
    /// They proved who they are, and are not a member of staff.
    NotStaff,
    Forbidden,
    CrossSite,
    CountryExcluded,
    ConsentWithdrawn,
    TaskNotAssigned,
    Suspended,
    /// Unknown, archived or not open: the caller cannot tell which.
    StudyClosed,
    NotFound,
    MethodNotAllowed,
    Taken,
    NotEnrolled,
    ConsentDue,
    VersionNotLive,
    ConsentChanged,
    WouldWithdraw,
    TakeConflict,
    Archived,
    NotArchived,
    /// Unknown, archived, someone else's or of another study: the caller cannot tell which.
    ExternalIdRefused,
    AlreadyEnrolled,
    PreviewOutdated,
    /// Someone else has changed the review since the caller read it.
    ReviewChanged,
    /// The speaker no longer has the task, or has recorded it again already.
    CannotRedo,
    /// The program's time for deleting single recordings has passed.
    TooLateToDelete,
    JournalOff,
    /// The entry was written or deleted on another device since the caller read it.
    EntryChanged,
    /// There are as many journals or entries as the limit allows.
    JournalFull,
    /// The take's speaker has deleted it, or erased their account. A device drops the take.
    Deleted,
    LastOwner,
    LastIdentity,
    TooManyIdentities,
    /// The part of a backup has changed since its first page. Read it again from the start.
    PartChanged,
    /// The deployment has participants or another key, or is not ready for this step of a restore.
    CannotRestore,
    TooLarge,
    RangeNotSatisfiable,
    RateLimited,
    TooManyMails,
    Internal,
    /// R2 lacks the audio of a recording that D1 has.
    AudioMissing,
    Misconfigured,
    MailFailed,
    ProviderUnreachable,
    Busy,
    /// The deployment is closed until a restore has finished.
    Restoring,
}

impl ErrorCode {
    pub const fn status(self) -> u16 {
        use ErrorCode::*;
        match self {
            BadRequest | InvalidAnswers | InvalidFilter | InvalidSignature | InvalidWav | ChecksumMismatch
            | NotEligible | ExternalIdNeeded | ChooseStudy => 400,
            Interrupted => 408,
            Unauthenticated | AccountErased | InvalidCode | SignInFailed => 401,
            Forbidden | CrossSite | CountryExcluded | ConsentWithdrawn | TaskNotAssigned | Suspended | MethodOff
            | NotStaff | TooLateToDelete | JournalOff | StudyClosed => 403,
            NotFound => 404,
            MethodNotAllowed => 405,
            Taken | NotEnrolled | ConsentDue | VersionNotLive | ConsentChanged | WouldWithdraw | TakeConflict
            | Archived | AlreadyEnrolled | PreviewOutdated | LastOwner | LastIdentity | TooManyIdentities
            | ReviewChanged | CannotRedo | EntryChanged | JournalFull | NotArchived | ExternalIdRefused
            | PartChanged | CannotRestore => 409,
            Deleted => 410,
            TooLarge | TooLong => 413,
            RangeNotSatisfiable => 416,
            RateLimited | TooManyMails => 429,
            Internal | AudioMissing => 500,
            Misconfigured | MailFailed | ProviderUnreachable | Busy | Restoring => 503,
        }
    }
}
