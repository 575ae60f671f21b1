//! Cloudflare Access. Its token is verified here, since the Worker can also be reached by ways that Access does not guard.

use super::{Purpose, expect_offered, failed, signed};
use crate::{
    auth::attempts,
    http::{Call, Error, Result},
    platform::{remote::Question, setting},
};
use sayso_domain::{
    Time,
    attempts::Attempt,
    id_token::Expected,
    ids::Email,
    sign_in::{ACCESS, plain_address},
};
use worker::Env;

pub struct Application {
    pub team: String,
    audience: String,
}

impl Application {
    /// None if the deployment does not use Access.
    pub fn of(env: &Env) -> Result<Option<Self>> {
        match (setting(env, "ACCESS_TEAM"), setting(env, "ACCESS_AUD")) {
            (None, None) => Ok(None),
            (Some(team), Some(audience)) => {
                let scheme = if team.contains("://") { "" } else { "https://" };
                Ok(Some(Self { team: format!("{scheme}{}", team.trim_end_matches('/')), audience }))
            }
            _ => Err(Error::misconfigured("Cloudflare Access needs both ACCESS_TEAM and ACCESS_AUD.")),
        }
    }

    fn keys_url(&self) -> String {
        format!("{}/cdn-cgi/access/certs", self.team)
    }

    pub async fn count_keys(&self) -> Result<usize> {
        Ok(Question::get::<signed::KeySet>(&self.keys_url()).await?.keys.len())
    }
}

/// Gives the address that Access vouches for, and until when.
pub async fn confirm(call: &Call) -> Result<(Email, Option<Time>)> {
    expect_offered(call, &Purpose::Staff, ACCESS).await?;
    let application = Application::of(&call.env)?.ok_or_else(|| Error::not_found("Access application"))?;
    // Access adds its header only on the paths that it guards. Its cookie comes on all.
    let token = call.header("cf-access-jwt-assertion").or_else(|| call.cookie("CF_Authorization"));
    let token = token.ok_or_else(|| failed("This request did not come through Cloudflare Access."))?;
    let expected = Expected { issuers: &[&application.team], audience: &application.audience, nonce: None };
    let verify = async { signed::verify(&token, &application.keys_url(), &expected, call.now).await.map(Some) };
    let claims =
        attempts::limited(call, Attempt::StaffSignIn, verify).await?.map(|(_, claims)| claims).unwrap_or_default();
    let email = claims
        .address
        .email
        .as_deref()
        .and_then(plain_address)
        .ok_or_else(|| failed("The token has no email address."))?;
    Ok((email, claims.exp.and_then(|seconds| Time::from_timestamp(seconds as i64, 0))))
}
