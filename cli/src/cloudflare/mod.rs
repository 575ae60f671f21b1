//! A program's deployment on Cloudflare: what wrangler.toml says of it, and what the account holds.

pub mod account;
pub mod config;
mod wrangler;

pub use account::Account;
use clap::{Args, ValueEnum};
pub use config::Config;
use std::path::PathBuf;

pub const IDENTITY_KEY: &str = "IDENTITY_KEY";
pub const COOKIE_KEY: &str = "COOKIE_KEY";
pub const OWNER_SECRET: &str = "OWNER_SECRET";

#[derive(Args, Clone)]
pub struct Target {
    #[arg(default_value = ".")]
    pub dir: PathBuf,
    /// An environment in wrangler.toml, such as staging. Else production, which is its top level
    #[arg(long, value_name = "NAME")]
    pub env: Option<String>,
}

/// Those that both D1 and R2 offer.
#[derive(Clone, Copy, ValueEnum)]
pub enum Jurisdiction {
    Eu,
    Us,
    Fedramp,
    /// Wherever Cloudflare chooses
    None,
}

impl Jurisdiction {
    pub fn code(self) -> Option<&'static str> {
        match self {
            Self::Eu => Some("eu"),
            Self::Us => Some("us"),
            Self::Fedramp => Some("fedramp"),
            Self::None => None,
        }
    }
}

/// 1 for `COOKIE_KEY`, 2 for `COOKIE_KEY_2`, and so on.
pub fn cookie_key_number(secret: &str) -> Option<u32> {
    let ending = secret.strip_prefix(COOKIE_KEY)?;
    if ending.is_empty() { Some(1) } else { ending.strip_prefix('_')?.parse().ok() }
}

/// Whether what is printed goes into a log that others read.
pub fn is_ci() -> bool {
    crate::client::setting("CI").is_some_and(|value| !["0", "false"].contains(&value.as_str()))
}
