//! How the program is going.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

pub const MAX_DAYS: u32 = 366;

#[derive(Debug, Clone, Deserialize, IntoParams)]
pub struct OverviewQuery {
    /// The time zone in which days begin, such as `Europe/London`. UTC unless given.
    pub tz: Option<String>,
    /// How many days, up to today: 1 to 366, and 30 unless given.
    pub days: Option<u32>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Overview {
    /// Of all time.
    pub recorded_ms: i64,
    /// Oldest first, with the empty ones.
    pub days: Vec<Day>,
    pub funnel: Funnel,
    pub completion: Completion,
    pub statuses: Statuses,
}

/// By when takes were spoken, not when they arrived.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Day {
    pub date: NaiveDate,
    pub recordings: i64,
    pub recorded_ms: i64,
}

/// People who got at least this far.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Funnel {
    /// Made an account.
    pub started: u32,
    pub enrolled: u32,
    /// Said yes to a consent.
    pub consented: u32,
    pub recorded: u32,
    /// Has no task left.
    pub finished: u32,
}

/// Of those who have enrolled and have tasks.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Completion {
    pub tasks: u64,
    pub tasks_done: u64,
    /// People who have done none of their tasks; under 25%; under 50%; under 75%; under 100%; all.
    pub people: Vec<u32>,
}

/// People of each `status`. The filter `status:stalled` lists those, and so on.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Statuses {
    pub suspended: u32,
    pub invited: u32,
    pub declined: u32,
    pub finished: u32,
    pub waiting: u32,
    pub stalled: u32,
    pub active: u32,
}
