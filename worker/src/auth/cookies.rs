//! Signed cookies. Each has an ID, by which signing out revokes it.

use super::secrets::Secret;
use crate::http::{Call, Error, Result};
use chrono::TimeDelta;
use jwt_compact::{
    AlgorithmExt, Claims, Header, UntrustedToken,
    alg::{Hs256, Hs256Key},
};
use rand::rngs::OsRng;
use sayso_domain::{Time, ids::random_hex};
use serde::{Deserialize, Serialize};

/// Two cookies, so that staff can try the participant's pages in the browser that shows their console.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CookieKind {
    Participant,
    Staff,
}

#[derive(Clone, Serialize, Deserialize)]
struct Subject {
    aud: CookieKind,
    sub: String,
    jti: String,
}

/// Its signature and its age are checked. Whether it was revoked is for the store to say.
pub struct Cookie {
    pub id: String,
    /// An account, or a member of staff.
    pub holder: String,
    pub expires_at: Time,
}

impl CookieKind {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Participant => "__Host-sayso",
            Self::Staff => "__Host-sayso-staff",
        }
    }

    /// A participant's is long because typing 16 digits is hard work for many of them.
    const fn lifetime(self) -> TimeDelta {
        match self {
            Self::Participant => TimeDelta::days(365),
            Self::Staff => TimeDelta::hours(12),
        }
    }

    /// The value of a `Set-Cookie` header.
    pub fn issue(self, call: &Call, holder: &str) -> Result<String> {
        let mut claims = Claims::new(Subject { aud: self, sub: holder.to_owned(), jti: random_hex::<16>(&mut OsRng) });
        claims.expiration = Some(call.now + self.lifetime());
        let token = Hs256.token(&Header::empty(), &claims, &key(call)?).map_err(Error::internal)?;
        Ok(self.header(&token, self.lifetime()))
    }

    pub fn clear(self) -> String {
        self.header("", TimeDelta::zero())
    }

    fn header(self, value: &str, age: TimeDelta) -> String {
        format!("{}={value}; Max-Age={}; Path=/; HttpOnly; Secure; SameSite=Strict", self.name(), age.num_seconds())
    }

    pub fn read(self, call: &Call) -> Result<Option<Cookie>> {
        let header = call.header("cookie").unwrap_or_default();
        let mut pairs = header.split(';').filter_map(|pair| pair.trim().split_once('='));
        let Some((_, token)) = pairs.find(|(name, _)| *name == self.name()) else { return Ok(None) };
        Ok(self.verify(token, &key(call)?, call.now))
    }

    fn verify(self, token: &str, key: &Hs256Key, now: Time) -> Option<Cookie> {
        let token = Hs256.validator::<Subject>(key).validate(&UntrustedToken::new(token).ok()?).ok()?;
        let expires_at = token.claims().expiration.filter(|&expires_at| now < expires_at)?;
        let Subject { aud, sub, jti } = token.claims().custom.clone();
        (aud == self).then_some(Cookie { id: jti, holder: sub, expires_at })
    }
}

fn key(call: &Call) -> Result<Hs256Key> {
    Ok(Hs256Key::new(Secret::CookieKey.read(&call.env)?))
}
