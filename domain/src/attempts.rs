//! How often one network address may try to sign in.

use crate::Time;
use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

pub const WINDOW: TimeDelta = TimeDelta::minutes(10);

/// Kinds of attempt are limited apart, so that mistyping in a clinic keeps nobody there from joining.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Attempt {
    NewAccount,
    ParticipantSignIn,
    StaffSignIn,
    Mail,
    Provider,
    /// An external ID that is refused.
    ExternalId,
}

impl Attempt {
    /// Attempts per [`WINDOW`]. A sign-in that succeeds is given back.
    pub const fn limit(self) -> u32 {
        match self {
            Self::NewAccount | Self::Provider => 1000,
            Self::ParticipantSignIn => 100,
            Self::StaffSignIn => 30,
            Self::Mail => 100,
            Self::ExternalId => 60,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Window {
    pub ends: Time,
    pub used: u32,
}

/// Spends one attempt, or says how many seconds remain until there are more.
pub fn spend(window: Option<Window>, attempt: Attempt, now: Time) -> Result<Window, i64> {
    let window = window.filter(|window| now < window.ends).unwrap_or(Window { ends: now + WINDOW, used: 0 });
    if window.used >= attempt.limit() {
        return Err((window.ends - now).num_seconds().max(1));
    }
    Ok(Window { used: window.used + 1, ..window })
}

/// The part of an address that one household or clinic holds: all of IPv4, the first half of IPv6.
pub fn network_of(address: &str) -> String {
    match address.parse::<std::net::IpAddr>().map(|ip| ip.to_canonical()) {
        Ok(std::net::IpAddr::V6(ip)) => hex::encode(&ip.octets()[..8]),
        Ok(ip) => ip.to_string(),
        Err(_) => String::new(),
    }
}
