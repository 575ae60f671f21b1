//! Signed cookies. Each has an ID, by which signing out revokes it, and an epoch, by which signing out everywhere does.

use super::secrets;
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
    epoch: u32,
}

/// An account, or a member of staff.
#[derive(Deserialize)]
pub struct Holder {
    pub id: String,
    pub epoch: u32,
}

/// Its signature and its age are checked. Whether it was revoked is for the store to say.
pub struct Cookie {
    pub id: String,
    pub holder: Holder,
    pub expires_at: Time,
    kind: CookieKind,
    key_name: String,
}

impl CookieKind {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Participant => "__Host-sayso",
            Self::Staff => "__Host-sayso-staff",
        }
    }

    pub fn issue(self, call: &Call, holder: &Holder, expires_at: Time) -> Result<()> {
        self.set(call, random_hex::<16>(&mut OsRng), holder, expires_at)
    }

    fn set(self, call: &Call, jti: String, holder: &Holder, expires_at: Time) -> Result<()> {
        let mut claims = Claims::new(Subject { aud: self, sub: holder.id.clone(), jti, epoch: holder.epoch });
        claims.expiration = Some(expires_at);
        let key_name = secrets::newest_cookie_key(&call.env);
        let key = Hs256Key::new(secrets::read(&call.env, &key_name)?);
        let token = Hs256.token(&Header::empty().with_key_id(key_name), &claims, &key).map_err(Error::internal)?;
        call.set_cookie(self.name(), &token, expires_at - call.now);
        Ok(())
    }

    pub fn clear(self, call: &Call) {
        call.set_cookie(self.name(), "", TimeDelta::zero());
    }

    pub fn read(self, call: &Call) -> Option<Cookie> {
        let text = call.cookie(self.name())?;
        let token = UntrustedToken::new(&text).ok()?;
        // The name is the caller's to write, so it must not reach any other secret.
        let key_name = token.header().key_id.clone().filter(|name| secrets::cookie_keys(&call.env).contains(name))?;
        let key = Hs256Key::new(secrets::read(&call.env, &key_name).ok()?);
        let token = Hs256.validator::<Subject>(&key).validate(&token).ok()?;
        let expires_at = token.claims().expiration.filter(|&expires_at| call.now < expires_at)?;
        let Subject { aud, sub, jti, epoch } = token.claims().custom.clone();
        (aud == self).then_some(Cookie { id: jti, holder: Holder { id: sub, epoch }, expires_at, kind: self, key_name })
    }
}

impl Cookie {
    /// After a rotation, signs it again with the newest key, so that the old key can be retired.
    pub fn move_to_newest_key(&self, call: &Call) -> Result<()> {
        if self.key_name == secrets::newest_cookie_key(&call.env) {
            return Ok(());
        }
        self.kind.set(call, self.id.clone(), &self.holder, self.expires_at)
    }
}
