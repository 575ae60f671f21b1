//! What a signed statement of who someone is must say, whether a provider or Cloudflare Access made it.

use crate::{Time, sign_in::AddressClaims};
use chrono::TimeDelta;
use serde::Deserialize;

/// How far another system's clock may be from ours.
pub const LEEWAY: TimeDelta = TimeDelta::seconds(60);

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged)]
pub enum Audience {
    One(String),
    Many(Vec<String>),
}

#[derive(Debug, Clone, Default, Deserialize)]
pub struct IdClaims {
    pub iss: Option<String>,
    pub aud: Option<Audience>,
    /// The client to which it was given.
    pub azp: Option<String>,
    pub sub: Option<String>,
    pub nonce: Option<String>,
    pub exp: Option<f64>,
    pub nbf: Option<f64>,
    #[serde(flatten)]
    pub address: AddressClaims,
}

pub struct Expected<'a> {
    pub issuers: &'a [&'a str],
    pub audience: &'a str,
    /// None for Cloudflare Access, which is not asked for its token.
    pub nonce: Option<&'a str>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum TokenFlaw {
    #[error("is not a signed token")]
    Malformed,
    #[error("is not signed with RS256, PS256 or ES256")]
    Algorithm,
    #[error("has a signature that none of the issuer's keys made")]
    Signature,
    #[error("has another issuer")]
    Issuer,
    #[error("is for another audience")]
    Audience,
    #[error("has the nonce of another sign-in")]
    Nonce,
    #[error("has expired")]
    Expired,
    #[error("is not valid yet")]
    Early,
    #[error("names nobody")]
    Subject,
}

impl IdClaims {
    /// Gives the subject. The signature is for the caller to check.
    pub fn check(&self, expected: &Expected<'_>, now: Time) -> Result<&str, TokenFlaw> {
        let need = |holds: bool, flaw: TokenFlaw| holds.then_some(()).ok_or(flaw);
        let audiences = match &self.aud {
            Some(Audience::One(one)) => std::slice::from_ref(one),
            Some(Audience::Many(many)) => many,
            None => &[],
        };
        let is_given_to_us = match &self.azp {
            Some(client) => client == expected.audience,
            None => audiences.len() == 1 || expected.nonce.is_none(),
        };
        need(self.iss.as_deref().is_some_and(|issuer| expected.issuers.contains(&issuer)), TokenFlaw::Issuer)?;
        need(is_given_to_us && audiences.iter().any(|audience| audience == expected.audience), TokenFlaw::Audience)?;
        need(expected.nonce.is_none_or(|nonce| self.nonce.as_deref() == Some(nonce)), TokenFlaw::Nonce)?;
        need(self.exp.is_some_and(|exp| ((now - LEEWAY).timestamp() as f64) < exp), TokenFlaw::Expired)?;
        need(self.nbf.is_none_or(|nbf| nbf <= (now + LEEWAY).timestamp() as f64), TokenFlaw::Early)?;
        self.sub.as_deref().filter(|subject| !subject.is_empty()).ok_or(TokenFlaw::Subject)
    }
}
