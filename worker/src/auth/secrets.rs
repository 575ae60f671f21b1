//! The deployment's secrets.

use crate::http::{Error, Result};
use hmac::{Hmac, Mac};
use sayso_domain::api::ErrorCode;
use sha2::Sha256;
use worker::Env;

const MIN_CHARS: usize = 32;

#[derive(Clone, Copy)]
pub enum Secret {
    /// Signs cookies. Changing it signs everyone out.
    CookieKey,
    /// Keys the hashes of sign-in secrets. Changing it locks every participant out for good.
    IdentityKey,
    /// Claims the program, once for each value.
    Owner,
}

impl Secret {
    pub fn read(self, env: &Env) -> Result<String> {
        let name = match self {
            Self::CookieKey => "COOKIE_KEY",
            Self::IdentityKey => "IDENTITY_KEY",
            Self::Owner => "OWNER_SECRET",
        };
        let value = env.secret(name).ok().map(|secret| secret.to_string()).filter(|value| value.len() >= MIN_CHARS);
        value.ok_or_else(|| {
            let remedy = format!("Set it to at least {MIN_CHARS} random characters with `wrangler secret put {name}`.");
            Error::new(ErrorCode::Misconfigured, format!("The secret {name} is missing or too short. {remedy}"))
        })
    }
}

/// HMAC-SHA256 of `purpose:value`, so that a copy of the database confirms no guess.
pub fn keyed_hash(env: &Env, purpose: &str, value: &str) -> Result<String> {
    let mac = Hmac::<Sha256>::new_from_slice(Secret::IdentityKey.read(env)?.as_bytes()).map_err(Error::internal)?;
    Ok(hex::encode(mac.chain_update(purpose).chain_update(":").chain_update(value).finalize().into_bytes()))
}
