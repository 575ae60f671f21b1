//! The deployment's secrets.

use crate::http::{Error, Result};
use hmac::{Hmac, Mac};
use js_sys::Object;
use sayso_domain::sorting::distinct;
use sha2::Sha256;
use wasm_bindgen::JsCast;
use worker::Env;

const MIN_CHARS: usize = 32;
const COOKIE_KEY: &str = "COOKIE_KEY";
/// Keys the hashes of identities. Changing it would lock every participant out, so it is never rotated.
const IDENTITY_KEY: &str = "IDENTITY_KEY";

pub fn read(env: &Env, name: &str) -> Result<String> {
    let value = env.secret(name).ok().map(|secret| secret.to_string()).filter(|value| value.len() >= MIN_CHARS);
    value.ok_or_else(|| {
        let remedy =
            format!("Run `sayso deploy`, or give `wrangler secret put {name}` at least {MIN_CHARS} random characters.");
        Error::misconfigured(format!("The secret {name} is missing or too short. {remedy}"))
    })
}

pub fn expect_secrets(env: &Env) -> Result<()> {
    read(env, IDENTITY_KEY).and(read(env, &newest_cookie_key(env))).map(drop)
}

/// `COOKIE_KEY`, `COOKIE_KEY_2` and so on, oldest first. Cloudflare never gives a secret back, so a rotation cannot
/// move the old key to another name: it adds the next number.
pub fn cookie_keys(env: &Env) -> Vec<String> {
    let number = |name: &str| match name.strip_prefix(COOKIE_KEY)? {
        "" => Some(1),
        ending => ending.strip_prefix('_')?.parse::<u32>().ok(),
    };
    let names =
        Object::keys(env.unchecked_ref::<Object>()).iter().filter_map(|name| name.as_string()).collect::<Vec<_>>();
    let keys = distinct(names.into_iter().filter_map(|name| Some((number(&name)?, name))));
    keys.into_iter().map(|(_, name)| name).collect()
}

pub fn newest_cookie_key(env: &Env) -> String {
    cookie_keys(env).pop().unwrap_or_else(|| COOKIE_KEY.to_owned())
}

/// HMAC-SHA256 of `purpose:value`, so that a copy of the database confirms no guess.
pub fn keyed_hash(env: &Env, purpose: &str, value: &str) -> Result<String> {
    let mac = Hmac::<Sha256>::new_from_slice(read(env, IDENTITY_KEY)?.as_bytes()).map_err(Error::internal)?;
    Ok(hex::encode(mac.chain_update(purpose).chain_update(":").chain_update(value).finalize().into_bytes()))
}
