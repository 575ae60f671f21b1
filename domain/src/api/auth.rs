//! Signing in.

use crate::{
    access::Role,
    ids::{Language, Tag, hex_digits},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Salt {
    /// The program's random ID, with which a browser stretches an account number.
    pub salt: String,
}

/// 64 hex digits. It has no `Debug`, and an error never repeats it, so it cannot reach a log.
#[derive(Clone, Deserialize, ToSchema)]
#[serde(try_from = "String")]
pub struct AccountSecret(String);

impl AccountSecret {
    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for AccountSecret {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Self, &'static str> {
        hex_digits(&text, 64).map(Self).ok_or("the secret must be 64 hex digits")
    }
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct AccountNumberSignIn {
    /// Derived from the account number, which itself never leaves the browser.
    pub secret: AccountSecret,
    #[serde(default)]
    pub create: bool,
    /// Kept with a new account until it enrolls, so that sign-up can go on from another device.
    pub invitation: Option<Invitation>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct SignedIn {
    /// Whether the account is new.
    pub created: bool,
}

/// What an invitation link says.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Invitation {
    pub language: Language,
    pub tags: Vec<Tag>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct OwnerClaim {
    /// The deployment's `OWNER_SECRET`. Each value works once.
    pub secret: String,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct Token {
    pub token: String,
    pub expires_at: DateTime<Utc>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct ConsoleLink {
    /// Signs in to the console, once.
    pub url: String,
    pub expires_at: DateTime<Utc>,
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct ConsoleSignIn {
    /// From the end of a console link.
    pub code: String,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct StaffMember {
    pub role: Role,
    /// False for staff who are limited to studies. They can change nothing.
    pub whole_program: bool,
}
