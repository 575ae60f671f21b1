//! How someone wants the pages to look and behave. These follow the account from device to device.

use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use utoipa::ToSchema;

const DOUBLE_PRESS_MS: RangeInclusive<u32> = 0..=5000;
const SCAN_MS: RangeInclusive<u32> = 1000..=30_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TextSize {
    Normal,
    Large,
    Largest,
}

/// With `hold` or `scan`, any key or a tap anywhere records and stops. They differ in how it reaches the other
/// buttons: while the switch is held down, or by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OneSwitch {
    Off,
    Hold,
    Scan,
}

/// Only what has been chosen. In a change, what is left out stays as it was.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Preferences {
    /// `normal` unless chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub text_size: Option<TextSize>,
    /// False unless chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub high_contrast: Option<bool>,
    /// The next task comes by itself after a take. True unless chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub auto_advance: Option<bool>,
    /// The device reads each prompt aloud before the take starts. False unless chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub read_aloud: Option<bool>,
    /// `off` unless chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub one_switch: Option<OneSwitch>,
    /// How long one-switch mode rests on each button: 1,000 to 30,000, and 3,000 unless chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub scan_ms: Option<u32>,
    /// A second press within this time is part of the first: 0 to 5,000, and 500 unless chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub double_press_ms: Option<u32>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` must be from {start} to {end}.", start = .1.start(), end = .1.end())]
pub struct OutOfRange(&'static str, RangeInclusive<u32>);

impl Preferences {
    pub fn check(&self) -> Result<(), OutOfRange> {
        let times = [("scan_ms", self.scan_ms, SCAN_MS), ("double_press_ms", self.double_press_ms, DOUBLE_PRESS_MS)];
        let wrong = times.into_iter().find(|(_, given, range)| given.is_some_and(|given| !range.contains(&given)));
        wrong.map_or(Ok(()), |(field, _, range)| Err(OutOfRange(field, range)))
    }
}
