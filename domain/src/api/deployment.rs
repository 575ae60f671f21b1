//! A deployment's health, its configuration, and the settings that its owners choose.

use super::auth::Method;
use crate::ids::MethodId;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use utoipa::ToSchema;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Health {
    /// Always `ok`. Anything else is a 503.
    pub status: String,
    pub version: String,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Deployment {
    pub version: String,
    pub checks: Vec<Check>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Check {
    pub name: String,
    pub state: CheckState,
    /// In English: what was found, and what to do about it.
    pub message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum CheckState {
    Ok,
    Warning,
    Failed,
}

pub const STAFF_HOURS: RangeInclusive<u16> = 1..=720;
pub const TOKEN_DAYS: RangeInclusive<u16> = 1..=366;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Settings {
    /// The ways to sign in that staff may not use, though the deployment has them.
    pub staff_methods_off: Vec<MethodId>,
    /// How long a sign-in to the console lasts: 1 to 720.
    pub staff_hours: u16,
    /// How long a new token can last: 1 to 366.
    pub token_days: u16,
}

impl Default for Settings {
    fn default() -> Self {
        Self { staff_methods_off: Vec::new(), staff_hours: 12, token_days: 90 }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct SettingsView {
    #[serde(flatten)]
    pub settings: Settings,
    /// Every way to sign in that the deployment has for staff, on or off.
    pub staff_methods: Vec<Method>,
}

/// What is left out stays as it is.
#[derive(Debug, Clone, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SettingsChange {
    /// At least one of the deployment's ways must stay on.
    pub staff_methods_off: Option<Vec<MethodId>>,
    pub staff_hours: Option<u16>,
    pub token_days: Option<u16>,
}
